package similarity

import (
	"context"
	"iter"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// transitions returns the probabilities of one step of a walk: an instance of the
// pattern or, with none, any edge in either direction (proposition 4).
func (x *index) transitions(ctx context.Context, p *pattern.Pattern) (walk sparse.Matrix, err error) {
	counts := factor{x.edges[""], "any", "any"}
	if p != nil {
		if counts, err = x.counts(ctx, p); err != nil {
			return nil, err
		}
	}
	normalizer, err := x.normalizer(ctx, counts)
	if err != nil {
		return nil, err
	}
	return sparse.Product(normalizer.Matrix, counts.Matrix), nil
}

// walkFrom yields a distribution after each of so many steps. Each is valid until
// the next. It stops early when the context ends.
func walkFrom(ctx context.Context, start *sparse.Vector, walk sparse.Matrix, steps int) iter.Seq[*sparse.Vector] {
	return func(yield func(*sparse.Vector) bool) {
		current := start
		defer func() { current.Release() }()
		for range steps {
			next, err := current.Times(ctx, walk)
			current.Release()
			if current = next; err != nil || !yield(current) {
				return
			}
		}
	}
}
