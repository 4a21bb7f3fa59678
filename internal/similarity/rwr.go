package similarity

import (
	"context"

	"collider/internal/similarity/sparse"
)

const (
	restart = 0.8
	// After restartRounds the mass left out, 0.2^24, is below a float64's precision.
	restartRounds = 24
)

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
