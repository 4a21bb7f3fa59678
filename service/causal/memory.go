package causal

import (
	"context"
	"fmt"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
	"collider/service/catalog"
)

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

func (m *model) answer(q question) Answer {
	if len(q.y) > 0 {
		return Answer{Z: m.names.Of(q.z), Separated: m.Separated(q.x, q.y, q.z)}
	}
	return Answer{Z: m.names.Of(q.z), SeparatedNodes: m.names.Of(m.SeparatedNodes(q.x, q.z))}
}
