package similarity_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/study/robustness"
)

// checkRobust insists that a scenario's transformation is invertible, that the
// translated pattern gives the very same results, and that the closest plain
// pattern does not.
func checkRobust(t *testing.T, s *apitest.Server, original string, scenario robustness.Scenario) {
	t.Helper()
	created := apitest.Decode[api.TransformReply](s.Post(original, "transform", api.TransformRequest{
		Into: s.Name(), Rules: scenario.Rules, Keep: scenario.Keep, Inverse: scenario.Inverse,
	}))
	if !*created.Invertible || len(created.Warnings) > 0 {
		t.Fatalf("got %+v", created)
	}
	request := fields{"pattern": scenario.Pattern, "inverse": scenario.Inverse}
	translated := apitest.Decode[api.TranslateReply](s.Post(created.Name, "translate", request))
	moved := 0
	measure := "relsim"
	if scenario.From != scenario.To {
		measure = "hetesim"
	}
	for _, node := range scenario.Queries(10, 1) {
		rank := func(name, pattern string) []api.SimilarNode {
			return similar(s, name, fields{"node": node, "pattern": pattern, "measure": measure}).Results
		}
		before := rank(original, scenario.Pattern)
		if diff := cmp.Diff(before, rank(created.Name, translated.Pattern)); diff != "" {
			t.Errorf("%s, from %s: %s", scenario.Name, node, diff)
		}
		if !cmp.Equal(before, rank(created.Name, scenario.Closest)) {
			moved++
		}
	}
	if moved == 0 {
		t.Errorf("%s: the transformation changes no result, even without translation", scenario.Name)
	}
}

func TestScoresSurviveTransformations(t *testing.T) {
	s := apitest.Start(t)
	for _, scenario := range robustness.Generate(0.2, 7) {
		checkRobust(t, s, s.Store(scenario.Graph.Send), scenario)
	}
}

const parts = `{"nodes": [{"id": "a", "labels": ["Part"], "properties": {"size": 1}},
		{"id": "b", "labels": ["Part", "Big"], "properties": {"size": 9}},
		{"id": "c", "labels": ["Box"]}, {"id": "lone", "labels": []}],
	"edges": [{"from": "a", "to": "c", "type": "IN"}, {"from": "b", "to": "c", "type": "IN"},
		{"from": "a", "to": "b", "type": "NEAR", "properties": {"by": 2}},
		{"from": "c", "to": "a", "type": "TWICE"}, {"from": "c", "to": "a", "type": "TWICE"}]}`

func spellEdges(g *graph.Graph) string {
	var edges []string
	for _, edge := range g.Edges {
		edges = append(edges, g.Nodes[edge.From].ID+" "+edge.Type+" "+g.Nodes[edge.To].ID)
		if by, found := edge.Properties["by"]; found {
			edges[len(edges)-1] += fmt.Sprint(" by ", by)
		}
	}
	slices.Sort(edges)
	return strings.Join(edges, ", ")
}

func TestTransform(t *testing.T) {
	s := apitest.Start(t)
	original := s.Import(parts)
	nodes := s.Export(original).Nodes
	const (
		holds, in = "FOR (x)-[:IN]->(y) REQUIRE (y)-[:HOLDS]->(x);", "FOR (y)-[:HOLDS]->(x) REQUIRE (x)-[:IN]->(y);"
		others    = "a NEAR b by 2, c HOLDS a, c HOLDS b, c TWICE a, c TWICE a"
	)
	for _, c := range []struct {
		name, rules, keep, inverse string
		edges, reason, warning     string
	}{
		{name: "invertible", rules: holds, keep: "NEAR TWICE", inverse: in, edges: others},
		{
			name: "each edge once, from the original alone", keep: "NEAR", warning: `no edges of type "IN", "TWICE"`,
			rules: "FOR (x)-[:IN]->()<-[:IN]-(y) WHERE x.size <= y.size REQUIRE (x)-[:NEAR]->(y); FOR (x)-[:NEAR]->(x) REQUIRE (x)-[:SELF]->(x);" +
				"FOR (x:Box)-[:TWICE]->(y) REQUIRE (x)-[:ONCE]->(y), (x)-[:ONCE]->(x)",
			edges: "a NEAR a, a NEAR b by 2, b NEAR b, c ONCE a, c ONCE c",
		},
		{
			name: "an edge is missing", rules: holds, keep: "NEAR TWICE", inverse: "FOR (y)-[:HOLDS]->(x:Big) REQUIRE (x)-[:IN]->(y)",
			edges: others, reason: `does not restore 1 edge, such as ("a")-[:IN]->("c")`,
		},
		{
			name: "an edge too many", rules: holds, keep: "NEAR TWICE", inverse: in + "FOR (x)-[:NEAR]->(y) REQUIRE (y)-[:NEAR]->(x)",
			edges: others, reason: `gives 1 edge that the original lacks, such as ("b")-[:NEAR]->("a")`,
		},
		{
			name: "a kept type gains an edge", rules: holds + "FOR (x)-[:NEAR]->(y) REQUIRE (y)-[:NEAR]->(x)", keep: "NEAR TWICE", inverse: in,
			edges: strings.Replace(others, ", ", ", b NEAR a, ", 1), reason: "gives 1 edge that the original lacks",
		},
		{
			name: "parallel edges and properties are lost", keep: "IN", edges: "a IN c, a N b, b IN c, c T a",
			rules:   "FOR (x)-[:NEAR]->(y) REQUIRE (x)-[:N]->(y); FOR (x)-[:TWICE]->(y) REQUIRE (x)-[:T]->(y)",
			inverse: "FOR (x)-[:N]->(y) REQUIRE (x)-[:NEAR]->(y); FOR (x)-[:T]->(y) REQUIRE (x)-[:TWICE]->(y)",
			reason:  `does not restore 1 edge, such as ("c")-[:TWICE]->("a"); the inverse restores 1 edge without the properties`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := s.With(t)
			reply := apitest.Decode[api.TransformReply](s.Post(original, "transform", api.TransformRequest{
				Into: s.Name(), Rules: c.rules, Keep: strings.Fields(c.keep), Inverse: c.inverse,
			}))
			created := s.Export(reply.Name)
			if got := spellEdges(created); got != c.edges || reply.Edges != len(created.Edges) || !cmp.Equal(nodes, created.Nodes) {
				t.Errorf("got %s on %v, want %s", got, created.Nodes, c.edges)
			}
			wantInvertible := map[bool]*bool{true: new(c.reason == "")}[c.inverse != ""]
			if !cmp.Equal(reply.Invertible, wantInvertible) || !strings.Contains(reply.Reason, c.reason) ||
				!strings.Contains(strings.Join(reply.Warnings, "\n"), c.warning) {
				t.Errorf("got %+v", reply)
			}
		})
	}

	tight := apitest.Start(t, func(c *apitest.Config) { c.Services.Similarity.MaxTransformEdges = 2 })
	for _, c := range []struct {
		request    fields
		code       fault.Code
		says, file string
	}{
		{fields{"into": original}, fault.Conflict, "exists", ""},
		{fields{"into": "no spaces"}, fault.InvalidRequest, "cannot name a graph", ""},
		{fields{"rules": " "}, fault.InvalidRequest, "no edges", ""},
		{fields{"keep": []string{"NEER"}}, fault.InvalidRequest, `"NEAR"`, ""},
		{fields{"rules": "FOR (x)-[:INN]->(y) REQUIRE (y)-[:A]->(x)"}, fault.InvalidRule, `"IN"`, "rules"},
		{fields{"rules": "FOR (x:Parts) REQUIRE (x)-[:A]->(x)"}, fault.InvalidRule, `"Part"`, "rules"},
		{fields{"rules": "FOR (x) REQUIRE (x)-[:A]->(new)"}, fault.InvalidRule, "not in the source", "rules"},
		{fields{"inverse": "FOR (x"}, fault.InvalidRule, "expected", "inverse"},
		{fields{"inverse": "FOR (x)-[:HOLD]->(y) REQUIRE (y)-[:IN]->(x)"}, fault.InvalidRule, `"HOLDS"`, "inverse"},
		{fields{"inverse": "FOR (x)<-[:HOLDS]-()-[:HOLDS]->(y) REQUIRE (x)-[:IN]->(y)"}, fault.LimitExceeded, "--max-transform-edges", ""},
	} {
		into := s.Name()
		request := fields{"into": into, "rules": holds}
		maps.Copy(request, c.request)
		problem := tight.Post(original, "transform", request).Problem(c.code)
		if !strings.Contains(problem.Detail, c.says) || problem.File != c.file {
			t.Errorf("%v: got %+v", c.request, problem)
		}
		s.Do(http.MethodGet, "/v1/graphs/"+into, nil).Problem(fault.NotFound)
	}
	if got := s.Export(original); len(got.Edges) != 5 {
		t.Errorf("the original has become %s", spellEdges(got))
	}
}

func TestOneOfTwoTransformsGetsTheName(t *testing.T) {
	s := apitest.Start(t)
	original, into := s.Import(parts), s.Name()
	statuses := map[string]*int{"IN": new(0), "NEAR": new(0)}
	var group sync.WaitGroup
	for keep, status := range statuses {
		group.Go(func() {
			request := api.TransformRequest{Into: into, Keep: []string{keep}}
			response, _ := s.Try(t.Context(), http.MethodPost, "/v1/graphs/"+original+"/transform", request)
			*status = response.Status
		})
	}
	group.Wait()
	winner := s.Export(into).Edges[0].Type
	for keep, status := range statuses {
		if want := map[bool]int{true: http.StatusOK, false: http.StatusConflict}[keep == winner]; *status != want {
			t.Errorf("keeping %s: got status %d, and the graph has %s", keep, *status, winner)
		}
	}
}

func TestTranslate(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(parts)
	for label, warnings := range map[string]int{"": 0, ":Part": 0, ":Big": 1} {
		inverse := "FOR (x" + label + ")-[:IN]->(y) REQUIRE (y)-[:HOLDS]->(x)"
		reply := apitest.Decode[api.TranslateReply](s.Post(name, "translate", fields{"pattern": "HOLDS/NEAR*", "inverse": inverse}))
		if reply.Pattern != "skip(^IN)/NEAR*" || len(reply.Warnings) != warnings {
			t.Errorf("%s: got %+v", inverse, reply)
		}
	}
	request := fields{"pattern": "IN/HOLD", "inverse": "FOR (x)-[:IN]->(y) REQUIRE (y)-[:HOLDS]->(x)"}
	if problem := s.Post(name, "translate", request).Problem(fault.InvalidPattern); problem.Suggestion != "HOLDS" || problem.Column != 4 {
		t.Errorf("got %+v", problem)
	}
	s.Post(s.Name(), "translate", request).Problem(fault.NotFound)
}
