package causaltest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/graph"
)

func TestBayesBallAgreesWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1500 {
		g := Random(random, 7, 0.25, 0.08)
		sets := Draw(random, g.Nodes, 1+random.IntN(2), 1+random.IntN(2), random.IntN(4))
		x, y, z := sets[0], sets[1], sets[2]
		connected := slices.ContainsFunc(g.Paths(x, y), func(p Path) bool { return g.Open(p, z) })
		if g.Separated(x, y, z) == connected {
			t.Fatalf("%+v, x %v, y %v, z %v: an open path exists: %v", g, x, y, z, connected)
		}
	}
}

func TestChainJoinsEachNodeToTheNext(t *testing.T) {
	if got, want := Chain(3).Arcs, []graph.Arc{{From: 0, To: 1}, {From: 1, To: 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
