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

// storedDAG is one version of a graph, restricted to some edge types among which
// it has no cycle. Its edges stay in Neo4j.
type storedDAG struct {
	view    *catalog.View
	names   graph.Names
	summary *graph.Summary
	// directed are the edge types that count as arrows. bidirected is empty, or holds
	// graph.SharesCause.
	directed, bidirected []string
}

// loadedDAG is a storedDAG together with a copy of its edges in memory.
type loadedDAG struct {
	*storedDAG
	*causal.DAG
}

// withStoredDAG runs a query on the current version of a graph. If the graph changes
// meanwhile, the query runs again.
func withStoredDAG[T any](ctx context.Context, s *Service, name string, edgeTypes []string, query func(*storedDAG) (T, error)) (T, error) {
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (none T, err error) {
		d, err := openDAG(ctx, view, edgeTypes)
		if err != nil {
			return none, err
		}
		return query(d)
	})
}

// withLoadedDAG is withStoredDAG for a query that runs in memory.
func withLoadedDAG[T any](ctx context.Context, s *Service, name string, edgeTypes []string, query func(*loadedDAG) (T, error)) (T, error) {
	return withStoredDAG(ctx, s, name, edgeTypes, func(d *storedDAG) (T, error) { return runInMemory(ctx, d, "search", query) })
}

// runInMemory loads a DAG, and then runs a query on it, timed as this phase.
func runInMemory[T any](ctx context.Context, d *storedDAG, phase string, query func(*loadedDAG) (T, error)) (none T, err error) {
	loaded, err := d.load(ctx)
	if err != nil {
		return none, err
	}
	defer trace.Phase(ctx, phase)()
	return query(loaded)
}

// openDAG restricts a graph to the requested edge types. A cycle among them is an
// error that holds the cycle.
func openDAG(ctx context.Context, view *catalog.View, requested []string) (*storedDAG, error) {
	types, err := view.EdgeTypes(ctx, requested)
	if err != nil {
		return nil, err
	}
	d := &storedDAG{view: view, directed: types}
	if i := slices.Index(types, graph.SharesCause); i >= 0 {
		d.directed = slices.Concat(types[:i], types[i+1:])
		d.bidirected = []string{graph.SharesCause}
	}
	if d.summary, err = view.Summary(ctx); err != nil {
		return nil, err
	}
	if d.names, err = view.Names(ctx); err != nil {
		return nil, err
	}
	// The summary's cycle may use an edge type that was not requested.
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

func (d *storedDAG) findCycle(ctx context.Context) ([]string, error) {
	return catalog.Cached(ctx, d.view, fmt.Sprintf("cycle %q", d.directed), func() ([]string, int64, error) {
		const bytesPerID, overhead = 16, 256
		directed, _, err := d.readArcs(ctx)
		cycle := d.names.Of(graph.NewAdjacency(len(d.names), directed).Cycle())
		return cycle, overhead + bytesPerID*int64(len(cycle)), err
	})
}

// load reads the edges from Neo4j, unless those of this version are in the cache.
func (d *storedDAG) load(ctx context.Context) (*loadedDAG, error) {
	dag, err := catalog.Cached(ctx, d.view, fmt.Sprintf("dag %q %q", d.directed, d.bidirected), func() (*causal.DAG, int64, error) {
		defer trace.Phase(ctx, "load")()
		directed, bidirected, err := d.readArcs(ctx)
		if err != nil {
			return nil, 0, err
		}
		marks := causal.Marks{Latent: d.withRole(graph.Latent), Selected: d.withRole(graph.Selected)}
		dag := causal.New(len(d.names), directed, bidirected, marks)
		// Another program may have closed a cycle in an attached graph since it was opened.
		if cycle := dag.Cycle(); cycle != nil {
			return nil, 0, fault.Cycle(d.names.Of(cycle))
		}
		return dag, dag.Bytes(), nil
	})
	return &loadedDAG{d, dag}, err
}

func (d *storedDAG) readArcs(ctx context.Context) (directed, bidirected []graph.Arc, err error) {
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

// withRole returns, sorted, the nodes that the graph marks with one of graph.Roles.
func (d *storedDAG) withRole(role string) (nodes []int32) {
	for _, id := range d.summary.Marks[role] {
		if node, found := d.names.Find(id); found {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// warnOfUnconditioned warns of the nodes that are marked as adjusted or selected but are not in z.
func (d *storedDAG) warnOfUnconditioned(ctx context.Context, z []int32) {
	for _, role := range []string{graph.Adjusted, graph.Selected} {
		ignored := slices.DeleteFunc(d.withRole(role), func(v int32) bool { return contains(z, v) })
		if len(ignored) > 0 {
			trace.Warn(ctx, "the graph marks %s as %s, but only the nodes in z are conditioned on", fault.List(d.names.Of(ignored)), role)
		}
	}
}

// warnOfIgnoredSelection warns that a query takes no account of the nodes marked as selected.
func (d *storedDAG) warnOfIgnoredSelection(ctx context.Context, query string) {
	if selected := d.summary.Marks[graph.Selected]; len(selected) > 0 {
		trace.Warn(ctx, "the graph marks %s as selected, which is not taken into account for %s", fault.List(selected), query)
	}
}
