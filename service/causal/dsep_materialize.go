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
func (s *Service) materialize(ctx context.Context, d *storedDAG, q question) (answer Answer, err error) {
	err = s.catalog.Lease(ctx, func(ctx context.Context, generation int64) error {
		copied, colliders, err := s.generateCopy(ctx, d, q.z, generation)
		if err != nil {
			return err
		}
		marked, err := markCopy(ctx, copied, q.x)
		if err != nil {
			return err
		}
		if err := d.labelCopy(ctx, copied, q, marked, colliders); err != nil {
			return err
		}
		// If the graph has changed meanwhile, the copy may mix two versions, and must not be recorded.
		if err := d.view.Check(ctx); err != nil {
			return err
		}
		answer = d.answerFromMarked(q, marked)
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

// generateCopy is the generation phase. It writes the d-collision graph for z, and
// returns it with its unconditioned colliders.
func (s *Service) generateCopy(ctx context.Context, d *storedDAG, z []int32, generation int64,
) (copied *cypher.Copy, colliders graph.Set, err error) {
	defer trace.Phase(ctx, "generation")()
	var member graph.Source
	if !d.oriented {
		loaded, err := d.load(ctx)
		if err != nil {
			return nil, nil, err
		}
		member = loaded.member(ctx)
	}
	err = d.view.WithOwnGraph(ctx, member, func(ctx context.Context, g cypher.Graph) error {
		toParents := cypher.Walk{Graph: g, Direction: cypher.Against, Types: d.directed}
		ancestors, err := toParents.Reach(ctx, z, graph.FullSet(len(d.names)))
		if err != nil {
			return err
		}
		if copied, err = s.catalog.OwnDB().CopyNodes(ctx, g, generation, len(d.bidirected) > 0); err != nil {
			return err
		}
		copied.Class = d.class
		colliders, err = copied.Generate(ctx, d.directed, z, graph.NewSet(len(d.names), ancestors...))
		return err
	})
	return copied, colliders, err
}

// markCopy is the marking phase, which follows the unhindered paths from x. The paper
// has two searches: against arrows and along undirected edges, then with arrows and
// along undirected edges. A Cypher search has one direction for all its edges, so here
// there are three: to the ancestors, along undirected edges, and to the descendants.
// They miss nothing, because the edges into one node are all directed or all undirected.
func markCopy(ctx context.Context, copied *cypher.Copy, x []int32) (_ graph.Set, err error) {
	defer trace.Phase(ctx, "marking")()
	both := []string{cypher.DirectedEdge, cypher.UndirectedEdge}
	size, marked := len(copied.Directory.Names), x
	for _, walk := range []cypher.Walk{
		{Graph: copied.Graph, Direction: cypher.Against, Types: both},
		{Graph: copied.Graph, Direction: cypher.Either, Types: []string{cypher.UndirectedEdge}},
		{Graph: copied.Graph, Direction: cypher.Along, Types: both},
	} {
		if marked, err = walk.Reach(ctx, marked, graph.FullSet(size)); err != nil {
			return nil, err
		}
	}
	return graph.NewSet(size, marked...), nil
}

// labelCopy gives each node a label that says what it is to the question, because
// Neo4j Browser styles nodes by their labels.
func (d *storedDAG) labelCopy(ctx context.Context, copied *cypher.Copy, q question, marked, colliders graph.Set) error {
	defer trace.Phase(ctx, "labelling")()
	byLabel := map[string][]int32{}
	for v := range int32(len(copied.Directory.Names)) {
		label := "DsepSeparated"
		if marked.Has(v) {
			label = "DsepConnected"
		}
		switch {
		case int(v) >= len(d.names):
			// The copy numbers its hidden causes after the graph's own nodes.
			label = "DsepHidden"
		case contains(q.x, v):
			label = "DsepX"
		case contains(q.z, v):
			label = "DsepZ"
		case contains(q.y, v):
			label += "Y"
		case colliders.Has(v):
			label += "Collider"
		}
		byLabel[label] = append(byLabel[label], v)
	}
	for label, nodes := range byLabel {
		if err := copied.Label(ctx, label, nodes); err != nil {
			return err
		}
	}
	return nil
}
