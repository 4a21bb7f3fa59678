package causal

import (
	"slices"

	"collider/internal/graph"
)

// Path is an open path, with no node twice. Edges[i] reads from Nodes[i] to Nodes[i+1].
type Path struct {
	Nodes     []int32
	Edges     []graph.EdgeMark
	Colliders []Collider
}

// Collider is a node that both its edges on a path point into. OpenedBy is the
// nearest conditioned node among itself and its descendants.
type Collider struct {
	Node, OpenedBy int32
}

// NonColliders returns the nodes between the ends that would block the path if
// they were conditioned on.
func (p *Path) NonColliders() (nodes []int32) {
	for i := 1; i < len(p.Edges); i++ {
		if !collide(p.Edges[i-1], p.Edges[i]) {
			nodes = append(nodes, p.Nodes[i])
		}
	}
	return nodes
}

// collide reports whether two edges in a row both point into the node between them.
func collide(in, out graph.EdgeMark) bool {
	return in.To == graph.Arrowhead && out.From == graph.Arrowhead
}

// withColliders fills in the colliders.
func (p *Path) withColliders(openers []opener) *Path {
	for i := 1; i < len(p.Edges); i++ {
		if v := p.Nodes[i]; collide(p.Edges[i-1], p.Edges[i]) {
			p.Colliders = append(p.Colliders, Collider{v, openers[v].node})
		}
	}
	return p
}

// none stands for a missing node, place or level.
const none = -1

// opener is the nearest conditioned node among a node and its descendants.
type opener struct {
	node int32
	// chain counts the nodes from the one to the other: 1 for a conditioned node, and 0 if there is no opener.
	chain int32
}

func (d *DAG) openers(parents func(int32) []int32, z []int32) []opener {
	openers := make([]opener, d.size())
	for _, v := range z {
		openers[v] = opener{v, 1}
	}
	for queue := slices.Clone(z); len(queue) > 0; queue = queue[1:] {
		for _, parent := range parents(queue[0]) {
			if openers[parent].chain == 0 {
				openers[parent] = opener{openers[queue[0]].node, openers[queue[0]].chain + 1}
				queue = append(queue, parent)
			}
		}
	}
	return openers
}

// OpenPath returns a shortest path from x to y that z leaves open, or nil when there is
// none. It takes O(nodes + edges).
//
// It searches the walks whose colliders are ancestors of z. Cutting a loop out of such a walk leaves
// it open, so a shortest one has no node twice. Of those it takes one whose colliders are nearest to z,
// which is open in every equivalent graph too (Zhang, "Causal reasoning with ancestral graphs", 2008).
func (d *DAG) OpenPath(x, y, z []int32) *Path {
	s := walkSearch{DAG: d, openers: d.openers(d.parents, z), place: make([]int32, 2*d.size())}
	inY := d.setOf(y)
	for _, v := range x {
		s.arrive(arrival{node: v, previous: none})
	}
	for start := 0; start < len(s.arrivals); start = s.level {
		s.level = len(s.arrivals)
		best := none
		for i := start; i < s.level; i++ {
			if inY[s.arrivals[i].node] && (best == none || s.arrivals[i].cost < s.arrivals[best].cost) {
				best = i
			}
		}
		if best != none {
			return s.retrace(int32(best))
		}
		for i := start; i < s.level; i++ {
			s.leave(int32(i))
		}
	}
	return nil
}

// walkSearch is the breadth-first search of OpenPath.
type walkSearch struct {
	*DAG
	openers  []opener
	arrivals []arrival
	// level is where the arrivals of the longest walks so far begin.
	level int
	// place has 1 + the index of the arrival at each node, without and with an arrowhead.
	place []int32
}

// arrival is the end of a walk.
type arrival struct {
	node, previous int32
	mark           graph.EdgeMark
	// cost is the sum of the distances from the colliders to z, times perCollider, plus the number of <-> edges.
	cost int64
}

// perCollider makes the <-> edges count only between walks that are otherwise equal.
const perCollider = 1 << 24

func (s *walkSearch) arrive(a arrival) {
	switch place := &s.place[2*a.node+int32(a.mark.To)]; {
	case *place == 0:
		s.arrivals = append(s.arrivals, a)
		*place = int32(len(s.arrivals))
	case int(*place) > s.level && a.cost < s.arrivals[*place-1].cost:
		s.arrivals[*place-1] = a
	}
}

// leave extends a walk by each edge that leaves it open. It passes a hidden node at once.
func (s *walkSearch) leave(index int32) {
	at := s.arrivals[index]
	chain := s.openers[at.node].chain
	if collider := at.mark.To == graph.Arrowhead; collider && chain > 0 || !collider && chain != 1 {
		cost := at.cost
		if collider {
			cost += perCollider * int64(chain-1)
		}
		for _, parent := range s.parents(at.node) {
			if parent < s.firstHidden {
				s.arrive(arrival{parent, index, graph.Arrow.Reversed(), cost})
			} else {
				s.arrive(arrival{otherThan(at.node, s.children(parent)), index, graph.Bidirected, cost + 1})
			}
		}
	}
	if chain == 1 {
		return
	}
	for _, child := range s.children(at.node) {
		if child < s.firstHidden {
			s.arrive(arrival{child, index, graph.Arrow, at.cost})
		} else {
			s.arrive(arrival{otherThan(at.node, s.parents(child)), index, graph.Line, at.cost})
		}
	}
}

func (s *walkSearch) retrace(index int32) *Path {
	path := &Path{}
	for ; index != none; index = s.arrivals[index].previous {
		path.Nodes = append(path.Nodes, s.arrivals[index].node)
		path.Edges = append(path.Edges, s.arrivals[index].mark)
	}
	slices.Reverse(path.Nodes)
	slices.Reverse(path.Edges)
	path.Edges = path.Edges[1:]
	return path.withColliders(s.openers)
}
