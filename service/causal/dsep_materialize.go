package causal

import (
	"context"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/service/runs"
)

// Copy says where a materialized d-collision graph is. Its JSON form is stored
// as the result of its run.
type Copy struct {
	Run          string `json:"run"`
	BrowserQuery string `json:"browser_query"`
}

// materialize runs the d-collision method as published (Palmiotto, Bonifati and
// Mauri, "Enabling d-separation in Graph Databases"): it writes the d-collision
// graph on a copy, and marks the copy. The copy belongs to a run.
func (s *Service) materialize(ctx context.Context, d *dag, q question) (answer Answer, err error) {
	err = s.catalog.Lease(ctx, func(ctx context.Context, generation int64) error {
		copied, colliders, err := generate(ctx, d, q, generation)
		if err != nil {
			return err
		}
		marked, err := markCopy(ctx, d, copied, q.x)
		if err != nil {
			return err
		}
		if err := labelCopy(ctx, copied, q, marked, colliders, len(d.names)); err != nil {
			return err
		}
		// No run may be recorded for a copy of half a graph.
		if err := d.view.Check(ctx); err != nil {
			return err
		}
		answer = q.answer(d.names, marked)
		answer.Copy = &Copy{Run: runs.ID(ctx), BrowserQuery: copied.BrowserQuery()}
		run := cypher.Run{ID: answer.Copy.Run, Kind: "dsep", Graph: d.view.Name, Generation: generation}
		return copied.DB.Write(ctx, "materialize/record", func(tx *cypher.Tx) error {
			return s.runs.Record(ctx, tx, run, answer.Copy)
		})
	})
	if err == nil && len(d.names) > cypher.BrowserNodes {
		trace.Warn(ctx, "Neo4j Browser draws %d of the %d nodes: those of the question first, then their neighbours",
			cypher.BrowserNodes, len(d.names))
	}
	return answer, err
}

// generate writes the d-collision graph, and returns it with its unconditioned colliders.
func generate(ctx context.Context, d *dag, q question, generation int64) (*cypher.Copy, graph.Set, error) {
	defer trace.Phase(ctx, "generation")()
	g, err := d.view.Graph(ctx)
	if err != nil {
		return nil, nil, err
	}
	ancestors, err := d.closure(g, cypher.Against, d.directed).from(ctx, q.z, graph.FullSet(len(d.names)))
	if err != nil {
		return nil, nil, err
	}
	copied, err := d.view.DB().CopyNodes(ctx, g, generation, len(d.bidirected) > 0)
	if err != nil {
		return nil, nil, err
	}
	colliders, err := copied.Generate(ctx, d.directed, q.z, ancestors)
	return copied, colliders, err
}

// markCopy follows the unhindered paths from X: against arrows and along
// undirected edges, then with arrows and along undirected edges. A Cypher search
// has one direction for all its edges, so that takes three: up, across and down.
// Nothing is missed, since a node that an undirected edge enters has no arrow in.
func markCopy(ctx context.Context, d *dag, copied *cypher.Copy, x []int32) (marked graph.Set, err error) {
	defer trace.Phase(ctx, "marking")()
	both := []string{cypher.DirectedEdge, cypher.UndirectedEdge}
	sources := x
	for _, step := range []struct {
		direction cypher.Direction
		types     []string
	}{{cypher.Against, both}, {cypher.Either, both[1:]}, {cypher.Along, both}} {
		marked, err = d.closure(copied.Graph, step.direction, step.types).from(ctx, sources, graph.FullSet(len(copied.Directory.Names)))
		if err != nil {
			return nil, err
		}
		sources = marked.Members()
	}
	return marked, nil
}

// labelCopy writes each node's role. The first observed nodes are the graph's own.
func labelCopy(ctx context.Context, copied *cypher.Copy, q question, marked, colliders graph.Set, observed int) error {
	defer trace.Phase(ctx, "labelling")()
	size := len(copied.Directory.Names)
	x, y, z := graph.NewSet(size, q.x...), graph.NewSet(size, q.y...), graph.NewSet(size, q.z...)
	roles := map[string][]int32{}
	for v := range int32(size) {
		role := "DsepSeparated"
		if marked.Has(v) {
			role = "DsepConnected"
		}
		switch {
		case int(v) >= observed:
			role = "DsepHidden"
		case x.Has(v):
			role = "DsepX"
		case z.Has(v):
			role = "DsepZ"
		case y.Has(v):
			role += "Y"
		case colliders.Has(v):
			role += "Collider"
		}
		roles[role] = append(roles[role], v)
	}
	for role, nodes := range roles {
		if err := copied.Label(ctx, role, nodes); err != nil {
			return err
		}
	}
	return nil
}
