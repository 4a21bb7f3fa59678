package discovery_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/rules/mining"
	"collider/internal/study/shop"
)

func TestBadRequestsNameTheirCause(t *testing.T) {
	s := apitest.Start(t)
	name := s.Store(shop.New(1, 0, 1).Send)
	for _, c := range []struct {
		route, body string
		code        fault.Code
		mentions    string
	}{
		{"patterns", `{}`, fault.InvalidRequest, "min_support"},
		{"patterns", `{"min_support": 0}`, fault.InvalidRequest, "min_support"},
		{"patterns", `{"min_support": 2, "max_edges": 7}`, fault.LimitExceeded, "--max-mined-edges"},
		{"discover", `{"kind": "fd"}`, fault.InvalidRequest, "kind"},
		{"discover", `{"min_confidence": 0}`, fault.InvalidRequest, "min_confidence"},
		{"discover", `{"min_confidence": 95}`, fault.InvalidRequest, "min_confidence"},
		{"discover", `{"resolution": -1}`, fault.InvalidRequest, "resolution"},
		{"discover", `{"labels": ["customer"]}`, fault.InvalidRequest, `"Customer"`},
		{"discover", `{"edge_types": ["PLACES"]}`, fault.InvalidRequest, `"PLACED"`},
		{"discover", `{"properties": ["e-mail"]}`, fault.InvalidRequest, `"email"`},
	} {
		if problem := s.Post(name, c.route, c.body).Problem(c.code); !strings.Contains(problem.Detail, c.mentions) {
			t.Errorf("%s %s: %q does not mention %s", c.route, c.body, problem.Detail, c.mentions)
		}
	}
	s.Post(name, "discover", `{"limit": null, "alpha": null, "max_edges": null, "kind": null}`).OK()
}

func TestEachLimitIsReported(t *testing.T) {
	name := apitest.Start(t).Store(shop.New(2, 0, 1).Send)
	for _, c := range []struct {
		setting, where, body string
		lower                func(*mining.Limits)
	}{
		{"--max-mined-patterns", "problem", `{"min_support": 2}`, func(l *mining.Limits) { l.MaxPatterns = 5 }},
		{"--max-mined-patterns", "warnings", `{}`, func(l *mining.Limits) { l.MaxPatterns = 5 }},
		{"--max-mining-steps", "problem", `{}`, func(l *mining.Limits) { l.MaxSearchSteps = 10000 }},
		{"--max-candidate-rules", "problem", `{"min_matches": 1}`, func(l *mining.Limits) { l.MaxCandidates = 100 }},
		{"--max-unpartitioned-edges", "warnings", `{}`, func(l *mining.Limits) { l.MaxWholeEdges = 100 }},
		{"--max-mined-properties", "warnings", `{}`, func(l *mining.Limits) { l.MaxProperties = 3 }},
		{"--max-pattern-matches", "skipped", `{}`, func(l *mining.Limits) { l.MaxMatches = 1000 }},
		{"--max-discovery-matches", "skipped", `{}`, func(l *mining.Limits) { l.MaxTotalMatches = 10000 }},
		{"--max-pattern-evidence", "skipped", `{}`, func(l *mining.Limits) { l.MaxEvidence = 100 }},
		{"--max-pattern-literals", "skipped", `{}`, func(l *mining.Limits) { l.MaxLiterals = 30 }},
		{"--max-pattern-literals", "skipped", `{"top_values": 1000000}`, func(l *mining.Limits) { l.MaxLiterals = 5 }},
		{"--max-premise-sets", "skipped", `{}`, func(l *mining.Limits) { l.MaxPremiseSets = 100 }},
	} {
		response := apitest.Start(t, func(config *apitest.Config) { c.lower(&config.Services.Discovery) }).Post(name, "discover", c.body)
		var told any
		switch c.where {
		case "problem":
			told = response.Problem(fault.LimitExceeded).Detail
		case "warnings":
			told = apitest.Decode[api.DiscoverReply](response).Warnings
		default:
			told = apitest.Decode[api.DiscoverReply](response).Skipped
		}
		if !strings.Contains(fmt.Sprint(told), c.setting) {
			t.Errorf("%s is not in the %s: %v", c.setting, c.where, told)
		}
	}
}

func TestAHubIsSkippedWithItsSize(t *testing.T) {
	const spokes = 4000
	g := &graph.Graph{Nodes: []graph.Node{{ID: "a", Labels: []string{"Hub"}}, {ID: "b", Labels: []string{"Hub"}}}}
	for i := range int32(2 * spokes) {
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint(i), Labels: []string{"Spoke"}, Properties: graph.Properties{"colour": int64(i % 3)}})
		g.Edges = append(g.Edges, graph.Edge{From: i + 2, To: i % 2, Type: "TO"})
	}
	s := apitest.Start(t)
	reply := discover(s, s.Store(g.Send), request{"max_edges": 4})
	var sizes []int64
	for _, skipped := range reply.Skipped {
		sizes = append(sizes, skipped.Matches)
	}
	if want := []int64{2 * spokes * spokes, 2 * spokes * spokes * spokes, 2 * spokes * spokes * spokes * spokes}; !slices.Equal(sizes, want) {
		t.Errorf("skipped %+v, want the sizes %v", reply.Skipped, want)
	}
	if len(reply.Rules) != 1 || reply.Rules[0].Name != "spoke_to_one_hub" {
		t.Errorf("got %+v", reply.Rules)
	}
}

func TestAGraphWithoutPropertiesSaysSo(t *testing.T) {
	s := apitest.Start(t)
	for _, file := range []string{
		`{"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "type": "T"}]}`,
		`{"nodes": [{"id": "a", "labels": ["A"]}], "edges": []}`,
	} {
		reply := discover(s, s.Import(file), request{"resolution": 0.5})
		if reply.Rules == nil || len(reply.Rules) > 0 || !strings.Contains(fmt.Sprint(reply.Warnings), "no node has a property") {
			t.Errorf("%s: got %+v", file, reply)
		}
	}
}

func TestAnAttachedGraphIsMinedAsItIsNow(t *testing.T) {
	s := apitest.Start(t)
	name := s.Name()
	label := strings.ReplaceAll(name, "-", "_")
	t.Cleanup(func() { s.Cypher("MATCH (n:"+label+") DETACH DELETE n", nil) })
	s.Cypher("UNWIND range(1, 30) AS i CREATE (:"+label+" {id: i, code: 'c' + i})", nil)
	s.Do("PUT", "/v1/graphs/"+name+"/attachment", request{"labels": []string{label}, "edge_types": []string{"T"}, "id_property": "id"}).OK()
	if rules := discover(s, name, request{}).Rules; len(rules) != 1 || !strings.HasSuffix(rules[0].Name, "_code_key") {
		t.Errorf("got %+v", rules)
	}
	s.Cypher("CREATE (:"+label+" {id: 31, code: 'c1'})", nil)
	if rules := discover(s, name, request{}).Rules; len(rules) > 0 {
		t.Errorf("after a duplicate, got %+v", rules)
	}
}
