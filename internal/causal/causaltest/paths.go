package causaltest

import (
	"slices"

	"collider/internal/graph"
)

// Path is a path with no node twice. Edges[i] is "->", "<-" or "<->", and joins
// Nodes[i] to Nodes[i+1].
type Path struct {
	Nodes []int32
	Edges []string
}

// Paths returns every path from a node of x to a node of y that meets x only at
// its start. There are exponentially many: it is for graphs of a few nodes.
func (g Graph) Paths(x, y []int32) []Path {
	var paths []Path
	var extend func(Path)
	extend = func(p Path) {
		last := p.Nodes[len(p.Nodes)-1]
		if slices.Contains(y, last) {
			paths = append(paths, p)
		}
		for next := range int32(g.Nodes) {
			for _, edge := range []string{"->", "<-", "<->"} {
				if g.Has(last, edge, next) && !slices.Contains(p.Nodes, next) && !slices.Contains(x, next) {
					extend(Path{append(slices.Clone(p.Nodes), next), append(slices.Clone(p.Edges), edge)})
				}
			}
		}
	}
	for _, start := range x {
		extend(Path{Nodes: []int32{start}})
	}
	return paths
}

// Has reports whether the graph has the edge a -> b, a <- b or a <-> b.
func (g Graph) Has(a int32, edge string, b int32) bool {
	forth, back := graph.Arc{From: a, To: b}, graph.Arc{From: b, To: a}
	switch edge {
	case "->":
		return slices.Contains(g.Directed, forth)
	case "<-":
		return slices.Contains(g.Directed, back)
	default:
		return edge == "<->" && (slices.Contains(g.Bidirected, forth) || slices.Contains(g.Bidirected, back))
	}
}

// Descendants returns these nodes and all that a directed path leads to from them.
func (g Graph) Descendants(nodes ...int32) []int32 {
	found := slices.Clone(nodes)
	for i := 0; i < len(found); i++ {
		for _, arc := range g.Directed {
			if arc.From == found[i] && !slices.Contains(found, arc.To) {
				found = append(found, arc.To)
			}
		}
	}
	return found
}

// Collider reports whether both edges at Nodes[i] point into it.
func (p Path) Collider(i int) bool {
	return 0 < i && i < len(p.Edges) && p.Edges[i-1] != "<-" && p.Edges[i] != "->"
}

// Open is the textbook definition: every collider on the path has a descendant
// in z, and no other node on it is in z.
func (g Graph) Open(p Path, z []int32) bool {
	inZ := func(v int32) bool { return slices.Contains(z, v) }
	for i, v := range p.Nodes {
		if p.Collider(i) && !slices.ContainsFunc(g.Descendants(v), inZ) || !p.Collider(i) && inZ(v) {
			return false
		}
	}
	return true
}
