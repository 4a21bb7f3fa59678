package causaltest

import (
	"math/rand/v2"
	"slices"

	"collider/internal/graph"
)

// Diagram is a diagram of some class, together with all its members.
type Diagram struct {
	Class graph.Class
	Nodes int
	// Marks has each edge from both its nodes.
	Marks map[graph.Arc]graph.EdgeMark
	// Members are DAGs, or MAGs for a MAG or PAG.
	Members []Graph
}

// RandomDiagram returns a PDAG, MAG or PAG, with as many nodes. With knowledge, some members of a
// PDAG or PAG are ruled out. It tries every way to mark the edges, so it is for a few nodes only.
func RandomDiagram(random *rand.Rand, class graph.Class, nodes int, knowledge bool) Diagram {
	const maxEdges = 8
	for {
		g := Random(random, nodes, (1.5+2*random.Float64())/float64(nodes), 0)
		if class != graph.PDAG {
			g = Random(random, nodes, (1+2*random.Float64())/float64(nodes), 0.3*random.Float64()).MAG(nil, nil)
		}
		if len(g.Directed)+len(g.Bidirected) > maxEdges {
			continue
		}
		members := []Graph{g}
		if class != graph.MAG {
			members = g.Equivalents(class == graph.PAG)
		}
		for _, arc := range g.Directed {
			if knowledge && random.IntN(4) == 0 {
				members = slices.DeleteFunc(members, func(member Graph) bool { return !member.Has(arc.From, "->", arc.To) })
			}
		}
		return Summarize(class, members)
	}
}

// Summarize returns the diagram with the marks on which some graphs with the same adjacencies agree.
func Summarize(class graph.Class, members []Graph) Diagram {
	d := Diagram{Class: class, Nodes: members[0].Nodes, Marks: map[graph.Arc]graph.EdgeMark{}, Members: members}
	for pair, mark := range members[0].marks() {
		for _, member := range members {
			other := member.marks()[pair]
			if other.From != mark.From {
				mark.From = graph.Circle
			}
			if other.To != mark.To {
				mark.To = graph.Circle
			}
		}
		if class == graph.PDAG && mark == graph.Circles {
			mark = graph.Line
		}
		d.Marks[pair] = mark
	}
	return d
}

func (g Graph) marks() map[graph.Arc]graph.EdgeMark {
	marks := map[graph.Arc]graph.EdgeMark{}
	for mark, arcs := range map[graph.EdgeMark][]graph.Arc{graph.Arrow: g.Directed, graph.Bidirected: g.Bidirected} {
		for _, arc := range arcs {
			marks[arc], marks[graph.Arc{From: arc.To, To: arc.From}] = mark, mark.Reversed()
		}
	}
	return marks
}

// Equivalents returns the DAGs, or with ancestral the MAGs, that have the graph's adjacencies and separations.
func (g Graph) Equivalents(ancestral bool) []Graph {
	colliders, separations := g.UnshieldedColliders(), g.separations()
	return slices.DeleteFunc(Markings(g.Nodes, slices.Concat(g.Directed, g.Bidirected), ancestral), func(other Graph) bool {
		return !slices.Equal(other.UnshieldedColliders(), colliders) ||
			ancestral && !slices.EqualFunc(other.separations(), separations, slices.Equal)
	})
}

// Markings returns the DAGs, or with ancestral the ancestral graphs, that have an edge for each pair.
func Markings(nodes int, pairs []graph.Arc, ancestral bool) []Graph {
	graphs := []Graph{{Nodes: nodes}}
	for _, pair := range pairs {
		var longer []Graph
		for _, g := range graphs {
			for _, arc := range []graph.Arc{pair, {From: pair.To, To: pair.From}} {
				longer = append(longer, Graph{nodes, append(slices.Clip(g.Directed), arc), g.Bidirected})
			}
			if ancestral {
				longer = append(longer, Graph{nodes, g.Directed, append(slices.Clip(g.Bidirected), pair)})
			}
		}
		graphs = slices.DeleteFunc(longer, func(g Graph) bool {
			return slices.ContainsFunc(g.Directed, func(arc graph.Arc) bool { return g.causes(arc.To, arc.From) }) ||
				slices.ContainsFunc(g.Bidirected, func(arc graph.Arc) bool { return g.causes(arc.To, arc.From) || g.causes(arc.From, arc.To) })
		})
	}
	return graphs
}

func (g Graph) causes(a int32, effects ...int32) bool {
	descendants := g.Descendants(a)
	return slices.ContainsFunc(effects, func(b int32) bool { return slices.Contains(descendants, b) })
}

// UnshieldedColliders returns, in order, each a *-> b <-* c where a is lower than c and not adjacent to it.
func (g Graph) UnshieldedColliders() (colliders [][3]int32) {
	into := func(a, b int32) bool { return g.Has(a, "->", b) || g.Has(a, "<->", b) }
	for b := range int32(g.Nodes) {
		for c := range int32(g.Nodes) {
			for a := int32(0); a < c && into(c, b); a++ {
				if into(a, b) && !into(a, c) && !into(c, a) {
					colliders = append(colliders, [3]int32{a, b, c})
				}
			}
		}
	}
	return colliders
}

// separations lists what each set separates from each node.
func (g Graph) separations() (all [][]int32) {
	for x := range int32(g.Nodes) {
		for _, z := range Subsets(g.NodesExcept([]int32{x})) {
			all = append(all, g.SeparatedNodes([]int32{x}, z))
		}
	}
	return all
}

// MAG is the definition: nodes that are neither latent nor selected are adjacent unless a set of such nodes separates
// them, together with the selected ones. An edge that would have two tails is in Directed in both directions.
func (g Graph) MAG(latent, selected []int32) Graph {
	mag := Graph{Nodes: g.Nodes}
	observed := g.NodesExcept(latent, selected)
	for i, a := range observed {
		for _, b := range observed[i+1:] {
			separates := func(z []int32) bool { return g.Separated([]int32{a}, []int32{b}, slices.Concat(z, selected)) }
			if slices.ContainsFunc(Subsets(g.NodesExcept(latent, selected, []int32{a, b})), separates) {
				continue
			}
			before := len(mag.Directed)
			for _, arc := range []graph.Arc{{From: a, To: b}, {From: b, To: a}} {
				if g.causes(arc.From, append([]int32{arc.To}, selected...)...) {
					mag.Directed = append(mag.Directed, arc)
				}
			}
			if len(mag.Directed) == before {
				mag.Bidirected = append(mag.Bidirected, graph.Arc{From: a, To: b})
			}
		}
	}
	return mag
}

// NodesExcept returns, never nil, the nodes that are in none of the sets.
func (g Graph) NodesExcept(sets ...[]int32) []int32 {
	nodes := []int32{}
	for v := range int32(g.Nodes) {
		if !slices.Contains(slices.Concat(sets...), v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// Subsets returns all subsets of some nodes, none of them nil.
func Subsets(nodes []int32) [][]int32 {
	subsets := [][]int32{{}}
	for _, v := range nodes {
		for _, subset := range subsets {
			subsets = append(subsets, append(slices.Clip(subset), v))
		}
	}
	return subsets
}
