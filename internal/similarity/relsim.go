package similarity

import (
	"context"
	"math"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// relSim scores 2·M(u,v) / (M(u,u) + M(v,v)), and 0 where the divisor is 0
// (equation 1). A query costs one row of M, and two half rows for each node whose
// M(v,v) no earlier query needed.
type relSim struct {
	counts sparse.Matrix
	loops  perNode
	// returns says that M(v,v) is above 0 for some v.
	returns bool
	// gram, unless nil, is a faster way to the top K.
	gram *gram
}

func (x *index) newRelSim(ctx context.Context, p *pattern.Pattern) (*relSim, error) {
	counts, err := x.counts(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &relSim{counts: counts.Matrix, loops: make(perNode, x.Nodes), gram: newGram(counts.Matrix, x.Nodes)}
	for node := int32(0); int(node) < x.Nodes && !r.returns; node++ {
		loops, err := x.space.Loop(ctx, r.counts, node)
		if err != nil {
			return nil, err
		}
		r.returns = loops > 0
	}
	return r, nil
}

func (r *relSim) bytes() int64 { return sparse.Bytes(r.counts) + r.loops.bytes() + r.gram.bytes() }

func (r *relSim) scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	row, own, err := r.row(ctx, x, q.Node)
	if err != nil {
		return nil, 0, err
	}
	row.Map(func(node int32, count float64) (score float64) {
		if err == nil {
			score, err = r.score(ctx, x, node, count, own)
		}
		return score
	})
	return row, 0, err
}

// best is the top of scores, in one pass. Most nodes are ruled out without a
// division, and many without their M(v,v), which counts as 0 until it is known.
func (r *relSim) best(ctx context.Context, x *index, q Query) ([]Result, error) {
	if r.gram.suits(q.Node) {
		return r.gram.best(ctx, q)
	}
	row, own, err := r.row(ctx, x, q.Node)
	if err != nil {
		return nil, err
	}
	defer row.Release()
	best := newSelection(&q, len(row.Nodes()))
	for _, node := range row.Nodes() {
		if count := row.At(node); !(count < best.floor*(own/2+r.loops.at(node)/2)) && q.admits(node) {
			score, err := r.score(ctx, x, node, count, own)
			if err != nil {
				return nil, err
			}
			best.offer(node, score)
		}
	}
	return best.results(), nil
}

// row returns the row of M at a node, and its entry on the diagonal.
func (r *relSim) row(ctx context.Context, x *index, node int32) (*sparse.Vector, float64, error) {
	row, err := x.space.Row(ctx, r.counts, node)
	return row, row.At(node), err
}

func (r *relSim) score(ctx context.Context, x *index, node int32, count, own float64) (float64, error) {
	loops, err := r.loops.get(node, func() (float64, error) { return x.space.Loop(ctx, r.counts, node) })
	switch {
	case err != nil:
		return 0, err
	case math.IsInf(max(count, own, loops), 1):
		return 0, overflow()
	case own == 0 && loops == 0:
		return 0, nil
	}
	return count / (own/2 + loops/2), nil
}
