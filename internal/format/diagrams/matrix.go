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

// Matrix is an adjacency matrix under a header of names. A cell other than zero is an edge.
var Matrix = codec.Format{Name: "matrix", Read: readMatrix}

// matrix is a table that is read as an adjacency matrix.
type matrix struct {
	*tables.Table
	variables []string
	// hasRowNames is true when each row begins with its name.
	hasRowNames bool
}

// asMatrix finds the names of the variables, and whether the rows have names. Above the
// row names the header may have an empty cell, a caption, or no cell at all.
func asMatrix(t *tables.Table) matrix {
	m := matrix{Table: t, variables: t.Names(), hasRowNames: true}
	if len(t.Sample) == 0 {
		return m
	}
	first := t.Sample[0].Cells
	_, numeric := weightOf(first[0])
	switch {
	case len(first) > len(m.variables) && first[len(m.variables)] != "":
		// The rows are longer than the header, which so has no cell above the row names.
	case m.variables[0] == "" || !numeric || slices.Contains(m.variables[1:], first[0]) && !isNumber(m.variables[0]):
		// The first cell of the header is the corner.
		m.variables = m.variables[1:]
	default:
		m.hasRowNames = false
	}
	return m
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// LooksLikeMatrix reports whether the first rows suggest a matrix rather than an edge
// list.
func LooksLikeMatrix(t *tables.Table) bool {
	m := asMatrix(t)
	if m.KnownHeader || m.Options.Header != nil || len(m.Sample) == 0 {
		return false
	}
	if !m.hasRowNames {
		return len(m.variables) > 2 && !isNumber(m.variables[0]) && len(m.Sample) <= len(m.variables) && allWeights(m.Sample[0].Cells)
	}
	first := m.Sample[0].Cells
	emptyCorner := m.Header.Cells[0] == ""
	if slices.Contains(m.variables, first[0]) {
		return emptyCorner || len(m.variables) > 1 && allWeights(first[1:])
	}
	return emptyCorner && len(m.variables) > 2 && allWeights(first[1:])
}

func allWeights(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := weightOf(cell)
		return !ok
	})
}

// weightOf reads a cell as a number, with a decimal point or comma, or as a boolean.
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

func readMatrix(l *codec.Loader) {
	t, err := tables.Find(l, func([]string) bool { return false })
	if err != nil {
		l.Check(err)
		return
	}
	m := asMatrix(t)
	for _, name := range m.variables {
		l.AddNode(codec.Variable(name, nil))
	}
	hasRow := make([]bool, len(m.variables))
	rows := 0
	width := len(m.variables)
	if m.hasRowNames {
		width++
	}
	t.Each(t.Pass, width, func(cells []string) {
		node := m.rowNode(cells[0], rows, hasRow)
		if l.Err == nil {
			hasRow[node] = true
			rows++
			m.readRow(node, cells[width-len(m.variables):])
		}
	})
	if missing := slices.Index(hasRow, false); missing >= 0 {
		l.FailAt(t.Header.Line, "the matrix is not square: the column %s has no row", codec.Quote(m.variables[missing]))
	}
}

// rowNode returns the node that a row belongs to: by its name, or else by its position.
func (m matrix) rowNode(name string, position int, hasRow []bool) int32 {
	node, known := m.Lookup(name)
	switch {
	case position >= len(m.variables):
		m.Fail("the matrix is not square: it has more rows than its %d columns", len(m.variables))
	case !m.hasRowNames:
		return int32(position)
	case !known:
		m.Fail("the row %s has no column; a matrix has the same names on both sides", codec.Quote(name))
	case hasRow[node]:
		m.Fail("the matrix has two rows named %s", codec.Quote(name))
	}
	return node
}

func (m matrix) readRow(node int32, cells []string) {
	for i, cell := range cells {
		weight, ok := weightOf(cell)
		if !ok {
			m.Fail("%s in the column %s is not a number; write 0 where there is no edge", codec.Quote(cell), codec.Quote(m.variables[i]))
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
		m.AddEdge(edge)
	}
}
