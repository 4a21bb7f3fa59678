package similarity_test

import (
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

const (
	sameVenues = "WRITES/PUBLISHED_IN/^PUBLISHED_IN/^WRITES"
	faloutsos  = "68855"
)

// fields is a request as a client writes it.
type fields = map[string]any

func similar(s *apitest.Server, name string, request any) api.SimilarReply {
	return apitest.Decode[api.SimilarReply](s.Post(name, "similar", request))
}
