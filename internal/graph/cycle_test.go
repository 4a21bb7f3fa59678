package graph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCycleAgreesWithTransitiveClosure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		const n = 7
		var reaches [n][n]bool
		arcs := make([]Arc, random.IntN(9))
		for i := range arcs {
			arcs[i] = Arc{random.Int32N(n), random.Int32N(n)}
			reaches[arcs[i].From][arcs[i].To] = true
		}
		cyclic := false
		for via := range n {
			for u := range n {
				for v := range n {
					reaches[u][v] = reaches[u][v] || reaches[u][via] && reaches[via][v]
				}
				cyclic = cyclic || reaches[u][u]
			}
		}

		cycle := NewAdjacency(n, arcs).Cycle()
		if (cycle != nil) != cyclic || cyclic && cycle[0] != cycle[len(cycle)-1] {
			t.Fatalf("%v: cycle %v, but cyclic is %v", arcs, cycle, cyclic)
		}
		for i := 1; i < len(cycle); i++ {
			if !slices.Contains(arcs, Arc{cycle[i-1], cycle[i]}) {
				t.Fatalf("%v: cycle %v uses an arc that does not exist", arcs, cycle)
			}
		}
	}
}
