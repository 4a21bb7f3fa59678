package causal

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// answerInCypher runs the d-collision method (Palmiotto, Bonifati and Mauri, "Enabling
// d-separation in Graph Databases") as read-only Cypher, in expected time linear in the
// graph. It also returns cypher.Collision's Version, or 0.
func (d *storedDAG) answerInCypher(ctx context.Context, q question) (_ Answer, version int64, _ error) {
	g, err := d.view.Graph(ctx)
	if err != nil {
		return Answer{}, 0, err
	}
	if d.class == graph.Undirected {
		// The graph is its own d-collision graph, once Z is gone.
		defer trace.Phase(ctx, "marking")()
		open := graph.FullSet(len(d.names))
		open.Remove(q.z...)
		marked, err := cypher.Walk{Graph: g, Direction: cypher.Either, Types: d.directed}.Reach(ctx, q.x, open)
		return d.answerFromMarked(q, graph.NewSet(len(d.names), marked...)), 0, err
	}
	phases := cypher.Collision{Graph: g, Directed: d.directed, Bidirected: d.bidirected, Name: d.view.Name}
	endGeneration := trace.Phase(ctx, "generation")
	ancestors, err := phases.Generate(ctx, q.x, q.y, q.z)
	endGeneration()
	if err != nil {
		return Answer{}, 0, err
	}

	defer trace.Phase(ctx, "marking")()
	union := func(lists ...[]int32) graph.Set { return graph.NewSet(len(d.names), slices.Concat(lists...)...) }
	// A directed path that avoids Z is unhindered. So X's are marked at once, and a mark on any of Y's is enough.
	marked, leadsToY := union(q.x, ancestors.OfX), union(q.y, ancestors.OfY)
	if !marked.Meets(leadsToY) {
		unmarked := leadsToY.With(union(q.z, ancestors.Others))
		found, err := phases.Mark(ctx, marked.Members(), unmarked.Members(), q.z, leadsToY.Members())
		if err != nil {
			return Answer{}, 0, err
		}
		marked.Add(found...)
	}
	if marked.Meets(leadsToY) {
		marked.Add(q.y...)
	}
	return d.answerFromMarked(q, marked), phases.Version, nil
}

// minPreparedEdges is the size from which Prepare is brief beside the import itself.
const minPreparedEdges = 100_000

// Prepare does ahead of time what the first question about a large diagram would wait for: it builds
// the memory engine's copy, and has Neo4j plan both phases. If that fails, the question will say why.
func (s *Service) Prepare(ctx context.Context, name string, summary *graph.Summary) {
	if summary.Edges < minPreparedEdges || len(summary.Cycle) > 0 {
		return
	}
	defer trace.Phase(ctx, "prepare")()
	ctx, _ = trace.Start(ctx) // The phases and warnings of a question are not the import's.
	_, _ = withStoredDAG(ctx, s, name, nil, func(d *storedDAG) (*loadedDAG, error) {
		if _, _, err := d.answerInCypher(ctx, question{}); err != nil {
			return nil, err
		}
		return d.load(ctx)
	})
}
