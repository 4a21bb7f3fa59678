package robustness

import (
	"math"
	"slices"
	"strings"
	"testing"

	"collider/internal/graph"
)

func TestKendall(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want float64
	}{
		{"", "", 0},
		{"a", "a", 0},
		{"a b c", "a b c", 0},
		{"a b c", "c b a", 1},
		{"a b c", "d e f", 1},
		{"a", "", 1},
		{"a b c", "a c b", 1.0 / 3},
		{"a b c", "a b d", 1.0 / 6},
		{"a b c", "b", 1.0 / 2},
	} {
		a, b := strings.Fields(c.a), strings.Fields(c.b)
		if got, mirrored := kendall(a, b), kendall(b, a); got != c.want || mirrored != c.want {
			t.Errorf("%q and %q: got %v and %v, want %v", c.a, c.b, got, mirrored, c.want)
		}
	}
}

func TestQuality(t *testing.T) {
	grades := Grades{"a": 2, "b": 1}
	for _, c := range []struct {
		ranking    string
		ndcg, rank float64
	}{
		{"a b x", 1, 1},
		{"b a", (1 + 3/math.Log2(3)) / (3 + 1/math.Log2(3)), 1},
		{"x y a b", 1.5 / (3 + 1/math.Log2(3)), 1.0 / 3},
		{"x", 0, 0},
	} {
		ranking := strings.Fields(c.ranking)
		if ndcg, rank := grades.ndcg(ranking, 3), grades.reciprocalRank(ranking); math.Abs(ndcg-c.ndcg) > 1e-12 || rank != c.rank {
			t.Errorf("%q: got %v and %v, want %v and %v", c.ranking, ndcg, rank, c.ndcg, c.rank)
		}
	}
}

func TestQueriesFollowDegree(t *testing.T) {
	venue := []string{"Venue"}
	s := Scenario{From: "Venue", Graph: &graph.Graph{
		Nodes: []graph.Node{{ID: "paper"}, {ID: "large", Labels: venue}, {ID: "small", Labels: venue}, {ID: "empty", Labels: venue}},
		Edges: []graph.Edge{{To: 1}, {To: 1}, {To: 1}, {To: 2}},
	}}
	large := 0
	for seed := range uint64(1000) {
		queries := s.Queries(5, seed)
		if !slices.Equal(slices.Sorted(slices.Values(queries)), []string{"large", "small"}) {
			t.Fatalf("got %v", queries)
		}
		if queries[0] == "large" {
			large++
		}
	}
	if large < 700 || large > 800 {
		t.Errorf("the node with 3 edges of 4 came first %d times in 1000", large)
	}
}

func TestLoseEdges(t *testing.T) {
	g := &graph.Graph{Edges: make([]graph.Edge, 200)}
	loseEdges(g, 0.05, 1)
	if len(g.Edges) != 190 {
		t.Errorf("%d edges are left of 200", len(g.Edges))
	}
}
