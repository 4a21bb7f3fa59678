package causal_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

func TestPairIndependenciesAgreeWithASearchOfAllSubsets(t *testing.T) {
	forRandomModels(200, func(_ *rand.Rand, m model) {
		var want causal.List[causal.Independency]
		observed := m.NodesExcept(m.Latent)
		for i, a := range observed {
			for _, b := range observed[i+1:] {
				x, y := []int32{a}, []int32{b}
				selected := m.NodesExcept(m.NodesExcept(m.Selected), x, y)
				separates := func(z []int32) bool { return m.Separated(x, y, slices.Concat(z, selected)) }
				for _, z := range minimalOnes(subsets(m.NodesExcept(x, y, m.Latent, selected), separates)) {
					want.Items = append(want.Items, causal.Independency{X: x, Y: y, Z: z})
				}
			}
		}
		got, err := m.dag.PairIndependencies(t.Context(), causal.Limit{Items: len(want.Items), Nodes: noLimit.Nodes})
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Fatalf("%+v: %v\n%s", m, err, diff)
		}
		if len(want.Items) > 1 {
			cut, err := m.dag.PairIndependencies(t.Context(), causal.Limit{Items: len(want.Items) - 1, Nodes: noLimit.Nodes})
			if err != nil || !cut.Truncated || len(cut.Items) != len(want.Items)-1 {
				t.Fatalf("%+v: with one too few allowed, got %+v, %v", m, cut, err)
			}
		}
	})
}

// blanket returns the smallest part of others that separates v from the rest.
func (m model) blanket(v int32, others []int32) (z, rest []int32) {
	restOf := func(z []int32) []int32 { return m.NodesExcept(m.NodesExcept(others), z) }
	z = subsets(others, func(z []int32) bool { return m.Separated([]int32{v}, restOf(z), z) })[0]
	return z, restOf(z)
}

func TestBlanketsAndTheBasisAgreeWithASearchOfAllSubsets(t *testing.T) {
	forRandomModels(300, func(_ *rand.Rand, m model) {
		var want causal.List[causal.Independency]
		for v := range int32(m.Nodes) {
			if z, _ := m.blanket(v, m.NodesExcept(m.Latent, []int32{v})); !slices.Equal(m.dag.MarkovBlanket(v), z) {
				t.Fatalf("%+v: the blanket of %d is %v, want %v", m, v, m.dag.MarkovBlanket(v), z)
			}
			if z, y := m.blanket(v, m.NodesExcept(m.Latent, m.Descendants(v))); len(y) > 0 && !slices.Contains(m.Latent, v) {
				want.Items = append(want.Items, causal.Independency{X: []int32{v}, Y: y, Z: z})
			}
		}
		got, err := m.dag.LocalIndependencies(t.Context(), noLimit)
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Fatalf("%+v: %v\n%s", m, err, diff)
		}
	})
}

func TestInstrumentsAgreeWithASearchOfAllSubsets(t *testing.T) {
	conditional := 0
	forRandomModels(2000, func(random *rand.Rand, m model) {
		ends := causaltest.Draw(random, m.Nodes, 1, 1, random.IntN(2))
		x, y, exclude := ends[0], ends[1], ends[2]
		cut, barred := m.Graph, slices.Concat(x, y, exclude, m.Latent)
		for _, p := range slices.DeleteFunc(m.Paths(x, y), func(p causaltest.Path) bool { return !isCausal(p) }) {
			barred = append(barred, m.Descendants(p.Nodes[1])...)
			first := graph.Arc{From: x[0], To: p.Nodes[1]}
			cut.Directed = slices.DeleteFunc(slices.Clone(cut.Directed), func(arc graph.Arc) bool { return arc == first })
		}
		found, err := m.dag.Instruments(t.Context(), x[0], y[0], exclude, noLimit)
		if err != nil || found.Truncated {
			t.Fatal(found.Truncated, err)
		}
		got := found.Items
		for _, v := range m.NodesExcept(barred, m.Selected) {
			candidate := []int32{v}
			ancestors := slices.DeleteFunc(m.NodesExcept(barred, candidate), func(w int32) bool {
				return !meets(cut.Descendants(w), []int32{v, y[0]})
			})
			valid := subsets(ancestors, func(w []int32) bool { return cut.Separated(candidate, y, w) && !m.Separated(candidate, x, w) })
			if len(valid) == 0 {
				continue
			}
			if len(got) == 0 || got[0].Node != v || !listed(valid, got[0].Given) {
				t.Fatalf("%+v, %v on %v: next come %v, but %d is an instrument given any of %v", m, x, y, got, v, valid)
			}
			conditional += min(len(got[0].Given), 1)
			got = got[1:]
		}
		if len(got) > 0 {
			t.Fatalf("%+v, %v on %v: %v are no instruments", m, x, y, got)
		}
	})
	if conditional < 50 {
		t.Errorf("only %d instruments needed a set", conditional)
	}
}
