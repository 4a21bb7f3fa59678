// Package sparse multiplies sparse row vectors by square matrices of non-negative
// numbers, whose rows and columns are the nodes of a graph.
//
// A product of sparse matrices is often dense. So a Matrix is either stored, in
// compressed sparse rows, or a lazy expression of other matrices, which is
// evaluated for one vector at a time. Numbers are float64: counts are exact up to
// 2^53, and above that they are rounded and never wrap.
//
// Start with Matrix in matrix.go, and then read vector.go and stored.go.
package sparse

import (
	"context"
	"slices"
)

// Matrix is an immutable square matrix: a stored one, or a lazy Product, Sum or
// Support. An operation on it fails only because its context has ended.
type Matrix interface {
	// Transpose copies no entries.
	Transpose() Matrix
	// DiagonalEntry returns the entry at (node, node), usually for much less than
	// the cost of its row. It works with vectors from the space.
	DiagonalEntry(ctx context.Context, s *Space, node int32) (float64, error)

	// addProduct adds x times the matrix to result.
	addProduct(ctx context.Context, x, result *Vector) error
	// mayHaveEntries is a cheap test that is false only if the node's row is empty.
	mayHaveEntries(node int32) bool
	// visitStored visits the stored matrices that the matrix is made of.
	visitStored(visit func(*stored))
	// sampler draws columns in proportion to their entry times their weight.
	sampler(ctx context.Context, weights *Vector) (Sampler, error)
}

// Times returns the vector times a matrix. Even with an error it returns a
// vector, so a caller may defer its release at once. So do Row and RowSums.
func (v *Vector) Times(ctx context.Context, m Matrix) (*Vector, error) {
	result := v.space.Zero()
	return result, m.addProduct(ctx, v, result)
}

// Row returns a row of a matrix, in time linear in the stored entries that it uses.
func (s *Space) Row(ctx context.Context, m Matrix, node int32) (*Vector, error) {
	unit := s.Unit(node)
	defer unit.Release()
	return unit.Times(ctx, m)
}

// RowSums returns the sum of each row of a matrix.
func (s *Space) RowSums(ctx context.Context, m Matrix) (*Vector, error) {
	ones := s.Ones()
	defer ones.Release()
	return ones.Times(ctx, m.Transpose())
}

// Bytes returns the memory that the matrices hold. What they share counts once.
func Bytes(matrices ...Matrix) (bytes int64) {
	counted := map[*stored]bool{}
	visitAll(matrices, func(m *stored) {
		if !counted[m] {
			counted[m], counted[m.transposed] = true, true
			bytes += m.ownBytes() + m.transposed.ownBytes()
		}
	})
	return bytes
}

func visitAll(matrices []Matrix, visit func(*stored)) {
	for _, m := range matrices {
		m.visitStored(visit)
	}
}

func transposeAll(matrices []Matrix) []Matrix {
	transposed := make([]Matrix, len(matrices))
	for i, m := range matrices {
		transposed[i] = m.Transpose()
	}
	return transposed
}

// product holds its factors from left to right.
type product []Matrix

// Product returns the lazy product of one or more matrices.
func Product(factors ...Matrix) Matrix {
	var flat product
	for _, factor := range factors {
		if inner, ok := factor.(product); ok {
			flat = append(flat, inner...)
		} else {
			flat = append(flat, factor)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return flat
}

func (p product) Transpose() Matrix {
	factors := transposeAll(p)
	slices.Reverse(factors)
	return product(factors)
}

func (p product) mayHaveEntries(node int32) bool { return p[0].mayHaveEntries(node) }

func (p product) visitStored(visit func(*stored)) { visitAll(p, visit) }

func (p product) addProduct(ctx context.Context, x, result *Vector) error {
	row := x
	for i, factor := range p {
		next := result
		if i < len(p)-1 {
			next = x.space.Zero()
		}
		if err := factor.addProduct(ctx, row, next); err != nil {
			return err
		}
		if row != x {
			row.Release()
		}
		row = next
	}
	return nil
}

// DiagonalEntry multiplies a row of the first half of the factors by a column of
// the second. Each factor fills a vector in, so two halves cost less than one row.
func (p product) DiagonalEntry(ctx context.Context, s *Space, node int32) (float64, error) {
	if !p.mayHaveEntries(node) {
		return 0, nil
	}
	middle := len(p) / 2
	row, err := s.Row(ctx, p[:middle], node)
	if err != nil {
		return 0, err
	}
	defer row.Release()
	column, err := s.Row(ctx, p[middle:].Transpose(), node)
	defer column.Release()
	return row.Dot(column), err
}

// sum holds its terms.
type sum []Matrix

// Sum returns the lazy sum of matrices.
func Sum(terms ...Matrix) Matrix { return sum(terms) }

func (terms sum) Transpose() Matrix { return sum(transposeAll(terms)) }

func (terms sum) mayHaveEntries(node int32) bool {
	return slices.ContainsFunc(terms, func(term Matrix) bool { return term.mayHaveEntries(node) })
}

func (terms sum) visitStored(visit func(*stored)) { visitAll(terms, visit) }

func (terms sum) addProduct(ctx context.Context, x, result *Vector) error {
	for _, term := range terms {
		if err := term.addProduct(ctx, x, result); err != nil {
			return err
		}
	}
	return nil
}

func (terms sum) DiagonalEntry(ctx context.Context, s *Space, node int32) (total float64, err error) {
	for _, term := range terms {
		entry, err := term.DiagonalEntry(ctx, s, node)
		if err != nil {
			return 0, err
		}
		total += entry
	}
	return total, nil
}

type support struct{ inner Matrix }

// Support returns the lazy matrix that is 1 where m is not zero. Multiplying a
// vector by it costs one row of m for each entry of the vector, so Materialize it
// where it fits.
func Support(m Matrix) Matrix { return support{m} }

func (m support) Transpose() Matrix { return support{m.inner.Transpose()} }

func (m support) mayHaveEntries(node int32) bool { return m.inner.mayHaveEntries(node) }

func (m support) visitStored(visit func(*stored)) { m.inner.visitStored(visit) }

func (m support) addProduct(ctx context.Context, x, result *Vector) error {
	for _, node := range x.nodes {
		if !m.mayHaveEntries(node) {
			continue
		}
		row, err := x.space.Row(ctx, m.inner, node)
		if err != nil {
			return err
		}
		for _, column := range row.nodes {
			result.Add(column, x.values[node])
		}
		row.Release()
	}
	return nil
}

func (m support) DiagonalEntry(ctx context.Context, s *Space, node int32) (float64, error) {
	entry, err := m.inner.DiagonalEntry(ctx, s, node)
	if entry > 0 {
		return 1, err
	}
	return 0, err
}
