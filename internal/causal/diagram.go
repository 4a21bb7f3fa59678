package causal

import (
	"context"
	"maps"
	"slices"

	"collider/internal/graph"
)

// Edge is an edge of a diagram. Its mark reads from From to To.
type Edge struct {
	From, To int32
	Mark     graph.EdgeMark
}

// reversed returns the same edge as it reads from its other node.
func (e Edge) reversed() Edge { return Edge{e.To, e.From, e.Mark.Reversed()} }

// normal returns the edge as answers have it: pointing forward, or from its lower node if its mark is symmetric.
func (e Edge) normal() Edge {
	if e.Mark.PointsBack() || e.Mark.IsSymmetric() && e.From > e.To {
		return e.reversed()
	}
	return e
}

// Text spells the edge, as in "a o-> b".
func (e Edge) Text(names graph.Names) string {
	return names[e.From] + " " + e.Mark.String() + " " + names[e.To]
}

// EdgesOf gives each arc the mark that its type has in a class.
func EdgesOf(class graph.Class, arcs graph.ArcsByType) (edges []Edge) {
	for _, edgeType := range slices.Sorted(maps.Keys(arcs)) {
		mark := class.MarkOf(edgeType)
		edges = slices.Grow(edges, len(arcs[edgeType]))
		for _, arc := range arcs[edgeType] {
			edges = append(edges, Edge{arc.From, arc.To, mark})
		}
	}
	return edges
}

// Diagram is an immutable causal diagram of any class. The embedded DAG is one of its members. All
// members have the same separations, so that DAG answers whatever depends on nothing else.
type Diagram struct {
	*DAG
	Class graph.Class
	// Implied are the edges whose given marks the orientation rules have completed.
	Implied []Edge
	// Assumed are the edges of a PAG with a mark that its separations do not imply: background knowledge.
	Assumed []Edge

	// mixed has the edges of a PDAG, MAG or PAG, closed under the rules. It is nil for the other classes.
	mixed *mixedGraph
}

// NewDiagram checks a diagram of any class but DAG, closes it under the orientation rules, and
// finds a member. The error is a *Flaw if there is none. A repeated edge counts once.
func NewDiagram(ctx context.Context, class graph.Class, nodes int, edges []Edge, marks Marks) (*Diagram, error) {
	if class == graph.Undirected {
		return &Diagram{DAG: newUndirected(nodes, edges, marks), Class: class}, nil
	}
	mixed, err := newMixedGraph(class, nodes, edges)
	if err != nil {
		return nil, err
	}
	d := &Diagram{Class: class, mixed: mixed}
	if class == graph.PDAG {
		err = d.closePDAG(ctx)
	} else {
		err = d.closeAncestral(ctx)
	}
	if err != nil {
		return nil, err
	}
	d.Marks = marks
	return d, nil
}

// newUndirected returns a DAG with the separations of an undirected graph. Each
// edge becomes a hidden collider of its ends, which is always conditioned on.
func newUndirected(nodes int, edges []Edge, marks Marks) *DAG {
	lines := make([]graph.Arc, len(edges))
	for i, edge := range edges {
		lines[i] = graph.Arc{From: edge.From, To: edge.To}
	}
	total, arcs := WithHiddenCauses(nodes, nil, lines)
	for i, arc := range arcs {
		arcs[i] = graph.Arc{From: arc.To, To: arc.From}
	}
	d := New(total, arcs, nil, marks)
	d.firstHidden = int32(nodes)
	for v := range int32(total - nodes) {
		d.hiddenColliders = append(d.hiddenColliders, d.firstHidden+v)
	}
	return d
}

// Bytes returns the memory that the diagram holds while no query runs.
func (d *Diagram) Bytes() int64 {
	const perEdge = 12
	bytes := d.DAG.Bytes() + perEdge*int64(len(d.Implied)+len(d.Assumed))
	if d.mixed != nil {
		bytes += d.mixed.bytes()
	}
	return bytes
}

// Orient gives an undirected edge the direction that it has in the member, and returns any other as it is.
func (d *Diagram) Orient(edge graph.Edge) graph.Edge {
	if d.Class.LeavesDirection(edge.Type) && d.hasArrow(edge.To, edge.From) {
		edge.From, edge.To = edge.To, edge.From
	}
	return edge
}

// OpenPath is DAG.OpenPath with the diagram's own marks. The path is open in every member.
func (d *Diagram) OpenPath(x, y, z []int32) *Path { return d.marked(d.DAG.OpenPath(x, y, z)) }

// Separators is DAG.Separators with the diagram's own marks on the path of an obstacle.
func (d *Diagram) Separators(ctx context.Context, q Query) (Sets, error) {
	found, err := d.DAG.Separators(ctx, q)
	if found.Obstacle != nil {
		d.marked(found.Obstacle.Path)
	}
	return found, err
}

// marked gives the diagram's marks to a path of the member, which may be nil.
func (d *Diagram) marked(path *Path) *Path {
	if path != nil && d.mixed != nil {
		for i := range path.Edges {
			path.Edges[i] = d.mixed.spelled(d.mixed.between(path.Nodes[i], path.Nodes[i+1]).mark)
		}
	}
	return path
}

// definiteChildren returns the nodes that are children of v in every member.
func (d *Diagram) definiteChildren(v int32) []int32 {
	if d.mixed == nil {
		return d.children(v)
	}
	return d.mixed.neighbours(v, graph.Arrow)
}

// definiteParents is definiteChildren against the arrows.
func (d *Diagram) definiteParents(v int32) []int32 {
	if d.mixed == nil {
		return d.parents(v)
	}
	return d.mixed.parents(v)
}

// possibleDescendants returns the sources, and all that a directed path leads to
// from them in some member without entering a barred node. barred may be nil.
func (d *Diagram) possibleDescendants(sources []int32, barred nodeSet) nodeSet {
	if d.mixed == nil {
		return d.closure(d.children, sources, barred)
	}
	return d.mixed.newWalker(false).reach(sources, barred)
}

// possibleAncestors is possibleDescendants against the arrows.
func (d *Diagram) possibleAncestors(sources []int32, barred nodeSet) nodeSet {
	if d.mixed == nil {
		return d.closure(d.parents, sources, barred)
	}
	return d.mixed.newWalker(true).reach(sources, barred)
}
