package causal_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/base/lists"
	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

var noLimit = causal.Limit{Items: math.MaxInt, Nodes: math.MaxInt}

// model is a small graph, both as the oracles see it and as the DAG under test.
type model struct {
	causaltest.Graph
	causal.Marks
	dag *causal.Diagram
}

func newModel(g causaltest.Graph, marks causal.Marks) model {
	return model{g, marks, &causal.Diagram{DAG: causal.New(g.Nodes, g.Directed, g.Bidirected, marks)}}
}

// forRandomModels calls check with seeded graphs of 4 to 9 nodes, some latent.
func forRandomModels(count int, check func(random *rand.Rand, m model)) {
	random := rand.New(rand.NewPCG(1, 2))
	for range count {
		nodes := 4 + random.IntN(6)
		g := causaltest.Random(random, nodes, (1+2.5*random.Float64())/float64(nodes), 0.05*float64(random.IntN(3)))
		roles := causaltest.Draw(random, nodes, random.IntN(3), random.IntN(4)/3)
		marks := causal.Marks{Latent: roles[0], Selected: roles[1]}
		check(random, newModel(g, marks))
	}
}

// subsets returns the subsets that pass a test, the smaller first.
func subsets(nodes []int32, test func([]int32) bool) [][]int32 {
	passed := slices.DeleteFunc(causaltest.Subsets(nodes), func(subset []int32) bool { return !test(subset) })
	slices.SortFunc(passed, func(a, b []int32) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	return passed
}

func minimalOnes(sets [][]int32) [][]int32 {
	return slices.DeleteFunc(slices.Clone(sets), func(set []int32) bool {
		return slices.ContainsFunc(sets, func(other []int32) bool { return len(other) < len(set) && holds(set, other) })
	})
}

func holds(set, part []int32) bool {
	return !slices.ContainsFunc(part, func(v int32) bool { return !slices.Contains(set, v) })
}

func meets(a, b []int32) bool {
	return slices.ContainsFunc(a, func(v int32) bool { return slices.Contains(b, v) })
}

func listed(sets [][]int32, set []int32) bool {
	return slices.ContainsFunc(sets, func(other []int32) bool { return slices.Equal(other, set) })
}

func sameSets(a, b [][]int32) bool { return slices.EqualFunc(a, b, slices.Equal) }

// checkPath checks, edge by edge, that a path leads from x to y, and returns it
// as the oracles take it.
func (m model) checkPath(t *testing.T, path *causal.Path, x, y []int32) causaltest.Path {
	t.Helper()
	last := len(path.Nodes) - 1
	if len(path.Edges) != last || !slices.Contains(x, path.Nodes[0]) || !slices.Contains(y, path.Nodes[last]) ||
		meets(path.Nodes[1:], x) || meets(path.Nodes[:last], y) {
		t.Fatalf("%+v: %+v is no proper path from %v to %v", m, path, x, y)
	}
	edges := lists.Map(path.Edges, graph.EdgeMark.String)
	for i, edge := range edges {
		if !m.Has(path.Nodes[i], edge, path.Nodes[i+1]) || slices.Contains(path.Nodes[i+1:], path.Nodes[i]) {
			t.Fatalf("%+v: step %d of %+v is no edge, or repeats a node", m, i, path)
		}
	}
	return causaltest.Path{Nodes: path.Nodes, Edges: edges}
}

// checkOpenPath also checks that z leaves the path open, for the reasons given.
func (m model) checkOpenPath(t *testing.T, path *causal.Path, x, y, z []int32) {
	t.Helper()
	plain, colliders := m.checkPath(t, path, x, y), path.Colliders
	if !m.Open(plain, z) {
		t.Fatalf("%+v: %v blocks %+v", m, z, path)
	}
	for i, v := range path.Nodes {
		if !plain.Collider(i) {
			continue
		}
		if len(colliders) == 0 || colliders[0].Node != v || !slices.Contains(z, colliders[0].OpenedBy) ||
			!slices.Contains(m.Descendants(v), colliders[0].OpenedBy) {
			t.Fatalf("%+v: %+v does not say what in %v opens %d", m, path, z, v)
		}
		colliders = colliders[1:]
	}
	if len(colliders) > 0 {
		t.Fatalf("%+v: %+v lists too many colliders", m, path)
	}
}
