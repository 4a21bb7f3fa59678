package sparse

import (
	"context"
	"slices"
)

// Matrix is an immutable square matrix: a stored one, or a Product, Sum or
// Support of others that is never formed.
type Matrix interface {
	Transpose() Matrix
	// push adds x times the matrix to sum.
	push(ctx context.Context, x, sum *Vector) error
	// loop returns the entry on the diagonal.
	loop(ctx context.Context, s *Space, node int32) (float64, error)
	// mayLeave is false only if the node's row is empty.
	mayLeave(node int32) bool
	visitStored(visit func(*stored))
	// sampler draws columns in proportion to their entry times their weight.
	sampler(ctx context.Context, weights *Vector) (Sampler, error)
}

// Times returns the vector times a matrix.
func (v *Vector) Times(ctx context.Context, m Matrix) (*Vector, error) {
	result := v.space.Zero()
	return result, m.push(ctx, v, result)
}

// Row returns a row of a matrix, in time linear in the entries that it touches.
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

// Loop returns the entry of a matrix at (node, node).
func (s *Space) Loop(ctx context.Context, m Matrix, node int32) (float64, error) {
	return m.loop(ctx, s, node)
}

// Bytes returns the memory that these matrices hold between them.
func Bytes(matrices ...Matrix) int64 {
	counted, bytes := map[*stored]bool{}, int64(0)
	visitAll(matrices, func(m *stored) {
		for _, side := range []*stored{m, m.transposed} {
			if !counted[side] {
				counted[side] = true
				bytes += side.Bytes() + 8*int64(len(side.values)) + 4*int64(cap(side.filled))
			}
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

type product []Matrix

// Product returns the product of one or more matrices.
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

func (p product) mayLeave(node int32) bool { return p[0].mayLeave(node) }

func (p product) visitStored(visit func(*stored)) { visitAll(p, visit) }

func (p product) push(ctx context.Context, x, sum *Vector) error {
	row := x
	for i, factor := range p {
		next := sum
		if i < len(p)-1 {
			next = x.space.Zero()
		}
		if err := factor.push(ctx, row, next); err != nil {
			return err
		}
		if i > 0 {
			row.Release()
		}
		row = next
	}
	return nil
}

// loop meets in the middle, where rows are far shorter than at the end.
func (p product) loop(ctx context.Context, s *Space, node int32) (float64, error) {
	if !p.mayLeave(node) {
		return 0, nil
	}
	middle := len(p) / 2
	row, err := s.Row(ctx, p[:middle], node)
	if err != nil {
		return 0, err
	}
	defer row.Release()
	column, err := s.Row(ctx, p[middle:].Transpose(), node)
	if err != nil {
		return 0, err
	}
	defer column.Release()
	return row.Dot(column), nil
}

type total []Matrix

// Sum returns the sum of matrices.
func Sum(terms ...Matrix) Matrix { return total(terms) }

func (t total) Transpose() Matrix { return total(transposeAll(t)) }

func (t total) mayLeave(node int32) bool {
	return slices.ContainsFunc(t, func(term Matrix) bool { return term.mayLeave(node) })
}

func (t total) visitStored(visit func(*stored)) { visitAll(t, visit) }

func (t total) push(ctx context.Context, x, sum *Vector) error {
	for _, term := range t {
		if err := term.push(ctx, x, sum); err != nil {
			return err
		}
	}
	return nil
}

func (t total) loop(ctx context.Context, s *Space, node int32) (float64, error) {
	sum := 0.0
	for _, term := range t {
		value, err := term.loop(ctx, s, node)
		if err != nil {
			return 0, err
		}
		sum += value
	}
	return sum, nil
}

type support struct{ inner Matrix }

// Support returns the matrix that is 1 where m is not zero. A vector times it
// costs one row of m for each entry of the vector, so Store it where it fits.
func Support(m Matrix) Matrix { return support{m} }

func (p support) Transpose() Matrix { return support{p.inner.Transpose()} }

func (p support) mayLeave(node int32) bool { return p.inner.mayLeave(node) }

func (p support) visitStored(visit func(*stored)) { p.inner.visitStored(visit) }

func (p support) push(ctx context.Context, x, sum *Vector) error {
	for _, node := range x.nodes {
		if !p.mayLeave(node) {
			continue
		}
		row, err := x.space.Row(ctx, p.inner, node)
		if err != nil {
			return err
		}
		for _, target := range row.nodes {
			sum.Add(target, x.values[node])
		}
		row.Release()
	}
	return nil
}

func (p support) loop(ctx context.Context, s *Space, node int32) (float64, error) {
	count, err := p.inner.loop(ctx, s, node)
	if count > 0 {
		return 1, err
	}
	return 0, err
}
