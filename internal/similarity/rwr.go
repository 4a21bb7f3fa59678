package similarity

import (
	"context"

	"collider/internal/similarity/sparse"
)

const (
	// restart is the probability that the paper's experiments use.
	restart = 0.8
	// restartSteps leaves out a probability of 0.2^24, which is below a float64's precision.
	restartSteps = 24
)

// walkWithRestart scores the share of its time that a random walk spends at each
// node, if before each step it returns to the query's node with probability 0.8
// (Tong et al., "Fast Random Walk with Restart", ICDM 2006). A walk that reaches a
// node that no step leaves is dropped. Each step costs one product with a vector.
type walkWithRestart struct {
	transitions sparse.Matrix
}

func (w walkWithRestart) bytes() int64 { return sparse.Bytes(w.transitions) }

func (w walkWithRestart) scores(ctx context.Context, e *evaluator, q Query) (*sparse.Vector, float64, error) {
	scores := e.space.Zero()
	weight := restart
	err := e.walk(ctx, w.transitions, q.Node, restartSteps, func(distribution *sparse.Vector) {
		weight *= 1 - restart
		scores.AddScaled(weight, distribution)
	})
	return scores, 0, err
}
