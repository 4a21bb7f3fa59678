package similarity_test

import (
	"os"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/dataset"
	"collider/internal/graph"
	"collider/internal/robustness"
	"collider/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

const (
	sameVenues = "WRITES/PUBLISHED_IN/^PUBLISHED_IN/^WRITES"
	faloutsos  = "68855"
)

// fields is a request as a client writes it.
type fields = map[string]any

func example(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile("../../examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func fourArea(t testing.TB) *graph.Graph {
	t.Helper()
	g, err := robustness.ReadFourArea(t.Context(), dataset.Path(t, "four-area"))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func similar(s *apitest.Server, name string, request any) api.SimilarReply {
	return apitest.Decode[api.SimilarReply](s.Post(name, "similar", request))
}
