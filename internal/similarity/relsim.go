package similarity

import (
	"context"
	"math"

	"collider/internal/pattern"
	"collider/internal/sparse"
)

// relSim scores 2·M(u,v) / (M(u,u) + M(v,v)), and 0 where the divisor is 0
// (equation 1). A query costs one row of M, and two half rows for each node whose
// M(v,v) no earlier query needed.
type relSim struct {
	counts sparse.Matrix
	loops  perNode
	// returns says that M(v,v) is above 0 for some v.
	returns bool
}

func (x *index) newRelSim(ctx context.Context, p *pattern.Pattern) (*relSim, error) {
	counts, err := x.counts(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &relSim{counts: counts.Matrix, loops: make(perNode, x.Nodes)}
	for node := int32(0); int(node) < x.Nodes && !r.returns; node++ {
		loops, err := x.space.Loop(ctx, r.counts, node)
		if err != nil {
			return nil, err
		}
		r.returns = loops > 0
	}
	return r, nil
}

func (r *relSim) bytes() int64 { return sparse.Bytes(r.counts) + r.loops.bytes() }

func (r *relSim) scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	row, err := x.space.Row(ctx, r.counts, q.Node)
	if err != nil {
		return nil, 0, err
	}
	loops := func(node int32) (float64, error) { return x.space.Loop(ctx, r.counts, node) }
	if err := r.loops.fill(ctx, []int32{q.Node}, loops); err != nil {
		return nil, 0, err
	}
	if err := r.loops.fill(ctx, row.Nodes(), loops); err != nil {
		return nil, 0, err
	}
	own, known := r.loops.at(q.Node), r.loops
	row.Map(func(node int32, count float64) float64 {
		mean := own/2 + known.at(node)/2
		if mean == 0 {
			return 0
		}
		return count / mean
	})
	for _, node := range row.Nodes() {
		if math.IsInf(row.At(node), 1) {
			return nil, 0, overflow()
		}
	}
	return row, 0, nil
}
