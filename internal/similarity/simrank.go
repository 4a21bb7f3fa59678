package similarity

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"collider/internal/base/trace"
	"collider/internal/similarity/sparse"
)

const (
	// damping is the factor that the paper's experiments use.
	damping = 0.8
	// maxIterations leaves an error of at most 0.8^150, which is below the digits that are kept.
	maxIterations = 150
	// tolerance ends the iteration early, once the scores change only in their last few bits.
	tolerance = 1e-15
)

// exactSimRank holds the score of every pair of nodes: the fixed point of
// S = 0.8·P·S·Pᵀ with 1 on the diagonal, for the transition matrix P (Jeh and
// Widom, "SimRank", KDD 2002). An iteration costs O(nodes × entries of P).
type exactSimRank struct {
	// nodes lists, sorted, the nodes that a step leaves or enters. S is indexed like it.
	nodes []int32
	pairs *mat.Dense
}

// transition is an entry of P. Its ends are indexes into exactSimRank.nodes.
type transition struct {
	from, to    int
	probability float64
}

// newSimRank returns the exact scorer within the limits, and the estimator above them.
func (e *evaluator) newSimRank(ctx context.Context, transitions sparse.Matrix) (scorer, error) {
	degrees, err := e.space.RowSums(ctx, sparse.Sum(transitions, transitions.Transpose()))
	defer degrees.Release()
	nodes := slices.Sorted(slices.Values(degrees.Nodes()))
	if err != nil || len(nodes) == 0 {
		return exactSimRank{}, err
	}
	if len(nodes) > e.limits.ExactSimRankNodes {
		return estimatedSimRank{transitions}, nil
	}
	var entries []transition
	for from, node := range nodes {
		row, err := e.space.Row(ctx, transitions, node)
		if err != nil {
			return nil, err
		}
		for _, column := range row.Nodes() {
			to, _ := slices.BinarySearch(nodes, column)
			entries = append(entries, transition{from, to, row.At(column)})
		}
		row.Release()
		if len(entries) > e.limits.ExactSimRankSteps {
			return estimatedSimRank{transitions}, nil
		}
	}
	pairs, err := iterateSimRank(ctx, len(nodes), entries)
	return exactSimRank{nodes, pairs}, err
}

// iterateSimRank finds the fixed point, starting from the identity.
func iterateSimRank(ctx context.Context, size int, transitions []transition) (*mat.Dense, error) {
	pairs, next, transposed := mat.NewDense(size, size, nil), mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	for i := range size {
		pairs.Set(i, i, 1)
	}
	for iteration := range int64(maxIterations) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		trace.Advance(ctx, iteration, maxIterations)
		// S is symmetric, so P·S·Pᵀ is P·(P·S)ᵀ, and both products work on whole rows.
		setProduct(next, damping, transitions, pairs)
		transposed.Copy(next.T())
		setProduct(next, 1, transitions, transposed)
		for i := range size {
			next.Set(i, i, 1)
		}
		pairs, next = next, pairs
		if floats.Distance(pairs.RawMatrix().Data, next.RawMatrix().Data, math.Inf(1)) < tolerance {
			break
		}
	}
	return pairs, nil
}

// setProduct sets result to scale·P·m.
func setProduct(result *mat.Dense, scale float64, transitions []transition, m *mat.Dense) {
	result.Zero()
	for _, t := range transitions {
		floats.AddScaled(result.RawRowView(t.from), scale*t.probability, m.RawRowView(t.to))
	}
}

func (s exactSimRank) bytes() int64 { return int64(8*len(s.nodes)*len(s.nodes) + 4*cap(s.nodes)) }

func (s exactSimRank) scores(_ context.Context, e *evaluator, q Query) (*sparse.Vector, float64, error) {
	scores := e.space.Zero()
	if i, found := slices.BinarySearch(s.nodes, q.Node); found {
		for j, score := range s.pairs.RawRowView(i) {
			scores.Add(s.nodes[j], score)
		}
	}
	return scores, 0, nil
}
