package similarity

import (
	"context"
	"math"
	"slices"

	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// heteSim scores the cosine between the distributions of two random walks that
// meet in the middle of the pattern, one from each end (Shi et al., "HeteSim", TKDE
// 2014). Each factor of the pattern is one step of a walk. A query costs one row of
// the whole product, and a half walk for each node that no earlier query has reached.
//
// With an odd number of factors, the walks meet on the instances of the middle one.
// Those are never listed: a walk that is at the node a with probability x puts
// x/out(a) on each of the out(a) instances at a.
type heteSim struct {
	left, right halfWalk
	// innerProducts takes the distribution at the end of a left walk to its inner
	// product with the right walk from each node.
	innerProducts sparse.Matrix
	rightNorms    memo
}

// halfWalk leads from one end of the pattern to its middle.
type halfWalk struct {
	transitions sparse.Matrix
	// split has 1/out(a) on its diagonal, or is nil if there is no middle factor.
	split sparse.Matrix
}

func (e *evaluator) newHeteSim(ctx context.Context, p *pattern.Pattern) (*heteSim, error) {
	factors, err := e.commutingMatrices(ctx, p.Factors())
	if err != nil {
		return nil, err
	}
	h := &heteSim{rightNorms: make(memo, e.Nodes)}
	if h.left, err = e.newHalfWalk(ctx, factors); err != nil {
		return nil, err
	}
	var reversed []factor
	for _, f := range slices.Backward(factors) {
		reversed = append(reversed, f.transposed())
	}
	if h.right, err = e.newHalfWalk(ctx, reversed); err != nil {
		return nil, err
	}
	h.innerProducts = h.right.transitions.Transpose()
	if len(factors)%2 == 1 {
		h.innerProducts = sparse.Product(h.left.split, factors[len(factors)/2].Matrix, h.right.split, h.innerProducts)
	}
	return h, nil
}

// newHalfWalk returns the walk along the first half of the factors.
func (e *evaluator) newHalfWalk(ctx context.Context, factors []factor) (walk halfWalk, err error) {
	var chain []factor
	for i, f := range factors[:(len(factors)+1)/2] {
		normalizer, err := e.normalizer(ctx, f)
		if err != nil {
			return halfWalk{}, err
		}
		if i < len(factors)/2 {
			chain = append(chain, normalizer, f)
		} else {
			walk.split = normalizer.Matrix
		}
	}
	walk.transitions, err = e.multiplyChain(ctx, chain)
	return walk, err
}

// from returns the distribution over the nodes where the walk from a node ends,
// and the norm of its distribution in the middle of the pattern.
func (w halfWalk) from(ctx context.Context, space *sparse.Space, node int32) (end *sparse.Vector, norm float64, err error) {
	end, err = space.Row(ctx, w.transitions, node)
	if err != nil || w.split == nil {
		return end, math.Sqrt(end.Dot(end)), err
	}
	// The out(a) instances with x/out(a) each add x²/out(a) to the squared norm.
	perInstance, err := end.Times(ctx, w.split)
	defer perInstance.Release()
	return end, math.Sqrt(end.Dot(perInstance)), err
}

func (h *heteSim) bytes() int64 {
	return sparse.Bytes(h.left.transitions, h.innerProducts) + h.rightNorms.bytes()
}

func (h *heteSim) scores(ctx context.Context, e *evaluator, q Query) (*sparse.Vector, float64, error) {
	end, leftNorm, err := h.left.from(ctx, e.space, q.Node)
	if err != nil {
		return nil, 0, err
	}
	defer end.Release()
	scores, err := end.Times(ctx, h.innerProducts)
	scores.Map(func(node int32, innerProduct float64) float64 {
		rightNorm := 0.0
		if err == nil {
			rightNorm, err = h.rightNorm(ctx, e.space, node)
		}
		if norms := leftNorm * rightNorm; norms > 0 {
			return innerProduct / norms
		}
		return 0
	})
	return scores, 0, err
}

func (h *heteSim) rightNorm(ctx context.Context, space *sparse.Space, node int32) (float64, error) {
	return h.rightNorms.get(node, func() (float64, error) {
		end, norm, err := h.right.from(ctx, space, node)
		end.Release()
		return norm, err
	})
}
