package causal

import (
	"context"
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/service/catalog"
)

// dag is a view of a graph over some edge types, known to have no cycle.
type dag struct {
	view    *catalog.View
	names   graph.Names
	summary *graph.Summary
	// directed are the types that are arrows. bidirected is empty, or holds
	// graph.SharesCause.
	directed, bidirected []string
}

// openDAG returns the graph over the requested edge types, or the error that
// shows a cycle among them.
func openDAG(ctx context.Context, view *catalog.View, requested []string) (*dag, error) {
	types, err := view.EdgeTypes(ctx, requested)
	if err != nil {
		return nil, err
	}
	d := &dag{view: view}
	for _, name := range types {
		if name == graph.SharesCause {
			d.bidirected = append(d.bidirected, name)
		} else {
			d.directed = append(d.directed, name)
		}
	}
	if d.summary, err = view.Summary(ctx); err != nil {
		return nil, err
	}
	if d.names, err = view.Names(ctx); err != nil {
		return nil, err
	}
	cycle := d.summary.Cycle
	if len(cycle) > 0 && len(types) < len(d.summary.Types) {
		if cycle, err = d.findCycle(ctx); err != nil {
			return nil, err
		}
	}
	if len(cycle) > 0 {
		return nil, fault.Cycle(cycle)
	}
	return d, nil
}

func (d *dag) findCycle(ctx context.Context) ([]string, error) {
	return catalog.Cached(ctx, d.view, fmt.Sprintf("cycle %q", d.directed), func() ([]string, int64, error) {
		g, err := d.view.Graph(ctx)
		if err != nil {
			return nil, 0, err
		}
		arcs, err := g.Arcs(ctx, d.directed)
		cycle := d.names.Of(graph.NewAdjacency(len(d.names), arcs).Cycle())
		return cycle, 16 * int64(len(cycle)+16), err
	})
}

// warnOfMarks warns of the nodes that the file conditions on and the question does not.
func (d *dag) warnOfMarks(ctx context.Context, q question) {
	for _, role := range []string{graph.Adjusted, graph.Selected} {
		ignored := slices.DeleteFunc(slices.Clone(d.summary.Marks[role]), func(id string) bool {
			node, _ := d.names.Find(id)
			_, inZ := slices.BinarySearch(q.z, node)
			return inZ
		})
		if len(ignored) > 0 {
			trace.Warn(ctx, "the graph marks %s as %s, but only the nodes in z are conditioned on", fault.List(ignored), role)
		}
	}
}
