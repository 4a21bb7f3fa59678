package causal

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/graph"
)

// extend returns a member of a mixed graph, in which o-> is an arrow and each o-o has a direction that
// makes no cycle and no new collider. The error is a *Flaw if there is no such direction.
func (g *mixedGraph) extend(ctx context.Context) (*DAG, error) {
	all := make([]int32, g.size())
	for v := range all {
		all[v] = int32(v)
	}
	turn, stuck := g.eliminate(ctx, all)
	if len(stuck) > 0 {
		flaw := g.flawAmong(ctx, stuck)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		return nil, flaw
	}
	directed := make([]graph.Arc, 0, len(g.halves)/2)
	var bidirected []graph.Arc
	for v, half := range g.each() {
		switch {
		case turn[v] < turn[half.to]:
		case half.mark == graph.Bidirected:
			bidirected = append(bidirected, graph.Arc{From: v, To: half.to})
		default:
			directed = append(directed, graph.Arc{From: v, To: half.to})
		}
	}
	return New(g.size(), directed, bidirected, Marks{}), nil
}

// eliminate is Dor and Tarsi's algorithm (1992) on the part of a graph among some nodes. Again and again
// it removes a node that can be a sink: one that points at no other, and whose o-o neighbours are adjacent
// to all its other neighbours. It returns the turn of each node, and those that are left.
//
// A pair of neighbours that has passed is not tested again, so it takes O(nodes³) at worst, and
// about O(edges + triangles) where the nodes at fault are found early, as they mostly are.
func (g *mixedGraph) eliminate(ctx context.Context, nodes []int32) (turn, stuck []int32) {
	present, queued := make(nodeSet, g.size()), make(nodeSet, g.size())
	present.add(nodes)
	children := make([]int32, g.size())
	var queue []int32
	for _, v := range nodes {
		for _, half := range g.at(v) {
			if present[half.to] && half.mark.Reversed().PointsBack() {
				children[v]++
			}
		}
		if children[v] == 0 {
			queued[v], queue = true, append(queue, v)
		}
	}
	turn = make([]int32, g.size())
	tested := make([]pairCursor, g.size())
	for removed := int32(0); len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		v := queue[0]
		queued[v] = false
		if !g.canBeSink(v, present, &tested[v]) {
			continue
		}
		present[v], turn[v] = false, removed
		removed++
		for _, half := range g.at(v) {
			if half.mark.PointsBack() {
				children[half.to]--
			}
			if w := half.to; present[w] && !queued[w] && children[w] == 0 {
				queued[w], queue = true, append(queue, w)
			}
		}
	}
	return turn, present.among(nodes)
}

// pairCursor is a pair of a node's edges: the place of one, and how far on the other lies.
type pairCursor struct{ first, offset int32 }

// canBeSink tests the pairs of neighbours from the cursor on, and leaves it at the first that fails.
func (g *mixedGraph) canBeSink(v int32, present nodeSet, cursor *pairCursor) bool {
	row := g.at(v)
	for ; int(cursor.first) < len(row); *cursor = (pairCursor{cursor.first + 1, 0}) {
		half := row[cursor.first]
		if half.mark != graph.Circles || !present[half.to] {
			continue
		}
		for ; int(cursor.offset) < len(row); cursor.offset++ {
			if other := row[int(cursor.first+cursor.offset)%len(row)].to; present[other] && g.apart(half.to, other) {
				return false
			}
		}
	}
	return true
}

// flawAmong narrows the nodes that eliminate has left down to a few that have no member by themselves. A
// member of a graph gives one of every part, so it tries to do without ever smaller shares of the nodes.
func (g *mixedGraph) flawAmong(ctx context.Context, stuck []int32) *Flaw {
	// maxShares ends the search for a flaw that needs far more nodes than a message shows.
	const maxShares = 64
	for size := len(stuck) / 2; size > 0 && len(stuck)/size <= maxShares; size /= 2 {
		for share := range slices.Chunk(slices.Clone(stuck), size) {
			rest := graph.NewSet(g.size(), share...).Absent(stuck)
			if _, left := g.eliminate(ctx, rest); len(left) > 0 {
				stuck = left
			}
		}
	}
	atFault := graph.NewSet(g.size(), stuck...)
	edges := g.edges(func(from int32, half halfEdge) bool { return atFault.Has(from) && atFault.Has(half.to) })
	return cmp.Or(g.cycleAmong(edges), newFlaw(noDirections, edges...))
}

// cycleAmong returns the flaw of a cycle of arrows among some edges, or nil.
func (g *mixedGraph) cycleAmong(edges []Edge) *Flaw {
	var arrows []graph.Arc
	for _, edge := range edges {
		if edge.Mark == graph.Arrow {
			arrows = append(arrows, graph.Arc{From: edge.From, To: edge.To})
		}
	}
	var cycle []Edge
	for nodes := graph.NewAdjacency(g.size(), arrows).Cycle(); len(nodes) > 1; nodes = nodes[1:] {
		cycle = append(cycle, Edge{nodes[0], nodes[1], graph.Arrow})
	}
	if cycle == nil {
		return nil
	}
	return newFlaw(directedCycle, cycle...)
}
