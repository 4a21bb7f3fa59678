package causal_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/graph"
)

func TestSearchesAgreeWithBayesBall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		nodes := 3 + random.IntN(60)
		g := causaltest.Random(random, nodes, 4*random.Float64()/float64(nodes), random.Float64()/float64(nodes))
		m := newModel(g, causal.Marks{})
		// Questions share a DAG, so what one leaves behind would spoil the next.
		for range 10 {
			sets := causaltest.Draw(random, nodes, 1+random.IntN(2), 1+random.IntN(2), random.IntN(nodes/2))
			x, y, z := sets[0], sets[1], sets[2]
			want, path := g.Separated(x, y, z), m.dag.OpenPath(x, y, z)
			if got := m.dag.Separated(x, y, z); got != want || (path == nil) != want {
				t.Fatalf("%+v, x %v, y %v, z %v: separated %v with path %v, want %v", g, x, y, z, got, path, want)
			}
			if got, want := m.dag.SeparatedNodes(x, z), g.SeparatedNodes(x, z); !slices.Equal(got, want) {
				t.Fatalf("%+v, x %v, z %v: separated nodes %v, want %v", g, x, z, got, want)
			}
			if path != nil {
				m.checkOpenPath(t, path, x, y, z)
			}
		}
	}
}

// On graphs this large, Bayes-Ball from both ends leaves many tests undecided.
func TestDistantEndsAgreeWithBayesBall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	graphs := []synth.DAG{causaltest.Chain(1500), synth.TR(1500, 1), synth.ER(1500, 0.0015, 1), synth.BA(1500, 2, 1), synth.LF(1500, 1)}
	for _, g := range graphs {
		dag, oracle := causal.New(g.Nodes, g.Arcs, nil, causal.Marks{}), causaltest.Graph{Nodes: g.Nodes, Directed: g.Arcs}
		for i := range 30 {
			sets := causaltest.Draw(random, g.Nodes, 1, i*i/3, 100)
			x, z := sets[0], sets[1]
			want := oracle.SeparatedNodes(x, z)
			if !slices.Equal(dag.SeparatedNodes(x, z), want) || !dag.Separated(x, want, z) {
				t.Fatalf("%d edges, x %v, z %v: the separated nodes differ", len(g.Arcs), x, z)
			}
			for _, y := range sets[2] {
				if got := dag.Separated(x, []int32{y}, z); got != slices.Contains(want, y) {
					t.Fatalf("%d edges, x %v, y %v, z %v: separated is %v", len(g.Arcs), x, y, z, got)
				}
			}
		}
	}
}

func TestACycleIsFound(t *testing.T) {
	arcs := []graph.Arc{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 1}, {From: 2, To: 3}}
	if got := causal.New(4, arcs, nil, causal.Marks{}).Cycle(); !slices.Equal(got, []int32{1, 2, 1}) {
		t.Errorf("got the cycle %v", got)
	}
	if got := causal.New(4, arcs[:2], arcs[2:], causal.Marks{}).Cycle(); got != nil {
		t.Errorf("<-> closed the cycle %v", got)
	}
}

func TestUnconditionedColliders(t *testing.T) {
	// 0 -> 2 <- 1, 2 -> 3 twice, and 1 -> 4 <-> 5 in both directions.
	directed := []graph.Arc{{From: 0, To: 2}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 2, To: 3}, {From: 1, To: 4}}
	dag := causal.New(6, directed, []graph.Arc{{From: 4, To: 5}, {From: 5, To: 4}}, causal.Marks{})
	for _, c := range []struct{ z, want []int32 }{
		{nil, []int32{2, 4}},
		{[]int32{3}, []int32{4}},
		{[]int32{0}, []int32{4}},
		{[]int32{1}, nil},
	} {
		if got := dag.UnconditionedColliders(c.z); !slices.Equal(got, c.want) {
			t.Errorf("given %v: %v, want %v", c.z, got, c.want)
		}
	}
}

func TestSearchesAllocateOnlyTheirAnswer(t *testing.T) {
	g := synth.BA(2000, synth.PaperLinks, 1)
	dag := causal.New(g.Nodes, g.Arcs, nil, causal.Marks{})
	sets := causaltest.Draw(rand.New(rand.NewPCG(1, 1)), g.Nodes, 2, 2, 600)
	if got := testing.AllocsPerRun(20, func() { dag.SeparatedNodes(sets[0], sets[2]) }); got != 1 {
		t.Errorf("SeparatedNodes allocates %v times", got)
	}
	if got := testing.AllocsPerRun(20, func() { dag.Separated(sets[0], sets[1], sets[2]) }); got != 0 {
		t.Errorf("Separated allocates %v times", got)
	}
}
