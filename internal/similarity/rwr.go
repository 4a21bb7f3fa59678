package similarity

import (
	"context"
	"iter"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

const (
	restart = 0.8
	// After restartRounds the mass left out, 0.2^24, is below a float64's precision.
	restartRounds = 24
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

// restartingWalk scores the share of its time that a walk spends at each node if
// it goes back to the query's node before each step with probability 0.8 (Tong et
// al., "Fast Random Walk with Restart", ICDM 2006). The mass that reaches a node
// with no way on is dropped. Each round is at most one pass over the edges.
type restartingWalk struct {
	walk sparse.Matrix
}

func (r restartingWalk) bytes() int64 { return sparse.Bytes(r.walk) }

func (r restartingWalk) scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	rounds, sum := walkFrom(ctx, x.space.Unit(q.Node), r.walk, restartRounds), x.space.Zero()
	weight := restart
	for distribution := range rounds {
		weight *= 1 - restart
		sum.AddScaled(weight, distribution)
	}
	return sum, 0, ctx.Err()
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
