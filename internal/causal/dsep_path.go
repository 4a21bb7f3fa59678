package causal

import "slices"

// The edges of a Path, as they read from left to right.
const (
	Forward    = "->"
	Backward   = "<-"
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
		if !p.collides(i) {
			nodes = append(nodes, p.Nodes[i])
		}
	}
	return nodes
}

func (p *Path) collides(i int) bool { return p.Edges[i-1] != Backward && p.Edges[i] != Forward }

const none = -1

// OpenPath returns a shortest path from x to y that z leaves open, where <->
// counts as two edges, or nil when there is none. It takes O(nodes + edges).
//
// It searches the walks whose colliders are ancestors of z. Cutting a loop out
// of such a walk leaves it open, so a shortest one has no node twice.
func (d *DAG) OpenPath(x, y, z []int32) *Path {
	opener, inY, inZ := d.openers(z), d.setOf(y), d.setOf(z)
	// A state is 2v where the walk rose to v, and 2v+1 where it fell to v.
	previous := slices.Repeat([]int32{none}, 2*d.size())
	var queue []int32
	step := func(from int32, nodes []int32, fell int32) {
		for _, v := range nodes {
			if state := 2*v + fell; previous[state] == none {
				previous[state], queue = from, append(queue, state)
			}
		}
	}
	for _, v := range x {
		previous[2*v], queue = 2*v, append(queue, 2*v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		state := queue[0]
		v, fell := state/2, state%2 == 1
		if inY[v] {
			return d.retrace(state, previous, opener)
		}
		if fell && opener[v] != none || !fell && !inZ[v] {
			step(state, d.parents(v), 0)
		}
		if !inZ[v] {
			step(state, d.children(v), 1)
		}
	}
	return nil
}

// openers gives each node its nearest descendant in z, or none.
func (d *DAG) openers(z []int32) []int32 {
	opener := slices.Repeat([]int32{none}, d.size())
	for _, v := range z {
		opener[v] = v
	}
	for queue := slices.Clone(z); len(queue) > 0; queue = queue[1:] {
		for _, parent := range d.parents(queue[0]) {
			if opener[parent] == none {
				opener[parent], queue = opener[queue[0]], append(queue, parent)
			}
		}
	}
	return opener
}

// retrace returns the path that ends in a state.
func (d *DAG) retrace(state int32, previous, opener []int32) *Path {
	path := &Path{Nodes: []int32{state / 2}}
	for previous[state] != state {
		edge := [2]string{Backward, Forward}[state%2]
		if state = previous[state]; state/2 >= d.visible {
			edge, state = Bidirected, previous[state]
		}
		path.Nodes, path.Edges = append(path.Nodes, state/2), append(path.Edges, edge)
	}
	slices.Reverse(path.Nodes)
	slices.Reverse(path.Edges)
	for i := 1; i < len(path.Edges); i++ {
		if v := path.Nodes[i]; path.collides(i) {
			path.Colliders = append(path.Colliders, Collider{v, opener[v]})
		}
	}
	return path
}
