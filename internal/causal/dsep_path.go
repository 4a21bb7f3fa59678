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
	s := walkSearch{DAG: d, inY: d.setOf(y), openers: d.openers(d.parents, z), place: make([]int32, 2*d.size())}
	for _, v := range x {
		s.arrive(arrival{node: v, previous: none})
	}
	// Once a walk has reached y, only the rest of its level can give a better one.
	for i := 0; i < len(s.arrivals) && (s.best == nil || i < s.level && s.best.cost > 0); i++ {
		if i == s.level {
			s.level = len(s.arrivals)
		}
		s.leave(int32(i))
	}
	if s.best == nil {
		return nil
	}
	return s.retrace(*s.best)
}

// walkSearch is the breadth-first search of OpenPath.
type walkSearch struct {
	*DAG
	inY      nodeSet
	openers  []opener
	arrivals []arrival
	// best is the best arrival at y so far.
	best *arrival
	// level is where the arrivals of the longest walks so far begin.
	level int
	// place has 1 + the index of the arrival at each node, without and with an arrowhead.
	place []int32
}

// arrival is the end of a walk.
type arrival struct {
	node, previous int32
	mark           graph.EdgeMark
	// cost is the sum of the distances from the colliders to z.
	cost int32
}

func (s *walkSearch) arrive(a arrival) {
	switch place := &s.place[2*a.node+int32(a.mark.To)]; {
	case s.inY[a.node] && (s.best == nil || a.cost < s.best.cost):
		s.best = new(a)
	case s.best != nil:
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
	chain, backCost := s.openers[at.node].chain, at.cost
	var parents, children []int32
	if chain != 1 {
		children = s.children(at.node)
	}
	if collider := at.mark.To == graph.Arrowhead; collider && chain > 0 {
		parents, backCost = s.parents(at.node), at.cost+chain-1
	} else if !collider && chain != 1 {
		parents = s.parents(at.node)
	}
	for ; len(parents) > 0 && parents[0] < s.firstHidden; parents = parents[1:] {
		s.arrive(arrival{parents[0], index, graph.Arrow.Reversed(), backCost})
	}
	for _, child := range children {
		if child < s.firstHidden {
			s.arrive(arrival{child, index, graph.Arrow, at.cost})
		} else {
			s.arrive(arrival{otherThan(at.node, s.parents(child)), index, graph.Line, at.cost})
		}
	}
	// These come last, so that an arrow is shown rather than a <-> beside it.
	for _, cause := range parents {
		s.arrive(arrival{otherThan(at.node, s.children(cause)), index, graph.Bidirected, backCost})
	}
}

func (s *walkSearch) retrace(last arrival) *Path {
	path := &Path{Nodes: []int32{last.node}}
	for ; last.previous != none; last = s.arrivals[last.previous] {
		path.Nodes, path.Edges = append(path.Nodes, s.arrivals[last.previous].node), append(path.Edges, last.mark)
	}
	slices.Reverse(path.Nodes)
	slices.Reverse(path.Edges)
	return path.withColliders(s.openers)
}
