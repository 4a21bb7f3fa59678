package mining_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
	"collider/internal/rules/mining/leiden"
	"collider/internal/rules/mining/miningtest"
	"collider/internal/rules/ruletest"
)

var limits = settings.Defaults[mining.Limits]()

func supportsByShape(t *testing.T, g *graph.Graph, options mining.PatternOptions) map[string]int {
	t.Helper()
	found, _, err := mining.Patterns(t.Context(), miningtest.Load(t, g.Send), options, limits)
	if err != nil {
		t.Fatal(err)
	}
	supports := map[string]int{}
	for _, f := range found {
		supports[shape(ruletest.Parse(t, "FOR "+f.Pattern.String()+" REQUIRE true")[0].Source)] = f.Support
	}
	if len(supports) != len(found) {
		t.Errorf("%d patterns have only %d shapes", len(found), len(supports))
	}
	return supports
}

func TestPatternsAreThoseOfTheDefinition(t *testing.T) {
	for seed := range uint64(4) {
		g := randomGraph(seed, 10, 20)
		var arcs []graph.Arc
		for _, e := range g.Edges {
			arcs = append(arcs, graph.Arc{From: e.From, To: e.To})
		}
		split, _ := leiden.Partition(t.Context(), len(g.Nodes), arcs, 0.3, seed)
		patterns := allPatterns(g, 3)
		for resolution, community := range map[float64][]int32{0: nil, 0.3: split} {
			want := map[string]int{}
			for key, p := range patterns {
				want[key] = imageSupport(g, p, community)
			}
			for support := 1; support <= 3; support++ {
				maps.DeleteFunc(want, func(_ string, got int) bool { return got < support })
				got := supportsByShape(t, g, mining.PatternOptions{MinSupport: support, MaxEdges: 3, Resolution: &resolution, Seed: seed})
				if diff := cmp.Diff(want, got); diff != "" {
					t.Fatalf("seed %d, resolution %g, support %d (-want +got):\n%s", seed, resolution, support, diff)
				}
			}
		}
	}
}

func TestMaximalPatternsLieInNoOther(t *testing.T) {
	for seed := range uint64(4) {
		g := randomGraph(seed, 10, 16)
		frequent := allPatterns(g, 3)
		maps.DeleteFunc(frequent, func(_ string, p rules.Pattern) bool { return imageSupport(g, p, nil) < 2 })
		want := slices.Sorted(maps.Keys(frequent))
		for _, larger := range frequent {
			host := &graph.Graph{}
			for _, n := range larger.Nodes {
				host.Nodes = append(host.Nodes, graph.Node{Labels: n.Labels})
			}
			for _, e := range larger.Edges {
				host.Edges = append(host.Edges, graph.Edge{From: int32(e.From), To: int32(e.To), Type: e.Type})
			}
			want = slices.DeleteFunc(want, func(key string) bool {
				return len(frequent[key].Edges) < len(larger.Edges) && imageSupport(host, frequent[key], nil) > 0
			})
		}
		got := supportsByShape(t, g, mining.PatternOptions{MinSupport: 2, MaxEdges: 3, MaximalOnly: true})
		if diff := cmp.Diff(want, slices.Sorted(maps.Keys(got))); diff != "" {
			t.Fatalf("seed %d (-want +got):\n%s", seed, diff)
		}
	}
}
