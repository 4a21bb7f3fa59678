package similarity

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/sparse"
)

const (
	// shortRow is the longest mean row at which pruning beats a whole row of M.
	shortRow = 8
	// exactCounts is where a float64 stops holding every integer.
	exactCounts = 1 << 53
)

// gram ranks by RelSim where M = H·Hᵀ and the rows of H are short, as for authors
// and their venues. It finds the exact top K without most of M's row, by the
// prefix filter and the length bound of Anastasiu and Karypis ("L2AP", ICDE 2014).
//
// It takes the entries of u's row from the largest down. If a node v first shows
// in column j, then M(u,v) is at most H(u,j)·H(v,j) plus the product of the lengths
// of what is left of both rows; and a node that has not shown yet scores at most
// the length of what is left of u's row, over its whole length.
type gram struct {
	rows, columns sparse.Rows
	// squares holds M(v,v), the squared length of each row.
	squares []float64
}

// newGram returns nil for a matrix of another kind.
func newGram(counts sparse.Matrix, nodes int) *gram {
	rows, columns, ok := sparse.GramFactor(counts)
	if !ok {
		return nil
	}
	g, entries, filled := &gram{rows, columns, make([]float64, nodes)}, 0, 0
	for node := range g.squares {
		_, values := rows(int32(node))
		for _, value := range values {
			g.squares[node] += value * value
		}
		if g.squares[node] >= exactCounts {
			return nil
		}
		entries, filled = entries+len(values), filled+min(len(values), 1)
	}
	if entries > shortRow*filled {
		return nil
	}
	return g
}

func (g *gram) best(ctx context.Context, x *index, q Query) ([]Result, error) {
	own, scored := x.space.Zero(), x.space.Zero()
	defer own.Release()
	defer scored.Release()
	columns, values := g.rows(q.Node)
	for i, column := range columns {
		own.Add(column, values[i])
	}
	columns = slices.Clone(columns)
	slices.SortFunc(columns, func(a, b int32) int { return cmp.Compare(own.At(b), own.At(a)) })

	best, whole := newSelection(&q, x.Nodes), g.squares[q.Node]
	left := whole
	for _, column := range columns {
		if left < best.floor*best.floor*whole || ctx.Err() != nil {
			break
		}
		weight := own.At(column)
		left -= weight * weight
		nodes, values := g.columns(column)
		for i, node := range nodes {
			square, value := g.squares[node], values[i]
			lacking := max(best.floor/2*(whole+square)-weight*value, 0)
			if lacking*lacking <= left*(square-value*value) && scored.At(node) == 0 {
				scored.Add(node, 1)
				best.offer(node, g.dot(node, own)/(whole/2+square/2))
			}
		}
	}
	return best.results(), ctx.Err()
}

func (g *gram) dot(node int32, other *sparse.Vector) (sum float64) {
	columns, values := g.rows(node)
	for i, column := range columns {
		sum += values[i] * other.At(column)
	}
	return sum
}
