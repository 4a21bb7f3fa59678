package synth

import (
	"math"
	"slices"
	"testing"

	"collider/internal/graph"
)

var families = map[string]func(nodes int, seed uint64) DAG{
	"ER": func(nodes int, seed uint64) DAG { return ER(nodes, 0.2, seed) },
	"BA": func(nodes int, seed uint64) DAG { return BA(nodes, PaperLinks, seed) },
	"LF": LF,
	"TR": TR,
}

func TestFamiliesAreSeededSimpleAndAcyclic(t *testing.T) {
	for name, generate := range families {
		for nodes := 1; nodes <= 120; nodes++ {
			d := generate(nodes, 1)
			if cycle := graph.NewAdjacency(nodes, d.Arcs).Cycle(); cycle != nil {
				t.Fatalf("%s(%d) has the cycle %v", name, nodes, cycle)
			}
			seen := map[graph.Arc]bool{}
			for _, arc := range d.Arcs {
				seen[arc] = true
			}
			if len(seen) != len(d.Arcs) {
				t.Fatalf("%s(%d) repeats an arc", name, nodes)
			}
			if !slices.Equal(d.Arcs, generate(nodes, 1).Arcs) {
				t.Fatalf("%s(%d) differs under one seed", name, nodes)
			}
		}
		if slices.Equal(generate(100, 1).Arcs, generate(100, 2).Arcs) {
			t.Errorf("%s ignores its seed", name)
		}
	}
}

func TestEdgeCountsAreThoseOfThePapersGraphs(t *testing.T) {
	for name, c := range map[string]struct {
		dag             DAG
		want, tolerance float64
	}{
		"ER1":      {ER(10_000, PaperProbability, 1), 125_334, 0.02},
		"BA1":      {BA(10_000, PaperLinks, 1), 29_991, 0},
		"LF1":      {LF(10_000, 1), 109_085, 0.05},
		"TR1":      {TR(10_000, 1), 9_999, 0},
		"complete": {ER(10, 1, 1), 45, 0},
		"empty":    {ER(10, 0, 1), 0, 0},
	} {
		if got := float64(len(c.dag.Arcs)); math.Abs(got-c.want) > c.want*c.tolerance {
			t.Errorf("%s has %v edges, want about %v", name, got, c.want)
		}
	}
}

func TestTreeHasNoCollider(t *testing.T) {
	parents := graph.NewAdjacency(500, TR(500, 1).Arcs).Reverse()
	for v := range int32(500) {
		if len(parents.Of(v)) > 1 {
			t.Fatalf("node %d has the parents %v", v, parents.Of(v))
		}
	}
}

func TestSendGivesSortedIDsAndEveryArc(t *testing.T) {
	d := BA(101, PaperLinks, 1)
	var g graph.Graph
	if err := d.Send(&g); err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(d.Names()) || g.Nodes[7].ID != "v007" || len(g.Nodes) != 101 || len(g.Edges) != len(d.Arcs) {
		t.Errorf("got %d nodes, such as %q, and %d edges", len(g.Nodes), g.Nodes[7].ID, len(g.Edges))
	}
}
