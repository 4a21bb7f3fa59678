// Package causaltest holds the oracles that the engines are tested against, and
// random questions for them. It is plain on purpose, and shares no code with
// what it checks. Start with [Graph.SeparatedNodes]; paths.go has the textbook
// definition against which that is tested in turn.
package causaltest

import (
	"math/rand/v2"
	"slices"

	"collider/internal/causal/synth"
	"collider/internal/graph"
)

// Graph is a DAG on the nodes 0 to Nodes-1, with edges a -> b and a <-> b.
type Graph struct {
	Nodes                int
	Directed, Bidirected []graph.Arc
}

// Random returns a graph with each possible -> edge with probability p, and each
// possible <-> edge with probability hidden. A pair may have both.
func Random(random *rand.Rand, nodes int, p, hidden float64) Graph {
	g := Graph{Nodes: nodes}
	order := random.Perm(nodes)
	for i, from := range order {
		for _, to := range order[i+1:] {
			arc := graph.Arc{From: int32(from), To: int32(to)}
			if random.Float64() < p {
				g.Directed = append(g.Directed, arc)
			}
			if random.Float64() < hidden {
				g.Bidirected = append(g.Bidirected, arc)
			}
		}
	}
	return g
}

// Chain returns the path 0 -> 1 -> ... -> nodes-1, which is as deep as a DAG can be.
func Chain(nodes int) synth.DAG {
	dag := synth.DAG{Nodes: nodes}
	for v := range int32(nodes - 1) {
		dag.Arcs = append(dag.Arcs, graph.Arc{From: v, To: v + 1})
	}
	return dag
}

// Draw returns disjoint random sets of nodes of these sizes, each sorted. Where
// the nodes run out, the last sets are smaller.
func Draw(random *rand.Rand, nodes int, sizes ...int) [][]int32 {
	left := random.Perm(nodes)
	sets := make([][]int32, len(sizes))
	for i, size := range sizes {
		sets[i] = make([]int32, min(size, len(left)))
		for j := range sets[i] {
			sets[i][j] = int32(left[j])
		}
		left = left[len(sets[i]):]
		slices.Sort(sets[i])
	}
	return sets
}

// SeparatedNodes returns, sorted and never nil, the nodes outside x and z that z
// d-separates from x. It is Shachter's Bayes-Ball, with a node of its own for
// each hidden cause.
func (g Graph) SeparatedNodes(x, z []int32) []int32 {
	parents, children := g.relatives()
	type ball struct {
		node      int32
		fromChild bool
	}
	var schedule []ball
	send := func(nodes []int32, fromChild bool) {
		for _, node := range nodes {
			schedule = append(schedule, ball{node, fromChild})
		}
	}
	inZ := make([]bool, len(parents))
	for _, v := range z {
		inZ[v] = true
	}
	visited := map[ball]bool{}
	send(x, true)
	for ; len(schedule) > 0; schedule = schedule[1:] {
		b := schedule[0]
		if visited[b] {
			continue
		}
		visited[b] = true
		if !inZ[b.node] {
			send(children[b.node], false)
		}
		if b.fromChild != inZ[b.node] {
			send(parents[b.node], true)
		}
	}
	separated := []int32{}
	for v := range int32(g.Nodes) {
		if !inZ[v] && !visited[ball{v, true}] && !visited[ball{v, false}] {
			separated = append(separated, v)
		}
	}
	return separated
}

// Separated reports whether z d-separates x from y.
func (g Graph) Separated(x, y, z []int32) bool {
	separated := g.SeparatedNodes(x, z)
	return !slices.ContainsFunc(y, func(v int32) bool { return !slices.Contains(separated, v) })
}

// relatives lists parents and children. Hidden causes are numbered from Nodes.
func (g Graph) relatives() (parents, children [][]int32) {
	arcs := slices.Clone(g.Directed)
	for i, arc := range g.Bidirected {
		hidden := int32(g.Nodes + i)
		arcs = append(arcs, graph.Arc{From: hidden, To: arc.From}, graph.Arc{From: hidden, To: arc.To})
	}
	parents = make([][]int32, g.Nodes+len(g.Bidirected))
	children = make([][]int32, len(parents))
	for _, arc := range arcs {
		parents[arc.To] = append(parents[arc.To], arc.From)
		children[arc.From] = append(children[arc.From], arc.To)
	}
	return parents, children
}
