package discovery_test

import (
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

type request = map[string]any

func discover(s *apitest.Server, graph string, r request) api.DiscoverReply {
	return apitest.Decode[api.DiscoverReply](s.Post(graph, "discover", r))
}

func validate(s *apitest.Server, graph string, rules []api.DiscoveredRule) []api.RuleVerdict {
	if len(rules) == 0 {
		return nil
	}
	var file strings.Builder
	for _, r := range rules {
		file.WriteString(r.Text + "\n")
	}
	return apitest.Decode[api.ValidateReply](s.Post(graph, "validate", request{"rules": file.String(), "limit": 10000})).Rules
}
