package causal

import (
	"context"
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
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

// model is a dag with its edges in memory.
type model struct {
	*dag
	*causal.DAG
}

// withModel runs a query on the current version of a graph, in memory.
func withModel[T any](ctx context.Context, s *Service, name string, edgeTypes []string, query func(*model) (T, error)) (T, error) {
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (none T, err error) {
		d, err := openDAG(ctx, view, edgeTypes)
		if err != nil {
			return none, err
		}
		m, err := d.model(ctx)
		if err != nil {
			return none, err
		}
		defer trace.Phase(ctx, "search")()
		return query(m)
	})
}

// model reads the edges from Neo4j, unless this version's are in the cache.
func (d *dag) model(ctx context.Context) (*model, error) {
	compact, err := catalog.Cached(ctx, d.view, fmt.Sprintf("dag %q %q", d.directed, d.bidirected), func() (*causal.DAG, int64, error) {
		compact, err := d.load(ctx)
		if err != nil {
			return nil, 0, err
		}
		return compact, compact.Bytes(), nil
	})
	return &model{d, compact}, err
}

func (d *dag) load(ctx context.Context) (*causal.DAG, error) {
	defer trace.Phase(ctx, "load")()
	directed, bidirected, err := d.arcs(ctx)
	if err != nil {
		return nil, err
	}
	marks := causal.Marks{Adjusted: d.marked(graph.Adjusted), Latent: d.marked(graph.Latent), Selected: d.marked(graph.Selected)}
	compact := causal.New(len(d.names), directed, bidirected, marks)
	// Another program may have closed a cycle in an attached graph since it was opened.
	if cycle := compact.Cycle(); cycle != nil {
		return nil, fault.Cycle(d.names.Of(cycle))
	}
	return compact, nil
}

func (d *dag) arcs(ctx context.Context) (directed, bidirected []graph.Arc, err error) {
	g, err := d.view.Graph(ctx)
	if err != nil {
		return nil, nil, err
	}
	if directed, err = g.Arcs(ctx, d.directed); err != nil {
		return nil, nil, err
	}
	bidirected, err = g.Arcs(ctx, d.bidirected)
	return directed, bidirected, err
}

// marked returns the nodes that have a role, rising.
func (d *dag) marked(role string) (nodes []int32) {
	for _, id := range d.summary.Marks[role] {
		if node, found := d.names.Find(id); found {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// warnOfSelection is for the queries that ignore the mark selected.
func (m *model) warnOfSelection(ctx context.Context, query string) {
	if selected := m.summary.Marks[graph.Selected]; len(selected) > 0 {
		trace.Warn(ctx, "the graph marks %s as selected, which is not taken into account for %s", fault.List(selected), query)
	}
}
