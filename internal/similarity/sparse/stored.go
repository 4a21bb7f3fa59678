package sparse

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// EntryBytes is the memory that one entry of a stored matrix takes: an int32 and
// a float64, in the matrix and again in its transpose.
const EntryBytes = 2 * (4 + 8)

// stored is a matrix in compressed sparse rows. Its transpose is stored with it,
// so that a column is as cheap to read as a row.
type stored struct {
	// Adjacency holds the columns of each row, and values the entries in the same order.
	graph.Adjacency
	values []float64
	// nonemptyRows is sorted.
	nonemptyRows []int32
	transposed   *stored
}

// FromArcs returns the adjacency matrix of the arcs, in which parallel arcs add up.
func (s *Space) FromArcs(arcs []graph.Arc) Matrix {
	adjacency := graph.NewAdjacency(s.size, arcs)
	return s.storeRows(len(arcs), func(node int32, row *Vector) bool {
		for _, column := range adjacency.Of(node) {
			row.Add(column, 1)
		}
		return true
	})
}

// Diagonal returns the stored matrix that has the vector on its diagonal.
func Diagonal(v *Vector) Matrix {
	return v.space.storeRows(len(v.nodes), func(node int32, row *Vector) bool {
		row.Add(node, v.values[node])
		return true
	})
}

// Materialize evaluates a lazy matrix, a row at a time, and returns it stored. As
// soon as there are more than maxEntries, it gives up and returns m as it is.
func (s *Space) Materialize(ctx context.Context, m Matrix, maxEntries int64) (_ Matrix, err error) {
	unit := s.Zero()
	defer unit.Release()
	var entries int64
	result := s.storeRows(0, func(node int32, row *Vector) bool {
		if m.mayHaveEntries(node) {
			unit.clear()
			unit.Add(node, 1)
			err = m.addProduct(ctx, unit, row)
		}
		entries += int64(len(row.nodes))
		return err == nil && entries <= maxEntries
	})
	if result == nil {
		return m, err
	}
	// The copies drop the capacity that append left unused.
	result.Targets, result.values = slices.Clone(result.Targets), slices.Clone(result.values)
	return result, nil
}

// storeRows builds a matrix, with room for so many entries at first, from the rows
// that fill writes into a vector of zeros. If fill returns false, the result is nil.
func (s *Space) storeRows(capacity int, fill func(node int32, row *Vector) bool) *stored {
	m := &stored{
		Adjacency: graph.Adjacency{Offsets: make([]uint32, 1, s.size+1), Targets: make([]int32, 0, capacity)},
		values:    make([]float64, 0, capacity),
	}
	row := s.Zero()
	defer row.Release()
	for node := range int32(s.size) {
		if !fill(node, row) {
			return nil
		}
		for _, column := range row.nodes {
			m.Targets, m.values = append(m.Targets, column), append(m.values, row.values[column])
		}
		m.Offsets = append(m.Offsets, uint32(len(m.Targets)))
		row.clear()
	}
	m.complete()
	return m
}

// complete derives the transpose and the nonempty rows from the entries.
func (m *stored) complete() {
	m.transposed = &stored{Adjacency: m.Reverse(), transposed: m}
	_, m.transposed.values = graph.CompressRows(m.Len(), func(byColumn *graph.RowBuilder[float64]) {
		for i, column := range m.Targets {
			byColumn.Add(column, m.values[i])
		}
	})
	for _, side := range []*stored{m, m.transposed} {
		for node := range int32(side.Len()) {
			if side.mayHaveEntries(node) {
				side.nonemptyRows = append(side.nonemptyRows, node)
			}
		}
	}
}

// Entries returns the number of entries that stored matrices have in all. It
// reports false if one of them is lazy.
func Entries(matrices ...Matrix) (entries int64, allStored bool) {
	for _, matrix := range matrices {
		m, ok := matrix.(*stored)
		if !ok {
			return 0, false
		}
		entries += int64(len(m.values))
	}
	return entries, true
}

// UnknownCost is the ProductCost of a lazy matrix. It is above any other cost.
const UnknownCost = math.MaxInt64

// ProductCost returns the number of multiplications that it takes to materialize
// the product of two stored matrices.
func ProductCost(left, right Matrix) (cost int64) {
	if _, allStored := Entries(left, right); !allStored {
		return UnknownCost
	}
	columns, rows := left.(*stored).transposed, right.(*stored)
	for _, node := range rows.nonemptyRows {
		cost += int64(len(columns.Of(node))) * int64(len(rows.Of(node)))
	}
	return cost
}

// Rows gives the columns and the values of a node's row, which must not be changed.
type Rows func(node int32) (columns []int32, values []float64)

// GramFactor returns the rows of H if m is the Gram matrix H·Hᵀ of a stored H,
// and otherwise nil.
func GramFactor(m Matrix) Rows {
	if factors, _ := m.(product); len(factors) == 2 {
		if left, ok := factors[0].(*stored); ok && factors[1] == left.Transpose() {
			return left.row
		}
	}
	return nil
}

func (m *stored) row(node int32) (columns []int32, values []float64) {
	start, end := m.Offsets[node], m.Offsets[node+1]
	return m.Targets[start:end], m.values[start:end]
}

// ownBytes adds the other arrays to those of the Adjacency, and leaves out the transpose.
func (m *stored) ownBytes() int64 {
	return m.Bytes() + 8*int64(len(m.values)) + 4*int64(cap(m.nonemptyRows))
}

func (m *stored) Transpose() Matrix { return m.transposed }

func (m *stored) mayHaveEntries(node int32) bool { return m.Offsets[node] != m.Offsets[node+1] }

func (m *stored) visitStored(visit func(*stored)) { visit(m) }

// addProduct goes the dense way if there is a multiplication for every two
// nonempty columns, or more. That ratio is a guess.
func (m *stored) addProduct(ctx context.Context, x, result *Vector) error {
	multiplications := 0
	for _, node := range x.nodes {
		multiplications += len(m.Of(node))
	}
	if len(result.nodes) == 0 && 2*multiplications >= len(m.transposed.nonemptyRows) {
		m.multiplyDense(x, result)
		return ctx.Err()
	}
	for _, node := range x.nodes {
		weight := x.values[node]
		columns, values := m.row(node)
		for i, column := range columns {
			result.Add(column, weight*values[i])
		}
	}
	return ctx.Err()
}

// multiplyDense writes x times the matrix into a vector of zeros. Unlike
// Vector.Add, its inner loop has no branch to note a new entry. It pays for that
// with one scan of all nonempty columns at the end.
func (m *stored) multiplyDense(x, result *Vector) {
	sums := result.values
	for _, node := range x.nodes {
		weight := x.values[node]
		columns, values := m.row(node)
		values = values[:len(columns)] // This lets the compiler drop a bounds check.
		for i, column := range columns {
			sums[column] += weight * values[i]
		}
	}
	// Every column is written, and the next overwrites it if its sum is zero. With
	// the sum compared as an integer, the compiler needs no branch here either.
	columns := m.transposed.nonemptyRows
	nodes := slices.Grow(result.nodes, len(columns))[:len(columns)]
	found := 0
	for _, column := range columns {
		nodes[found] = column
		if math.Float64bits(sums[column]) != 0 {
			found++
		}
	}
	result.nodes = nodes[:found]
}

func (m *stored) DiagonalEntry(_ context.Context, _ *Space, node int32) (float64, error) {
	columns, values := m.row(node)
	if i := slices.Index(columns, node); i >= 0 {
		return values[i], nil
	}
	return 0, nil
}
