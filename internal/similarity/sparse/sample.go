package sparse

import (
	"context"
	"math/rand/v2"
	"slices"
)

// NoColumn is what a Sampler draws from an empty row.
const NoColumn int32 = -1

// Sampler draws a column from the row of a node. Once the context that it was
// made with has ended, it may return NoColumn for any row.
type Sampler func(random *rand.Rand, node int32) int32

// Sampler returns a Sampler that draws each column in proportion to its entry.
// It materializes nothing. Setting it up costs a few passes over each stored
// matrix, and a draw costs a binary search in each, or a whole row of a Support.
func (s *Space) Sampler(ctx context.Context, m Matrix) (Sampler, error) {
	ones := s.Ones()
	defer ones.Release()
	return m.sampler(ctx, ones)
}

// draw returns an index in proportion to its weight, given the cumulative sums of
// the weights. It reports false if no weight is above zero.
func draw(random *rand.Rand, cumulative []float64) (int, bool) {
	if len(cumulative) == 0 || cumulative[len(cumulative)-1] == 0 {
		return 0, false
	}
	// The target is never 0, so the search never ends at a weight of 0.
	i, _ := slices.BinarySearch(cumulative, (1-random.Float64())*cumulative[len(cumulative)-1])
	return i, true
}

func (m *stored) sampler(_ context.Context, weights *Vector) (Sampler, error) {
	cumulative := make([]float64, len(m.values))
	for _, node := range m.nonemptyRows {
		total := 0.0
		for i := m.Offsets[node]; i < m.Offsets[node+1]; i++ {
			if weight := weights.values[m.Targets[i]]; weight != 0 {
				total += m.values[i] * weight
			}
			cumulative[i] = total
		}
	}
	return func(random *rand.Rand, node int32) int32 {
		if i, ok := draw(random, cumulative[m.Offsets[node]:m.Offsets[node+1]]); ok {
			return m.Of(node)[i]
		}
		return NoColumn
	}, nil
}

// sampler draws from each factor in turn. For the earlier factors, a node weighs
// as much as the weighted sum of its row in the last one.
func (p product) sampler(ctx context.Context, weights *Vector) (Sampler, error) {
	earlier, last := p[:len(p)-1], p[len(p)-1]
	drawLast, err := last.sampler(ctx, weights)
	if err != nil || len(earlier) == 0 {
		return drawLast, err
	}
	rowWeights, err := weights.Times(ctx, last.Transpose())
	if err != nil {
		return nil, err
	}
	defer rowWeights.Release()
	drawEarlier, err := earlier.sampler(ctx, rowWeights)
	return func(random *rand.Rand, node int32) int32 {
		if between := drawEarlier(random, node); between != NoColumn {
			return drawLast(random, between)
		}
		return NoColumn
	}, err
}

// sampler draws a term, by the weighted sum of its row, and then from that term.
func (terms sum) sampler(ctx context.Context, weights *Vector) (_ Sampler, err error) {
	samplers := make([]Sampler, len(terms))
	// Each node has len(terms) cumulative sums, one after each term.
	cumulative := make([]float64, weights.space.size*len(terms))
	rowWeights := weights.space.Zero()
	defer rowWeights.Release()
	for i, term := range terms {
		if samplers[i], err = term.sampler(ctx, weights); err != nil {
			return nil, err
		}
		if err := term.Transpose().addProduct(ctx, weights, rowWeights); err != nil {
			return nil, err
		}
		for _, node := range rowWeights.nodes {
			cumulative[int(node)*len(terms)+i] = rowWeights.values[node]
		}
	}
	return func(random *rand.Rand, node int32) int32 {
		if i, ok := draw(random, cumulative[int(node)*len(terms):][:len(terms)]); ok {
			return samplers[i](random, node)
		}
		return NoColumn
	}, nil
}

// sampler computes the row anew for each draw, since keeping the rows would
// materialize the matrix.
func (m support) sampler(ctx context.Context, weights *Vector) (Sampler, error) {
	weightOf := slices.Clone(weights.values) // The caller releases the vector.
	space := weights.space
	return func(random *rand.Rand, node int32) int32 {
		row, err := space.Row(ctx, m.inner, node)
		if err != nil {
			return NoColumn
		}
		defer row.Release()
		cumulative := make([]float64, len(row.nodes))
		total := 0.0
		for i, column := range row.nodes {
			total += weightOf[column]
			cumulative[i] = total
		}
		if i, ok := draw(random, cumulative); ok {
			return row.nodes[i]
		}
		return NoColumn
	}, nil
}
