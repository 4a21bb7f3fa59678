package catalog

import (
	"cmp"
	"context"
	"errors"

	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// Class returns the graph's class, at next to no cost.
func (v *View) Class(ctx context.Context) (graph.Class, error) {
	if attachment := v.Scope.Attachment; attachment != nil {
		return cmp.Or(attachment.Class, graph.DAG), nil
	}
	summary, err := v.Summary(ctx)
	if err != nil {
		return "", err
	}
	return summary.Class, nil
}

// orienter is a sink that holds back the undirected edges of a diagram, and sends them
// on in the directions of one member. Cypher can then search the graph as it does a DAG.
type orienter struct {
	graph.Sink
	// survey sees all that the sink does.
	survey *graph.Survey
	held   []graph.Edge
}

func (o *orienter) SetClass(class graph.Class) { graph.SendClass(o.Sink, class) }

func (o *orienter) AddEdge(edge graph.Edge) error {
	if class, _, _ := o.survey.SoFar(); class.LeavesDirection(edge.Type) {
		o.held = append(o.held, edge)
		return nil
	}
	return o.Sink.AddEdge(edge)
}

// flush ends the graph, and returns graph.Summary's Oriented.
func (o *orienter) flush(ctx context.Context) (oriented bool, _ error) {
	diagram, err := checkDiagram(ctx, o.survey, o.held)
	if err != nil {
		return false, err
	}
	class, _, sent := o.survey.SoFar()
	oriented = diagram != nil || class == graph.Undirected
	for edgeType := range sent {
		// A file may state its class only after some of its edges.
		oriented = oriented && !class.LeavesDirection(edgeType)
	}
	for _, edge := range o.held {
		if diagram != nil {
			edge = diagram.Orient(edge)
		}
		if err := o.Sink.AddEdge(edge); err != nil {
			return false, err
		}
	}
	return oriented, nil
}

// checkDiagram warns if a surveyed graph, with some more edges, is no valid PDAG, MAG or PAG although
// its class says so. It returns nil for such a graph if that has no member, and for any other class.
func checkDiagram(ctx context.Context, survey *graph.Survey, more []graph.Edge) (*causal.Diagram, error) {
	class, ids, arcs := survey.SoFar()
	if class == graph.DAG || class == graph.Undirected {
		return nil, nil
	}
	defer trace.Phase(ctx, "check")()
	edges := causal.EdgesOf(class, arcs)
	for _, edge := range more {
		edges = append(edges, causal.Edge{From: edge.From, To: edge.To, Mark: class.MarkOf(edge.Type)})
	}
	diagram, err := causal.NewDiagram(ctx, class, len(ids), edges, causal.Marks{})
	if flaw, ok := errors.AsType[*causal.Flaw](err); ok {
		trace.Warn(ctx, "the graph is no valid %s, so causal queries are refused: %s", class, flaw.Describe(ids))
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if len(diagram.Implied) > 0 {
		trace.Warn(ctx, "the %s is stored as it is, but queries add what its marks imply: %s", class, causal.ListEdges(diagram.Implied, ids))
	}
	if len(diagram.Assumed) > 0 {
		trace.Warn(ctx, "the pag has marks that its separations do not imply, which are taken as background knowledge: %s",
			causal.ListEdges(diagram.Assumed, ids))
	}
	return diagram, nil
}
