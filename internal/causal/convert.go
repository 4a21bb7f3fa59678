package causal

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"collider/internal/graph"
)

// Form is what a diagram can be converted to.
type Form string

// ToDAG gives one member, and ToCPDAG its equivalence class. ToADMG, the latent projection, drops the
// latent nodes. ToMAG and ToPAG drop the selected ones too. ToMoral joins the parents of each node.
const (
	ToDAG   Form = "dag"
	ToCPDAG Form = "cpdag"
	ToADMG  Form = "admg"
	ToMAG   Form = "mag"
	ToPAG   Form = "pag"
	ToMoral Form = "moral"
)

var classOfForm = map[Form]graph.Class{
	ToDAG: graph.DAG, ToCPDAG: graph.PDAG, ToADMG: graph.DAG, ToMAG: graph.MAG, ToPAG: graph.PAG, ToMoral: graph.Undirected,
}

// ErrTooManyEdges says that a derived graph is past its limit.
var ErrTooManyEdges = errors.New("too many edges")

// Converted is a diagram over some of the nodes of another.
type Converted struct {
	Class graph.Class
	Nodes []int32
	Edges []Edge
}

// Convert returns the diagram in another form, with its edges sorted. ToCPDAG needs a member that has
// no hidden causes, and an undirected graph has only ToMoral. Selection can give a MAG the edge --, and
// then ToPAG returns a *Flaw.
func (d *Diagram) Convert(ctx context.Context, to Form, maxEdges int) (c Converted, err error) {
	c = Converted{Class: classOfForm[to]}
	dropped := d.setOf()
	add := collector(&c.Edges, maxEdges)
	switch to {
	case ToDAG:
		c.Edges = d.edges()
	case ToCPDAG:
		c.Edges = d.cpdag()
	case ToMoral:
		err = d.eachMoralEdge(ctx, add)
	case ToADMG:
		dropped = d.unobserved()
		err = d.eachProjectedEdge(ctx, d.where(dropped.lacks), add)
	case ToMAG, ToPAG:
		dropped = d.unobserved(d.Marks.Selected)
		if err = d.eachMAGEdge(ctx, add); err == nil && to == ToPAG {
			c.Edges, err = pagOf(ctx, int(d.firstHidden), c.Edges)
		}
	}
	c.Nodes, c.Edges = d.where(dropped.lacks), sortedEdges(int(d.firstHidden), c.Edges)
	return c, err
}

// collector returns a function that adds an edge to a list, up to a limit.
func collector(edges *[]Edge, limit int) func(Edge) error {
	return func(edge Edge) error {
		if len(*edges) >= limit {
			return ErrTooManyEdges
		}
		*edges = append(*edges, edge)
		return nil
	}
}

// sortedEdges sorts edges by their nodes, with -> before <->. Grouping them first keeps the time about linear.
func sortedEdges(nodes int, edges []Edge) []Edge {
	offsets, sorted := graph.CompressRows(nodes, func(rows *graph.RowBuilder[Edge]) {
		for _, edge := range edges {
			rows.Add(edge.From, edge)
		}
	})
	for v := range nodes {
		slices.SortFunc(sorted[offsets[v]:offsets[v+1]], func(a, b Edge) int { return cmp.Or(int(a.To-b.To), int(a.Mark.From)-int(b.Mark.From)) })
	}
	return sorted
}

func pagOf(ctx context.Context, nodes int, edges []Edge) ([]Edge, error) {
	mag, err := newMixedGraph(graph.MAG, nodes, edges)
	if err != nil {
		return nil, err
	}
	pag, err := mag.pag(ctx)
	return pag.allEdges(), err
}

// edges returns the DAG's edges.
func (d *DAG) edges() (edges []Edge) {
	for v := range int32(d.size()) {
		for _, parent := range d.parents(v) {
			if edge, ok := d.edgeOf(parent, v); ok {
				edges = append(edges, edge)
			}
		}
	}
	return edges
}

// edgeOf returns the edge that an arc is, or is part of. Of the two arcs of a hidden node, only one gives it.
func (d *DAG) edgeOf(from, to int32) (edge Edge, ok bool) {
	switch {
	case from >= d.firstHidden:
		edge = Edge{to, otherThan(to, d.children(from)), graph.Bidirected}
	case to >= d.firstHidden:
		edge = Edge{from, otherThan(from, d.parents(to)), graph.Line}
	default:
		return Edge{from, to, graph.Arrow}, true
	}
	return edge, edge.From < edge.To
}

// otherThan returns the node of a pair that is not v.
func otherThan(v int32, pair []int32) int32 { return pair[0] ^ pair[1] ^ v }

// eachMoralEdge visits the pairs of nodes that all the others do not separate, until visit fails.
func (d *DAG) eachMoralEdge(ctx context.Context, visit func(Edge) error) error {
	m := d.moralize(slices.Repeat(nodeSet{true}, d.size()), nil, nil)
	isOwn := func(v int32) bool { return v < d.firstHidden }
	for v := range d.firstHidden {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, w := range m.boundary([]int32{v}, isOwn) {
			if w < v {
				continue
			}
			if err := visit(Edge{v, w, graph.Line}); err != nil {
				return err
			}
		}
	}
	return nil
}
