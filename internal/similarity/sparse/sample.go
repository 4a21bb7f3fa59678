package sparse

import (
	"context"
	"math/rand/v2"
	"slices"
)

// Nowhere is what a Sampler draws from an empty row.
const Nowhere int32 = -1

// Sampler draws a column from the row of a node. Once the context that it was
// made with has ended, it may give Nowhere.
type Sampler func(random *rand.Rand, node int32) int32

// Sampler returns a Sampler that draws each column in proportion to its entry.
// It forms no product: each factor is sampled in turn, weighted by what the later
// factors can still reach. It takes one pass over the stored matrices to set up.
func (s *Space) Sampler(ctx context.Context, m Matrix) (Sampler, error) {
	ones := s.Ones()
	defer ones.Release()
	return m.sampler(ctx, ones)
}

// pick draws a position from running totals, or returns -1 if all are zero.
func pick(random *rand.Rand, totals []float64) int {
	if len(totals) == 0 || totals[len(totals)-1] == 0 {
		return -1
	}
	i, _ := slices.BinarySearch(totals, (1-random.Float64())*totals[len(totals)-1])
	return i
}

func (m *stored) sampler(_ context.Context, weights *Vector) (Sampler, error) {
	totals := make([]float64, len(m.values))
	for _, node := range m.filled {
		sum := 0.0
		for i := m.Offsets[node]; i < m.Offsets[node+1]; i++ {
			if weight := weights.values[m.Targets[i]]; weight != 0 {
				sum += m.values[i] * weight
			}
			totals[i] = sum
		}
	}
	return func(random *rand.Rand, node int32) int32 {
		if i := pick(random, totals[m.Offsets[node]:m.Offsets[node+1]]); i >= 0 {
			return m.Of(node)[i]
		}
		return Nowhere
	}, nil
}

func (p product) sampler(ctx context.Context, weights *Vector) (Sampler, error) {
	last, err := p[len(p)-1].sampler(ctx, weights)
	if err != nil || len(p) == 1 {
		return last, err
	}
	reach, err := weights.Times(ctx, p[len(p)-1].Transpose())
	if err != nil {
		return nil, err
	}
	defer reach.Release()
	earlier, err := p[:len(p)-1].sampler(ctx, reach)
	return func(random *rand.Rand, node int32) int32 {
		if node = earlier(random, node); node == Nowhere {
			return Nowhere
		}
		return last(random, node)
	}, err
}

func (t total) sampler(ctx context.Context, weights *Vector) (Sampler, error) {
	samplers := make([]Sampler, len(t))
	totals := make([]float64, weights.space.size*len(t)) // for each node, running over the terms
	sum := weights.space.Zero()
	defer sum.Release()
	for i, term := range t {
		var err error
		if samplers[i], err = term.sampler(ctx, weights); err != nil {
			return nil, err
		}
		if err := term.Transpose().push(ctx, weights, sum); err != nil {
			return nil, err
		}
		for _, node := range sum.nodes {
			totals[int(node)*len(t)+i] = sum.values[node]
		}
	}
	return func(random *rand.Rand, node int32) int32 {
		if i := pick(random, totals[int(node)*len(t):][:len(t)]); i >= 0 {
			return samplers[i](random, node)
		}
		return Nowhere
	}, nil
}

func (p support) sampler(ctx context.Context, weights *Vector) (Sampler, error) {
	space, kept := weights.space, slices.Clone(weights.values)
	return func(random *rand.Rand, node int32) int32 {
		row, err := space.Row(ctx, p.inner, node)
		if err != nil {
			return Nowhere
		}
		defer row.Release()
		totals, sum := make([]float64, len(row.nodes)), 0.0
		for i, target := range row.nodes {
			sum += kept[target]
			totals[i] = sum
		}
		if i := pick(random, totals); i >= 0 {
			return row.nodes[i]
		}
		return Nowhere
	}, nil
}
