package ruletest_test

import (
	"testing"

	"collider/internal/graph"
	"collider/internal/rules/ruletest"
)

func TestCountsWorkedOutOnPaper(t *testing.T) {
	g := &graph.Graph{
		Nodes: []graph.Node{
			{ID: "a", Labels: []string{"A"}, Properties: graph.Properties{"v": int64(1), "phone": " (01) 2X"}},
			{ID: "b", Labels: []string{"A", "B"}, Properties: graph.Properties{"v": 1.0, "phone": int64(12)}},
			{ID: "c", Properties: graph.Properties{"v": "1"}},
			{ID: "d"},
		},
		Edges: []graph.Edge{{From: 0, To: 1, Type: "R"}, {From: 0, To: 1, Type: "R"}, {From: 2, To: 2, Type: "S"}},
	}
	for text, want := range map[string][2]int{
		"FOR (:A)-[:R]->() REQUIRE false":                         {2, 2},
		"FOR (x)-[e]->(y)<-[f]-(z) REQUIRE e = f":                 {5, 2},
		"FOR (x)-->(x) REQUIRE true":                              {1, 0},
		"FOR (x), (y) WHERE x.v = y.v REQUIRE x = y":              {5, 2},
		"FOR (x) REQUIRE x.v <> 1":                                {4, 3},
		"FOR (x) REQUIRE x.v >= 1":                                {4, 2},
		"FOR (x) REQUIRE (x)-->(:B)":                              {4, 3},
		"FOR (x) REQUIRE (x:A:B)":                                 {4, 3},
		"FOR (x) REQUIRE (y:B) WHERE y.v = x.v":                   {4, 2},
		"FOR (x:A) REQUIRE lower(trim(x.phone)) = '(01) 2x'":      {2, 1},
		"FOR (x:A) WHERE digits(x.phone) > '0' REQUIRE x = x":     {2, 0},
		"FOR (x:B) REQUIRE 9007199254740993 > 9007199254740992.0": {1, 0},
	} {
		if matches, violations := ruletest.Count(g, ruletest.Parse(t, text)[0]); [2]int{matches, violations} != want {
			t.Errorf("%s: %d matches and %d violations, want %v", text, matches, violations, want)
		}
	}
}
