package diagrams

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// matrix is a square table whose cells are edges.
type matrix struct {
	*tables.Table
	variables []string
	// named is true when each row begins with its name.
	named bool
}

// AsMatrix finds the names. Above the column of row names the header may have
// an empty cell, a caption, or no cell at all.
func AsMatrix(t *tables.Table) matrix {
	m := matrix{Table: t, variables: t.Names(), named: true}
	if len(t.Sample) == 0 {
		return m
	}
	first := t.Sample[0].Cells
	_, numeric := weightOf(first[0])
	switch {
	case len(first) > len(m.variables) && first[len(m.variables)] != "":
	case m.variables[0] == "" || !numeric || slices.Contains(m.variables[1:], first[0]) && !isNumber(m.variables[0]):
		m.variables = m.variables[1:]
	default:
		m.named = false
	}
	return m
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// Plausible reports whether the sample is a matrix rather than an edge list.
func (m matrix) Plausible() bool {
	if m.Known || m.Options.Header != nil || len(m.Sample) == 0 {
		return false
	}
	if !m.named {
		return len(m.variables) > 2 && !isNumber(m.variables[0]) && len(m.Sample) <= len(m.variables) && m.numeric(m.Sample[0].Cells)
	}
	first := m.Sample[0].Cells
	cornered := m.Header.Cells[0] == ""
	if slices.Contains(m.variables, first[0]) {
		return cornered || len(m.variables) > 1 && m.numeric(first[1:])
	}
	return cornered && len(m.variables) > 2 && m.numeric(first[1:])
}

func (m matrix) numeric(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := weightOf(cell)
		return !ok
	})
}

// weightOf reads a cell, of which only zero or not matters to the structure.
func weightOf(cell string) (float64, bool) {
	switch {
	case cell == "0", cell == "", strings.EqualFold(cell, "false"):
		return 0, true
	case strings.EqualFold(cell, "true"):
		return 1, true
	}
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return number, err == nil && !math.IsNaN(number)
}

func ReadMatrix(l *codec.Loader) error {
	t, err := tables.FindTable(l, func([]string) bool { return false })
	if err != nil {
		return err
	}
	m := AsMatrix(t)
	for _, name := range m.variables {
		if err := l.AddNode(codec.Variable(name, nil)); err != nil {
			return err
		}
	}
	width, done, rows := len(m.variables), make([]bool, len(m.variables)), 0
	if m.named {
		width++
	}
	err = t.Each(t.Open, t.Header.Line+1, width, func(cells []string) error {
		node, err := m.rowNode(cells[0], rows, done)
		if err != nil {
			return err
		}
		done[node] = true
		rows++
		return m.readRow(node, cells[width-len(m.variables):])
	})
	if missing := slices.Index(done, false); err == nil && missing >= 0 {
		return l.FailAt(t.Header.Line, "the matrix is not square: the column %s has no row", codec.Quote(m.variables[missing]))
	}
	return err
}

func (m matrix) rowNode(name string, position int, done []bool) (int32, error) {
	node, known := m.Numbers[graph.Normalize(name)]
	switch {
	case position >= len(m.variables):
		return 0, m.Fail("the matrix is not square: it has more rows than its %d columns", len(m.variables))
	case !m.named:
		return int32(position), nil
	case !known:
		return 0, m.Fail("the row %s has no column; a matrix has the same names on both sides", codec.Quote(name))
	case done[node]:
		return 0, m.Fail("the matrix has two rows named %s", codec.Quote(name))
	}
	return node, nil
}

func (m matrix) readRow(node int32, cells []string) error {
	for i, cell := range cells {
		weight, ok := weightOf(cell)
		if !ok {
			return m.Fail("%s in the column %s is not a number; write 0 where there is no edge", codec.Quote(cell), codec.Quote(m.variables[i]))
		}
		if weight == 0 {
			continue
		}
		edge := graph.Edge{From: node, To: int32(i), Type: graph.Causes}
		if m.Options.Orientation == "column" {
			edge.From, edge.To = edge.To, edge.From
		}
		if weight != 1 {
			edge.Properties = graph.Properties{"weight": weight}
		}
		if err := m.AddEdge(edge); err != nil {
			return err
		}
	}
	return nil
}
