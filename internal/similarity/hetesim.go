package similarity

import (
	"context"
	"math"
	"slices"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// heteSim scores the cosine between two random walks that meet in the middle of
// the pattern, one from each end (Shi et al., "HeteSim", TKDE 2014). Each factor
// of the pattern is one step of a walk. In an odd pattern they meet on the
// instances of the middle factor, which are never listed: a walk that is at a with
// probability x puts x/out(a) on each of them.
type heteSim struct {
	left, right half
	// across takes the end of the left walk to its inner product with each right walk.
	across     sparse.Matrix
	rightNorms perNode
}

// half is the walk from one end. In an odd pattern, split holds 1/out(a).
type half struct {
	walk, split sparse.Matrix
}

func (x *index) newHeteSim(ctx context.Context, p *pattern.Pattern) (*heteSim, error) {
	steps, err := x.countsOfAll(ctx, p.Factors())
	if err != nil {
		return nil, err
	}
	h := &heteSim{rightNorms: make(perNode, x.Nodes)}
	if h.left, err = x.newHalf(ctx, steps); err != nil {
		return nil, err
	}
	backwards := make([]factor, 0, len(steps))
	for _, step := range slices.Backward(steps) {
		backwards = append(backwards, step.transposed())
	}
	if h.right, err = x.newHalf(ctx, backwards); err != nil {
		return nil, err
	}
	h.across = h.right.walk.Transpose()
	if len(steps)%2 == 1 {
		h.across = sparse.Product(h.left.split, steps[len(steps)/2].Matrix, h.right.split, h.across)
	}
	return h, nil
}

func (x *index) newHalf(ctx context.Context, steps []factor) (h half, err error) {
	var factors []factor
	for _, step := range steps[:len(steps)/2] {
		normalizer, err := x.normalizer(ctx, step)
		if err != nil {
			return half{}, err
		}
		factors = append(factors, normalizer, step)
	}
	if len(steps)%2 == 1 {
		normalizer, err := x.normalizer(ctx, steps[len(steps)/2])
		if err != nil {
			return half{}, err
		}
		h.split = normalizer.Matrix
	}
	if len(factors) == 0 {
		h.walk = x.identity()
		return h, nil
	}
	h.walk, err = x.multiply(ctx, factors)
	return h, err
}

// norm returns the length of a walk's distribution in the middle.
func (h half) norm(ctx context.Context, end *sparse.Vector) (float64, error) {
	if h.split == nil {
		return math.Sqrt(end.Dot(end)), nil
	}
	shares, err := end.Times(ctx, h.split)
	defer shares.Release()
	return math.Sqrt(end.Dot(shares)), err
}

func (h *heteSim) bytes() int64 { return sparse.Bytes(h.left.walk, h.across) + h.rightNorms.bytes() }

func (h *heteSim) scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	end, err := x.space.Row(ctx, h.left.walk, q.Node)
	if err != nil {
		return nil, 0, err
	}
	defer end.Release()
	leftNorm, err := h.left.norm(ctx, end)
	if err != nil {
		return nil, 0, err
	}
	products, err := end.Times(ctx, h.across)
	if err != nil {
		return nil, 0, err
	}
	products.Map(func(node int32, product float64) float64 {
		rightNorm := 0.0
		if err == nil {
			rightNorm, err = h.rightNorms.get(node, func() (float64, error) { return h.right.normFrom(ctx, x, node) })
		}
		if norms := leftNorm * rightNorm; norms > 0 {
			return product / norms
		}
		return 0
	})
	return products, 0, err
}

func (h half) normFrom(ctx context.Context, x *index, node int32) (float64, error) {
	end, err := x.space.Row(ctx, h.walk, node)
	if err != nil {
		return 0, err
	}
	defer end.Release()
	return h.norm(ctx, end)
}
