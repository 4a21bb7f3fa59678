package leiden_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/graph"
	"collider/internal/rules/mining/leiden"
)

// planted returns blocks of equal size, where each node has some arcs inside its own and some to anywhere.
func planted(blocks, size, inside, anywhere int32, seed uint64) (nodes int, arcs []graph.Arc) {
	random := rand.New(rand.NewPCG(seed, 1))
	for v := range blocks * size {
		for range inside {
			arcs = append(arcs, graph.Arc{From: v, To: v/size*size + random.Int32N(size)})
		}
		for range anywhere {
			arcs = append(arcs, graph.Arc{From: v, To: random.Int32N(blocks * size)})
		}
	}
	return int(blocks * size), arcs
}

func partition(t testing.TB, nodes int, arcs []graph.Arc, resolution float64, seed uint64) []int32 {
	t.Helper()
	community, err := leiden.Partition(t.Context(), nodes, arcs, resolution, seed)
	if err != nil {
		t.Fatal(err)
	}
	return community
}

func TestFindsPlantedBlocks(t *testing.T) {
	nodes, arcs := planted(20, 30, 8, 1, 1)
	for v, c := range partition(t, nodes, arcs, 0.05, 1) {
		if int(c) != v/30 {
			t.Fatalf("node %d is in community %d", v, c)
		}
	}
}

// bestQuality tries every partition that goes on from the first few nodes' communities.
func bestQuality(nodes int, arcs []graph.Arc, resolution float64, community []int32) (best float64) {
	if len(community) == nodes {
		for v := range community {
			for w := range v {
				if community[v] == community[w] {
					best -= resolution
				}
			}
		}
		for _, arc := range arcs {
			if arc.From != arc.To && community[arc.From] == community[arc.To] {
				best++
			}
		}
		return best
	}
	for c := range slices.Max(community) + 2 {
		best = max(best, bestQuality(nodes, arcs, resolution, append(community, c)))
	}
	return best
}

func TestNearlyOptimalOnSmallGraphs(t *testing.T) {
	var got, best float64
	for seed := range uint64(40) {
		nodes, arcs := planted(2, 4, 1, 1, seed)
		resolution := 0.125 * float64(1+seed%6)
		quality := leiden.Quality(arcs, partition(t, nodes, arcs, resolution, seed), resolution)
		optimum := bestQuality(nodes, arcs, resolution, []int32{0})
		if quality > optimum {
			t.Fatalf("seed %d: the quality %g is above the optimum %g", seed, quality, optimum)
		}
		got, best = got+quality, best+optimum
	}
	if got < 0.98*best {
		t.Errorf("the qualities add up to %g of %g", got, best)
	}
}

func TestCommunitiesAreConnectedAndSeeded(t *testing.T) {
	for seed := range uint64(20) {
		nodes, arcs := planted(1, 400, 0, 1+int32(seed%2), seed)
		community := partition(t, nodes, arcs, 0.01, seed)
		if !slices.Equal(community, partition(t, nodes, arcs, 0.01, seed)) {
			t.Fatalf("seed %d gives two partitions", seed)
		}
		reached := graph.NewSet(nodes)
		for c := range slices.Max(community) + 1 {
			reached.Add(int32(slices.Index(community, c)))
		}
		for before := 0; before < reached.Len(); {
			before = reached.Len()
			for _, arc := range arcs {
				if community[arc.From] == community[arc.To] && (reached.Has(arc.From) || reached.Has(arc.To)) {
					reached.Add(arc.From, arc.To)
				}
			}
		}
		if reached.Len() < nodes {
			t.Fatalf("seed %d: nodes %v are cut off from their communities", seed, reached.Complement(nodes))
		}
	}
}

func TestResolutionOneLeavesASimpleGraphInSingleNodes(t *testing.T) {
	triangle := []graph.Arc{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}}
	if got := partition(t, 3, triangle, 1, 0); !slices.Equal(got, []int32{0, 1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestCancellingStopsIt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	nodes, arcs := planted(2, 10, 2, 1, 1)
	if _, err := leiden.Partition(ctx, nodes, arcs, 0.1, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
