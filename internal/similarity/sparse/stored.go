package sparse

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// EntryBytes is what one entry of a stored matrix takes: a node and a value, by
// row and again by column.
const EntryBytes = 2 * (4 + 8)

// stored is a matrix in compressed rows, and its transpose.
type stored struct {
	graph.Adjacency
	values []float64
	// filled lists the rows that have an entry, rising.
	filled     []int32
	transposed *stored
}

// FromArcs returns the matrix that counts the arcs between each two nodes.
func (s *Space) FromArcs(arcs []graph.Arc) Matrix {
	adjacency := graph.NewAdjacency(s.size, arcs)
	m, row := s.newStored(len(arcs)), s.Zero()
	defer row.Release()
	for node := range int32(s.size) {
		for _, target := range adjacency.Of(node) {
			row.Add(target, 1)
		}
		m.takeRow(row)
	}
	return m.finish()
}

// Diagonal returns the matrix that has the vector on its diagonal.
func Diagonal(v *Vector) Matrix {
	m, row := v.space.newStored(len(v.nodes)), v.space.Zero()
	defer row.Release()
	for node, value := range v.values {
		row.Add(int32(node), value)
		m.takeRow(row)
	}
	return m.finish()
}

// Store multiplies an expression out, a row at a time. It gives up, and returns
// nil, as soon as there are more than maxEntries.
func (s *Space) Store(ctx context.Context, expression Matrix, maxEntries int64) (Matrix, error) {
	m, unit, row := s.newStored(0), s.Zero(), s.Zero()
	defer unit.Release()
	defer row.Release()
	for node := range int32(s.size) {
		if expression.mayLeave(node) {
			unit.Clear()
			unit.Add(node, 1)
			if err := expression.push(ctx, unit, row); err != nil {
				return nil, err
			}
		}
		if int64(len(m.values)+len(row.nodes)) > maxEntries {
			return nil, nil
		}
		m.takeRow(row)
	}
	m.Targets, m.values = slices.Clone(m.Targets), slices.Clone(m.values) // frees the spare room
	return m.finish(), nil
}

// Entries returns the number of entries of a stored matrix, and false for an
// expression.
func Entries(m Matrix) (int64, bool) {
	if m, ok := m.(*stored); ok {
		return int64(len(m.values)), true
	}
	return 0, false
}

// Work returns the multiplications that the product of two stored matrices takes.
func Work(left, right Matrix) int64 {
	columns, rows := left.(*stored).transposed, right.(*stored)
	work := int64(0)
	for _, node := range rows.filled {
		work += int64(len(columns.Of(node))) * int64(len(rows.Of(node)))
	}
	return work
}

// Rows gives the columns and the values of a node's row, which must not be changed.
type Rows func(node int32) ([]int32, []float64)

// GramFactor returns the rows of H, if m is the product H·Hᵀ of a stored H.
func GramFactor(m Matrix) (Rows, bool) {
	if p, _ := m.(product); len(p) == 2 {
		left, _ := p[0].(*stored)
		if right, _ := p[1].(*stored); left != nil && left.transposed == right {
			return left.row, true
		}
	}
	return nil, false
}

func (s *Space) newStored(entries int) *stored {
	return &stored{
		Adjacency: graph.Adjacency{Offsets: make([]uint32, 1, s.size+1), Targets: make([]int32, 0, entries)},
		values:    make([]float64, 0, entries),
	}
}

// takeRow appends a row and clears it.
func (m *stored) takeRow(row *Vector) {
	for _, node := range row.nodes {
		m.Targets, m.values = append(m.Targets, node), append(m.values, row.values[node])
	}
	m.Offsets = append(m.Offsets, uint32(len(m.Targets)))
	row.Clear()
}

func (m *stored) finish() *stored {
	t := &stored{Adjacency: m.Reverse(), transposed: m}
	m.transposed = t
	_, t.values = graph.CompressRows(m.Len(), func(columns *graph.RowBuilder[float64]) {
		for i, target := range m.Targets {
			columns.Add(target, m.values[i])
		}
	})
	for _, side := range []*stored{m, t} {
		for node := range int32(side.Len()) {
			if side.mayLeave(node) {
				side.filled = append(side.filled, node)
			}
		}
	}
	return m
}

func (m *stored) row(node int32) ([]int32, []float64) {
	start, end := m.Offsets[node], m.Offsets[node+1]
	return m.Targets[start:end], m.values[start:end]
}

func (m *stored) Transpose() Matrix { return m.transposed }

func (m *stored) mayLeave(node int32) bool { return m.Offsets[node] != m.Offsets[node+1] }

func (m *stored) visitStored(visit func(*stored)) { visit(m) }

func (m *stored) push(ctx context.Context, x, sum *Vector) error {
	work := 0
	for _, node := range x.nodes {
		work += len(m.Of(node))
	}
	if len(sum.nodes) == 0 && 2*work >= len(m.transposed.filled) {
		m.pushDense(x, sum)
		return ctx.Err()
	}
	for _, node := range x.nodes {
		weight := x.values[node]
		targets, values := m.row(node)
		for i, target := range targets {
			sum.Add(target, weight*values[i])
		}
	}
	return ctx.Err()
}

// pushDense adds without a branch, and then looks through all columns for the
// entries. That is the faster way when a good part of them have one.
func (m *stored) pushDense(x, sum *Vector) {
	sums := sum.values
	for _, node := range x.nodes {
		weight := x.values[node]
		targets, values := m.row(node)
		values = values[:len(targets)]
		for i, target := range targets {
			sums[target] += weight * values[i]
		}
	}
	columns := m.transposed.filled
	nodes, found := slices.Grow(sum.nodes, len(columns))[:len(columns)], 0
	for _, column := range columns {
		nodes[found] = column
		if math.Float64bits(sums[column]) != 0 {
			found++
		}
	}
	sum.nodes = nodes[:found]
}

func (m *stored) loop(_ context.Context, _ *Space, node int32) (float64, error) {
	targets, values := m.row(node)
	if i := slices.Index(targets, node); i >= 0 {
		return values[i], nil
	}
	return 0, nil
}
