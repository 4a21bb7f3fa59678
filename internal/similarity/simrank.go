package similarity

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"collider/internal/base/trace"
	"collider/internal/similarity/sparse"
)

const (
	damping = 0.8
	// After exactRounds the error, 0.8^150, is below the digits that are kept.
	exactRounds = 150
	settled     = 1e-15
)

// simRank holds the score of every pair of a small walk's nodes: the fixed point
// of S = 0.8·P·S·Pᵀ with 1 on the diagonal (Jeh and Widom, "SimRank", KDD 2002).
// A round costs O(nodes × steps), where steps are the entries of P.
type simRank struct {
	// nodes lists the nodes that a step leaves or enters, rising.
	nodes []int32
	pairs [][]float64
}

// move is an entry of P, between positions in simRank.nodes.
type move struct {
	from, to    int
	probability float64
}

// newSimRank returns the exact scorer within the limits, and the estimator above.
func (x *index) newSimRank(ctx context.Context, walk sparse.Matrix) (scorer, error) {
	nodes, err := x.nodesOf(ctx, walk)
	if err != nil {
		return nil, err
	}
	if len(nodes) > x.limits.ExactSimRankNodes {
		return simRankEstimator{walk}, nil
	}
	var moves []move
	for from, node := range nodes {
		row, err := x.space.Row(ctx, walk, node)
		if err != nil {
			return nil, err
		}
		for _, target := range row.Nodes() {
			to, _ := slices.BinarySearch(nodes, target)
			moves = append(moves, move{from, to, row.At(target)})
		}
		row.Release()
		if len(moves) > x.limits.ExactSimRankSteps {
			return simRankEstimator{walk}, nil
		}
	}
	pairs, err := iterateSimRank(ctx, len(nodes), moves)
	return simRank{nodes, pairs}, err
}

func (x *index) nodesOf(ctx context.Context, walk sparse.Matrix) ([]int32, error) {
	degrees, err := x.space.RowSums(ctx, sparse.Sum(walk, walk.Transpose()))
	defer degrees.Release()
	return slices.Sorted(slices.Values(degrees.Nodes())), err
}

func iterateSimRank(ctx context.Context, size int, moves []move) ([][]float64, error) {
	pairs, halfway, next := square(size), square(size), square(size)
	for i := range size {
		pairs[i][i] = 1
	}
	for round := range int64(exactRounds) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		trace.Advance(ctx, round, exactRounds)
		stepRows(halfway, moves, pairs, damping)
		for i := range size {
			for j := range i {
				halfway[i][j], halfway[j][i] = halfway[j][i], halfway[i][j]
			}
		}
		stepRows(next, moves, halfway, 1)
		change := 0.0
		for i := range size {
			next[i][i] = 1
			change = max(change, floats.Distance(next[i], pairs[i], math.Inf(1)))
		}
		if pairs, next = next, pairs; change < settled {
			break
		}
	}
	return pairs, nil
}

// stepRows sets result to scale·P·rows.
func stepRows(result [][]float64, moves []move, rows [][]float64, scale float64) {
	for _, row := range result {
		clear(row)
	}
	for _, m := range moves {
		floats.AddScaled(result[m.from], scale*m.probability, rows[m.to])
	}
}

func square(size int) [][]float64 {
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
	}
	return rows
}

func (s simRank) bytes() int64 { return 8 * int64(len(s.nodes)) * int64(len(s.nodes)+4) }

func (s simRank) scores(_ context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	scores := x.space.Zero()
	if i, found := slices.BinarySearch(s.nodes, q.Node); found {
		for j, score := range s.pairs[i] {
			scores.Add(s.nodes[j], score)
		}
	}
	return scores, 0, nil
}
