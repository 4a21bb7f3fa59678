package similarity

import (
	"context"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// transitionMatrix returns P, the probabilities of one step of a random walk. A
// step is an instance of the pattern (proposition 4) or, if that is nil, any edge
// in either direction. The row of a node that no step leaves is empty.
func (e *evaluator) transitionMatrix(ctx context.Context, p *pattern.Pattern) (_ sparse.Matrix, err error) {
	counts := factor{e.adjacency[anyEdge], "any", "any"}
	if p != nil {
		if counts, err = e.commutingMatrix(ctx, p); err != nil {
			return nil, err
		}
	}
	normalizer, err := e.normalizer(ctx, counts)
	if err != nil {
		return nil, err
	}
	return sparse.Product(normalizer.Matrix, counts.Matrix), nil
}

// walk visits the distribution of a random walk from a node after each of so many
// steps. A distribution is valid only during its visit.
func (e *evaluator) walk(ctx context.Context, transitions sparse.Matrix, node int32, steps int, visit func(*sparse.Vector)) error {
	distribution := e.space.Unit(node)
	for range steps {
		next, err := distribution.Times(ctx, transitions)
		if err != nil {
			return err
		}
		visit(next)
		distribution.Release()
		distribution = next
	}
	distribution.Release()
	return nil
}
