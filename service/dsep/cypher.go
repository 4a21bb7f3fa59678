package dsep

import (
	"context"
	"math/rand/v2"
	"slices"

	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/trace"
)

// markInCypher runs the d-collision method as read-only Cypher, and returns X
// with the nodes that are d-connected to it.
func markInCypher(ctx context.Context, d *dag, q question) (graph.Set, error) {
	g, err := d.view.Graph(ctx)
	if err != nil {
		return nil, err
	}
	endGeneration := trace.Phase(ctx, "generation")
	ancestors := graph.NewSet(len(d.names))
	err = closeOver(ctx, g, cypher.Against, d.directed, slices.Concat(q.x, q.z), ancestors)
	endGeneration()
	if err != nil {
		return nil, err
	}

	defer trace.Phase(ctx, "marking")()
	marked := graph.NewSet(len(d.names))
	err = inRounds(q.x, marked, func(sources []int32) ([]int32, error) {
		return g.Mark(ctx, slices.Concat(d.directed, d.bidirected), sources, marked.Absent(ancestors.Members()), q.z)
	})
	if err != nil {
		return nil, err
	}
	children, err := g.Neighbours(ctx, cypher.Along, d.directed, graph.NewSet(len(d.names), q.z...).Absent(marked.Members()))
	if err != nil {
		return nil, err
	}
	spouses, err := g.Neighbours(ctx, cypher.Either, d.bidirected, marked.Members())
	if err != nil {
		return nil, err
	}
	return marked, closeOver(ctx, g, cypher.Along, d.directed, ancestors.Absent(append(children, spouses...)), marked)
}

func closeOver(ctx context.Context, g cypher.Graph, direction cypher.Direction, types []string, sources []int32, seen graph.Set) error {
	return inRounds(sources, seen, func(sources []int32) ([]int32, error) {
		return g.Reach(ctx, direction, types, sources, seen)
	})
}

func inRounds(sources []int32, seen graph.Set, search func([]int32) ([]int32, error)) error {
	pending := seen.Absent(sources)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(pending), func(i, j int) { pending[i], pending[j] = pending[j], pending[i] })
	for size := 1; len(pending) > 0; size *= 8 {
		size = min(size, len(pending))
		reached, err := search(pending[:size])
		if err != nil {
			return err
		}
		seen.Add(reached...)
		pending = seen.Absent(pending[size:])
	}
	return nil
}
