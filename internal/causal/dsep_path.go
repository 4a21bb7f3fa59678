package causal

import "slices"

// The edges of a Path, as they read from left to right.
const (
	forward    = "->"
	backward   = "<-"
	Bidirected = "<->"
)

// Path is an open path, with no node twice. Edges[i] joins Nodes[i] to Nodes[i+1].
type Path struct {
	Nodes     []int32
	Edges     []string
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
		if !p.isCollider(i) {
			nodes = append(nodes, p.Nodes[i])
		}
	}
	return nodes
}

func (p *Path) isCollider(i int) bool { return p.Edges[i-1] != backward && p.Edges[i] != forward }

// none stands for a missing node, state or level, and start for the state before a path begins.
const none, start = -1, -2

// OpenPath returns a shortest path from x to y that z leaves open, where <->
// counts as two edges, or nil when there is none. It takes O(nodes + edges).
//
// It searches the walks whose colliders are ancestors of z. Cutting a loop out
// of such a walk leaves it open, so a shortest one has no node twice.
func (d *DAG) OpenPath(x, y, z []int32) *Path {
	// A state is a node and the way in which the walk arrived there: 2*node + arrival.
	const viaChild, viaParent = 0, 1
	opener := d.openers(z)
	inY, inZ := d.setOf(y), d.setOf(z)
	previous := slices.Repeat([]int32{none}, 2*d.size())
	var queue []int32
	visit := func(from int32, nodes []int32, arrival int32) {
		for _, v := range nodes {
			if state := 2*v + arrival; previous[state] == none {
				previous[state] = from
				queue = append(queue, state)
			}
		}
	}
	visit(start, x, viaChild)
	for ; len(queue) > 0; queue = queue[1:] {
		state := queue[0]
		v, arrival := state/2, state%2
		if inY[v] {
			return d.retrace(state, previous, opener)
		}
		if arrival == viaParent && opener[v] != none || arrival == viaChild && !inZ[v] {
			visit(state, d.parents(v), viaChild)
		}
		if !inZ[v] {
			visit(state, d.children(v), viaParent)
		}
	}
	return nil
}

// openers gives each node the nearest node of z among itself and its descendants, or none.
func (d *DAG) openers(z []int32) []int32 {
	opener := slices.Repeat([]int32{none}, d.size())
	for _, v := range z {
		opener[v] = v
	}
	for queue := slices.Clone(z); len(queue) > 0; queue = queue[1:] {
		for _, parent := range d.parents(queue[0]) {
			if opener[parent] == none {
				opener[parent] = opener[queue[0]]
				queue = append(queue, parent)
			}
		}
	}
	return opener
}

// retrace returns the path by which OpenPath came to a state. A hidden
// cause on it becomes one <-> edge.
func (d *DAG) retrace(state int32, previous, opener []int32) *Path {
	path := &Path{Nodes: []int32{state / 2}}
	for previous[state] != start {
		edge := [2]string{backward, forward}[state%2]
		state = previous[state]
		if state/2 >= d.firstHidden {
			edge = Bidirected
			state = previous[state]
		}
		path.Nodes = append(path.Nodes, state/2)
		path.Edges = append(path.Edges, edge)
	}
	slices.Reverse(path.Nodes)
	slices.Reverse(path.Edges)
	for i := 1; i < len(path.Edges); i++ {
		if v := path.Nodes[i]; path.isCollider(i) {
			path.Colliders = append(path.Colliders, Collider{v, opener[v]})
		}
	}
	return path
}
