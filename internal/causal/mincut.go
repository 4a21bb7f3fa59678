package causal

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// smallestCut returns a cut with the fewest nodes, given that a cut exists. By
// Menger's theorem it is a minimum cut of a network in which each node is an arc
// from its entrance to its exit, of capacity 1 where it may be cut.
func (m *moral) smallestCut(ctx context.Context, x, y []int32) ([]int32, error) {
	const entrance, exit, family, pointsPerNode = 0, 1, 2, 3
	point := func(v, which int32) int32 { return pointsPerNode*v + which }
	source := point(int32(m.size()), 0)
	net := network{source: source, sink: source + 1}
	given := m.setOf(m.given)
	for v := range int32(m.size()) {
		if !m.within[v] {
			continue
		}
		for _, member := range append([]int32{v}, m.parents(v)...) {
			net.add(point(member, exit), point(v, family), unbounded)
			net.add(point(v, family), point(member, entrance), unbounded)
		}
		switch {
		case given[v]:
		case m.fixed[v]:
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
	if err := net.saturate(ctx); err != nil {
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
	spare []int32

	leaving graph.Adjacency
	// level is the distance from the source over arcs with spare capacity, or none.
	level []int32
}

func (n *network) add(from, to, capacity int32) {
	arc := int32(len(n.spare))
	n.tails = append(n.tails, graph.Arc{From: from, To: arc}, graph.Arc{From: to, To: arc + 1})
	n.spare = append(n.spare, capacity, 0)
}

func (n *network) head(arc int32) int32 { return n.tails[arc^1].From }

// saturate sends a maximum flow, by Dinic's algorithm. The points that then have
// a level are the source's side of a minimum cut.
func (n *network) saturate(ctx context.Context) error {
	n.leaving = graph.NewAdjacency(int(n.sink)+1, n.tails)
	for n.layer(); n.level[n.sink] != none; n.layer() {
		next := slices.Clone(n.leaving.Offsets)
		for n.augment(next) {
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *network) layer() {
	n.level = slices.Repeat([]int32{none}, n.leaving.Len())
	n.level[n.source] = 0
	for queue := []int32{n.source}; len(queue) > 0; queue = queue[1:] {
		for _, arc := range n.leaving.Of(queue[0]) {
			if head := n.head(arc); n.spare[arc] > 0 && n.level[head] == none {
				n.level[head], queue = n.level[queue[0]]+1, append(queue, head)
			}
		}
	}
}

// augment sends one unit down the levels, if it can. next holds, for each
// point, the first of its arcs that has not led to a dead end.
func (n *network) augment(next []uint32) bool {
	var route []int32
	for at := n.source; at != n.sink; {
		if next[at] == n.leaving.Offsets[at+1] {
			if at == n.source {
				return false
			}
			at, route = n.tails[route[len(route)-1]].From, route[:len(route)-1]
			next[at]++
		} else if arc := n.leaving.Targets[next[at]]; n.spare[arc] > 0 && n.level[n.head(arc)] == n.level[at]+1 {
			at, route = n.head(arc), append(route, arc)
		} else {
			next[at]++
		}
	}
	for _, arc := range route {
		n.spare[arc]--
		n.spare[arc^1]++
	}
	return true
}
