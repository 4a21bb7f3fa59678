package similarity

import (
	"context"
	"math"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// relSim scores 2·M(u,v) / (M(u,u) + M(v,v)), and 0 where the divisor is 0
// (equation 1). A query from u costs u's row of M, and each M(v,v) that no earlier
// query has needed.
type relSim struct {
	commuting sparse.Matrix
	diagonal  memo
	// zeroDiagonal says that every M(v,v) is 0, so that no score is defined.
	zeroDiagonal bool
	// gram, unless it is empty, is a faster way to the top K.
	gram gramIndex
}

func (e *evaluator) newRelSim(ctx context.Context, p *pattern.Pattern) (*relSim, error) {
	m, err := e.commutingMatrix(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &relSim{commuting: m.Matrix, diagonal: make(memo, e.Nodes), gram: newGramIndex(m.Matrix, e.Nodes)}
	for node := range int32(e.Nodes) {
		if entry, err := r.commuting.DiagonalEntry(ctx, e.space, node); err != nil || entry > 0 {
			return r, err
		}
	}
	r.zeroDiagonal = true
	return r, nil
}

func (r *relSim) bytes() int64 {
	return sparse.Bytes(r.commuting) + r.diagonal.bytes() + r.gram.bytes()
}

func (r *relSim) scores(ctx context.Context, e *evaluator, q Query) (*sparse.Vector, float64, error) {
	row, err := e.space.Row(ctx, r.commuting, q.Node)
	muu := row.At(q.Node)
	row.Map(func(v int32, muv float64) (score float64) {
		if err == nil {
			score, err = r.score(ctx, e, v, muv, muu)
		}
		return score
	})
	return row, 0, err
}

// top returns the K best of what scores returns, but computes M(v,v) only for a
// node that could be among them if its M(v,v) were 0.
func (r *relSim) top(ctx context.Context, e *evaluator, q Query) ([]Result, error) {
	if r.gram.isFasterFor(q.Node) {
		return r.gram.top(ctx, q)
	}
	row, err := e.space.Row(ctx, r.commuting, q.Node)
	if err != nil {
		return nil, err
	}
	defer row.Release()
	muu := row.At(q.Node)
	best := newTopK(&q, len(row.Nodes()))
	for _, v := range row.Nodes() {
		muv := row.At(v)
		if muv < best.threshold*(muu/2+r.diagonal.peek(v)/2) || !q.admits(v) {
			continue
		}
		score, err := r.score(ctx, e, v, muv, muu)
		if err != nil {
			return nil, err
		}
		best.offer(v, score)
	}
	return best.results(), nil
}

// score returns the score of v, given M(u,v) and M(u,u).
func (r *relSim) score(ctx context.Context, e *evaluator, v int32, muv, muu float64) (float64, error) {
	mvv, err := r.diagonal.get(v, func() (float64, error) { return r.commuting.DiagonalEntry(ctx, e.space, v) })
	switch {
	case err != nil:
		return 0, err
	case math.IsInf(max(muv, muu, mvv), 1):
		return 0, tooManyInstances()
	case muu == 0 && mvv == 0:
		return 0, nil
	}
	return muv / (muu/2 + mvv/2), nil // Halving first keeps the sum from overflowing.
}
