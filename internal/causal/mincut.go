package causal

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// smallestCut returns a cut with the fewest nodes, given that a cut exists. By
// Menger's theorem it is a minimum cut of a flow network. There each node is an arc from
// its entrance to its exit, of capacity 1 if it may be cut. Each family has one more
// point, which joins all its members in place of a clique.
func (m *moralGraph) smallestCut(ctx context.Context, x, y []int32) ([]int32, error) {
	const entrance, exit, family, pointsPerNode = 0, 1, 2, 3
	point := func(v, which int32) int32 { return pointsPerNode*v + which }
	// The source and the sink are numbered after the points of the last node.
	net := network{source: point(int32(m.size()), 0), sink: point(int32(m.size()), 1)}
	given := m.setOf(m.given)
	for v := range int32(m.size()) {
		if !m.ancestral[v] {
			continue
		}
		for _, member := range append([]int32{v}, m.parents(v)...) {
			net.add(point(member, exit), point(v, family), unbounded)
			net.add(point(v, family), point(member, entrance), unbounded)
		}
		switch {
		case given[v]:
			// It has no arc, since nothing passes it.
		case m.uncuttable[v]:
			net.add(point(v, entrance), point(v, exit), unbounded)
		default:
			net.add(point(v, entrance), point(v, exit), 1)
		}
	}
	for _, v := range x {
		net.add(net.source, point(v, exit), unbounded)
	}
	for _, v := range y {
		net.add(point(v, entrance), net.sink, unbounded)
	}
	if err := net.maximizeFlow(ctx); err != nil {
		return nil, err
	}
	return m.where(func(v int32) bool {
		return !given[v] && net.level[point(v, entrance)] != none && net.level[point(v, exit)] == none
	}), nil
}

const unbounded = math.MaxInt32

// network is a flow network whose last point is the sink. Arc i^1 is the
// reverse of arc i.
type network struct {
	source, sink int32
	// tails pairs the point that each arc leaves with the arc's number.
	tails []graph.Arc
	// residual is the capacity that each arc has left.
	residual []int32

	// leaving lists the numbers of the arcs that leave each point.
	leaving graph.Adjacency
	// level is the distance from the source over arcs with residual capacity, or none.
	level []int32
}

func (n *network) add(from, to, capacity int32) {
	arc := int32(len(n.residual))
	n.tails = append(n.tails, graph.Arc{From: from, To: arc}, graph.Arc{From: to, To: arc + 1})
	n.residual = append(n.residual, capacity, 0)
}

func (n *network) head(arc int32) int32 { return n.tails[arc^1].From }

// maximizeFlow sends a maximum flow, by Dinic's algorithm. The points that then have
// a level are the source's side of a minimum cut.
func (n *network) maximizeFlow(ctx context.Context) error {
	n.leaving = graph.NewAdjacency(int(n.sink)+1, n.tails)
	for n.assignLevels(); n.level[n.sink] != none; n.assignLevels() {
		next := slices.Clone(n.leaving.Offsets)
		for n.augment(next) {
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// assignLevels sets the levels by a breadth-first search.
func (n *network) assignLevels() {
	n.level = slices.Repeat([]int32{none}, n.leaving.Len())
	n.level[n.source] = 0
	for queue := []int32{n.source}; len(queue) > 0; queue = queue[1:] {
		for _, arc := range n.leaving.Of(queue[0]) {
			if head := n.head(arc); n.residual[arc] > 0 && n.level[head] == none {
				n.level[head] = n.level[queue[0]] + 1
				queue = append(queue, head)
			}
		}
	}
}

// augment sends one unit from the source to the sink, along arcs that each lead to the
// next level, and reports whether it could. next holds, for each point, the first of its
// arcs that has not led to a dead end.
func (n *network) augment(next []uint32) bool {
	var route []int32
	for at := n.source; at != n.sink; {
		if next[at] == n.leaving.Offsets[at+1] {
			if at == n.source {
				return false
			}
			at = n.tails[route[len(route)-1]].From
			route = route[:len(route)-1]
			next[at]++
		} else if arc := n.leaving.Targets[next[at]]; n.residual[arc] > 0 && n.level[n.head(arc)] == n.level[at]+1 {
			at = n.head(arc)
			route = append(route, arc)
		} else {
			next[at]++
		}
	}
	for _, arc := range route {
		n.residual[arc]--
		n.residual[arc^1]++
	}
	return true
}
