package causal

import (
	"cmp"
	"iter"
	"slices"

	"collider/internal/graph"
)

// mixedGraph has at most one edge between two nodes, with a mark at each end that the orientation
// rules can change. A circle is an end that is not known, so a PDAG's -- is kept as o-o.
type mixedGraph struct {
	class graph.Class
	edgeRows
}

// edgeRows lists each edge at both its nodes.
type edgeRows struct {
	// The edges of v are halves[offsets[v]:offsets[v+1]], sorted by their other nodes.
	offsets []uint32
	halves  []halfEdge
}

// halfEdge is an edge as it reads from one of its nodes.
type halfEdge struct {
	to   int32
	mark graph.EdgeMark
}

var marksOfClass = map[graph.Class][]graph.EdgeMark{
	graph.PDAG: {graph.Arrow, graph.Line},
	graph.MAG:  {graph.Arrow, graph.Bidirected},
	graph.PAG:  {graph.Arrow, graph.Bidirected, graph.CircleArrow, graph.Circles},
}

// newMixedGraph returns a *Flaw for an edge that a PDAG, MAG or PAG cannot have.
func newMixedGraph(class graph.Class, nodes int, edges []Edge) (*mixedGraph, error) {
	allowed := marksOfClass[class]
	for _, edge := range edges {
		switch {
		case edge.From == edge.To:
			return nil, newFlaw(loop, edge)
		case slices.Contains(allowed, edge.Mark):
		case edge.Mark == graph.Line:
			return nil, newFlaw(selectionMark, edge)
		default:
			return nil, newFlaw(foreignMark, edge)
		}
	}
	g := &mixedGraph{class, rowsOf(nodes, edges)}
	for i, half := range g.halves {
		if half.mark == graph.Line {
			g.halves[i].mark = graph.Circles
		}
	}
	for v := range int32(nodes) {
		row := g.at(v)
		for i := 1; i < len(row); i++ {
			if row[i-1].to == row[i].to {
				return nil, newFlaw(parallelEdges, g.edge(v, row[i-1]), g.edge(v, row[i]))
			}
		}
	}
	return g, nil
}

// rowsOf counts a repeated edge once.
func rowsOf(nodes int, edges []Edge) edgeRows {
	offsets, halves := graph.CompressRows(nodes, func(rows *graph.RowBuilder[halfEdge]) {
		for _, edge := range edges {
			rows.Add(edge.From, halfEdge{edge.To, edge.Mark})
			rows.Add(edge.To, halfEdge{edge.From, edge.Mark.Reversed()})
		}
	})
	kept := halves[:0]
	for v := range nodes {
		row := halves[offsets[v]:offsets[v+1]]
		slices.SortFunc(row, func(a, b halfEdge) int {
			if a.to != b.to {
				return int(a.to - b.to)
			}
			return cmp.Or(cmp.Compare(a.mark.From, b.mark.From), cmp.Compare(a.mark.To, b.mark.To))
		})
		offsets[v] = uint32(len(kept))
		kept = append(kept, slices.Compact(row)...)
	}
	offsets[nodes] = uint32(len(kept))
	return edgeRows{offsets, kept}
}

func (r *edgeRows) at(v int32) []halfEdge { return r.halves[r.offsets[v]:r.offsets[v+1]] }

func (g *mixedGraph) size() int { return len(g.offsets) - 1 }

func (g *mixedGraph) bytes() int64 { return 4*int64(len(g.offsets)) + 8*int64(cap(g.halves)) }

func (g *mixedGraph) clone() *mixedGraph {
	return &mixedGraph{g.class, edgeRows{g.offsets, slices.Clone(g.halves)}}
}

// between returns the edge from a to b, or nil, in O(log degree).
func (g *mixedGraph) between(a, b int32) *halfEdge {
	row := g.at(a)
	if i, found := slices.BinarySearchFunc(row, b, func(half halfEdge, b int32) int { return int(half.to - b) }); found {
		return &row[i]
	}
	return nil
}

// apart reports whether two nodes are distinct and have no edge.
func (g *mixedGraph) apart(a, b int32) bool { return a != b && g.between(a, b) == nil }

func (g *mixedGraph) has(a int32, mark graph.EdgeMark, b int32) bool {
	half := g.between(a, b)
	return half != nil && half.mark == mark
}

// set changes the mark of an edge that exists.
func (g *mixedGraph) set(a int32, mark graph.EdgeMark, b int32) {
	g.between(a, b).mark, g.between(b, a).mark = mark, mark.Reversed()
}

// each yields every edge from both its nodes. The marks may be changed meanwhile.
func (g *mixedGraph) each() iter.Seq2[int32, *halfEdge] {
	return func(yield func(int32, *halfEdge) bool) {
		for v := range int32(g.size()) {
			for i := g.offsets[v]; i < g.offsets[v+1]; i++ {
				if !yield(v, &g.halves[i]) {
					return
				}
			}
		}
	}
}

// spelled returns a mark as the graph's class writes it.
func (g *mixedGraph) spelled(mark graph.EdgeMark) graph.EdgeMark {
	if g.class == graph.PDAG && mark == graph.Circles {
		return graph.Line
	}
	return mark
}

// edge returns an edge as an answer has it.
func (g *mixedGraph) edge(from int32, half halfEdge) Edge {
	return Edge{from, half.to, g.spelled(half.mark)}.normal()
}

// edges returns each edge once that passes a test, which gets it from its lower node.
func (g *mixedGraph) edges(test func(from int32, half halfEdge) bool) (edges []Edge) {
	for v, half := range g.each() {
		if v < half.to && test(v, *half) {
			edges = append(edges, g.edge(v, *half))
		}
	}
	return edges
}

func (g *mixedGraph) allEdges() []Edge { return g.edges(func(int32, halfEdge) bool { return true }) }

// changedFrom returns the edges whose marks differ in another graph with the same adjacencies.
func (g *mixedGraph) changedFrom(other *mixedGraph) []Edge {
	return g.edges(func(from int32, half halfEdge) bool { return !other.has(from, half.mark, half.to) })
}

// neighbours returns the nodes to which an edge with this mark leads from v.
func (g *mixedGraph) neighbours(v int32, mark graph.EdgeMark) (nodes []int32) {
	for _, half := range g.at(v) {
		if half.mark == mark {
			nodes = append(nodes, half.to)
		}
	}
	return nodes
}

func (g *mixedGraph) parents(v int32) []int32 { return g.neighbours(v, graph.Arrow.Reversed()) }

// visible reports whether an arrow of a MAG or PAG rules out a hidden cause of its two nodes. That takes a
// node that is apart from b and has an arrowhead at a, or at a parent of b that a chain of <-> through such
// parents joins to a (Zhang, "Causal reasoning with ancestral graphs", 2008).
func (g *mixedGraph) visible(a, b int32) bool {
	seen := map[int32]bool{a: true}
	for queue := []int32{a}; len(queue) > 0; queue = queue[1:] {
		for _, half := range g.at(queue[0]) {
			switch {
			case half.mark.From != graph.Arrowhead:
			case g.apart(half.to, b):
				return true
			case half.mark == graph.Bidirected && !seen[half.to] && g.has(half.to, graph.Arrow, b):
				seen[half.to] = true
				queue = append(queue, half.to)
			}
		}
	}
	return false
}
