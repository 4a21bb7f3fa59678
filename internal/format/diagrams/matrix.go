package diagrams

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// Matrix is an adjacency matrix, with names on top, on both sides or nowhere. matrixcoding.go
// says what its numbers mean.
var Matrix = codec.Format{Name: "matrix", Signature: printedMatrix, Read: readMatrix}

// matrix is a table that is read as an adjacency matrix.
type matrix struct {
	*tables.Table
	variables []string
	// hasRowNames is true when each row begins with its name or number.
	hasRowNames bool
	// isUnnamed is true when the first row is one of numbers like the others.
	isUnnamed bool
	// rows counts the rows of numbers, or two more than there are variables.
	rows int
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
	if m.rows = len(t.Sample); !t.KnownHeader && m.rows <= len(m.variables)+1 && allWeights(first[min(len(first), 1):]) {
		m.rows = t.CountRows(len(m.variables) + 2)
	}
	if m.isUnnamed = !m.hasRowNames && m.rows < len(m.variables) && allWeights(m.variables); m.isUnnamed {
		m.rows++
	}
	return m
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// LooksLikeMatrix reports whether a table is a matrix, rather than an edge list or a table of data.
// Its rows must have the names of its columns, or else it must be square with no edge from a node to itself.
func LooksLikeMatrix(t *tables.Table) bool {
	if t.Options.Header != nil || t.Options.ID != "" || len(t.Sample) == 0 {
		return false
	}
	m := asMatrix(t)
	size, first := len(m.variables), m.Sample[0].Cells
	if slices.Contains(m.variables, "") {
		return false
	} else if m.hasRowNames && slices.Contains(m.variables, first[0]) {
		return m.Header.Cells[0] == "" && !t.KnownHeader || size > 1 && allWeights(first[1:])
	} else if t.KnownHeader {
		return false
	}
	// A matrix that lacks a row, or has one too many, should get an error that says so.
	isSquare := m.rows == size && size > 1 || size > 3 && (m.rows == size-1 || m.rows == size+1)
	isEdgeList := m.isUnnamed && size == 2
	return t.Options.Coding != "" || t.Options.Orientation != "" && isSquare || isSquare && !isEdgeList && m.sampleIsOfEdges()
}

// sampleIsOfEdges reports whether the first rows are numbers with zeros on the diagonal, or nothing but 0 and 1.
func (m matrix) sampleIsOfEdges() bool {
	rows := m.Sample
	if m.isUnnamed {
		rows = slices.Concat([]tables.Row{m.Header}, rows)
	}
	hasLoops, isBinary := false, m.rows == len(m.variables) && m.rows > 2
	for i, row := range rows {
		cells := row.Cells
		if m.hasRowNames {
			cells = cells[1:]
		}
		for j, cell := range cells {
			weight, ok := weightOf(cell)
			if !ok {
				return false
			}
			hasLoops, isBinary = hasLoops || i == j && weight != 0, isBinary && (weight == 0 || weight == 1)
		}
	}
	return !hasLoops || isBinary
}

func allWeights(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := weightOf(cell)
		return !ok
	})
}

// weightOf reads a cell as a number, with a decimal point or comma, or as a boolean. R prints a sparse 0 as a point.
func weightOf(cell string) (float64, bool) {
	switch {
	case cell == "0", cell == "", cell == ".", strings.EqualFold(cell, "false"):
		return 0, true
	case strings.EqualFold(cell, "true"):
		return 1, true
	}
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return number, err == nil && !math.IsNaN(number)
}

var (
	// printedArray matches the start of a matrix as NumPy or Python prints it.
	printedArray = regexp.MustCompile(`^\s*(array\()?\[\s*\[\s*-?[\d.]+[\s,]`)
	rowEnd       = regexp.MustCompile(`\]\s*,?`)
	// printedTitle matches the line that pcalg, with the type of its matrix, and R's sparse matrices begin with.
	printedTitle  = regexp.MustCompile(`^\s*(?:Adjacency Matrix 'amat' .* of type \W*(\w+)\W*:|\d+ x \d+ sparse Matrix of class ".*")[ \t]*\n`)
	printedMatrix = regexp.MustCompile(printedArray.String() + `|` + printedTitle.String() + `|^\[,1\]\s`)
)

// unwrapArray turns a printed array into lines of numbers. A row may take several lines there.
func unwrapArray(l *codec.Loader) {
	text := l.Text()
	var rows []string
	punctuation := strings.NewReplacer("array(", "", "[", " ", ",", " ")
	for _, row := range rowEnd.Split(text[:strings.LastIndexByte(text, ']')+1], -1) {
		rows = append(rows, strings.Join(strings.Fields(punctuation.Replace(row)), ","))
	}
	l.Narrow(strings.Join(rows, "\n"), 1)
}

func readMatrix(l *codec.Loader) {
	if head, _ := l.Head(); printedArray.MatchString(head) {
		unwrapArray(l)
	} else if title := printedTitle.FindStringSubmatch(head); title != nil {
		l.Narrow(strings.TrimPrefix(l.Text(), title[0]), 1+strings.Count(title[0], "\n"))
		if title[1] != "" {
			l.Options.Coding = cmp.Or(l.Options.Coding, codec.Pcalg)
		}
		if title[1] == "cpdag" {
			l.Options.Class = cmp.Or(l.Options.Class, graph.PDAG)
			l.DeclareClass(graph.PDAG)
		}
	}
	t, err := tables.Find(l, func([]string) bool { return false })
	if err != nil {
		l.Check(err)
		return
	}
	m := asMatrix(t)
	m.addVariables()
	hasRow := make([]bool, len(m.variables))
	rows := 0
	width := len(m.variables)
	if m.hasRowNames {
		width++
	}
	var entries []entry
	t.Each(t.Pass, width, func(row tables.Row) {
		node := m.rowNode(row.Cells[0], rows, hasRow)
		if l.Err == nil {
			hasRow[node] = true
			rows++
			entries = m.appendRow(entries, node, row.Cells[width-len(m.variables):])
		}
	})
	if missing := slices.Index(hasRow, false); missing >= 0 {
		l.Fail("the matrix is not square: the column %s has no row"+orData, codec.Quote(m.variables[missing]))
	}
	addEntries(l, entries, m.variables)
}

const orData = "; if it is a table of data, say id=row"

// addVariables names the variables of a matrix without names as causal-learn and Tetrad do.
func (m *matrix) addVariables() {
	if m.isUnnamed {
		m.ReadHeaderAsData()
	}
	if m.isUnnamed || len(m.variables) > 0 && m.variables[0] == "[,1]" {
		m.variables = slices.Clone(m.variables)
		for i := range m.variables {
			m.variables[i] = fmt.Sprint("X", i+1)
		}
		m.Warn("the matrix has no names, so its variables are X1 to X%d", len(m.variables))
	}
	for _, name := range m.variables {
		m.AddVariable(name, nil)
	}
}

// notInRName matches what R turns into a point in the name of a column.
var notInRName = regexp.MustCompile(`[^\pL\pN._]`)

// rowNode returns the node that a row belongs to: by its name, or else by its position. R and pandas number rows that have no name.
func (m matrix) rowNode(name string, position int, hasRow []bool) int32 {
	node, known := m.Lookup(name)
	if !known {
		inR := notInRName.ReplaceAllString(name, ".")
		i := slices.IndexFunc(m.variables, func(column string) bool { return column == inR || strings.EqualFold(column, name) })
		node, known = int32(i), i >= 0
	}
	number, err := strconv.Atoi(strings.Trim(name, "[,]"))
	switch {
	case position >= len(m.variables):
		m.Fail("the matrix is not square: it has more rows than its %d columns; if R wrapped it, save it with write.csv"+orData, len(m.variables))
	case !m.hasRowNames, !known && err == nil && (number == position || number == position+1):
		return int32(position)
	case !known:
		m.Fail("the row %s has no column; a matrix has the same names on both sides"+orData, codec.Quote(name))
	case hasRow[node]:
		m.Fail("the matrix has two rows named %s", codec.Quote(name))
	}
	return node
}

func (m matrix) appendRow(entries []entry, node int32, cells []string) []entry {
	for i, cell := range cells {
		weight, ok := weightOf(cell)
		if !ok {
			m.Fail("%s in the column %s is not a number; write 0 where there is no edge", codec.Quote(cell), codec.Quote(m.variables[i]))
		}
		if weight != 0 {
			entries = append(entries, entry{node, int32(i), weight})
		}
	}
	// Two entries may be one edge.
	m.CheckEdges(len(entries) / 2)
	return entries
}
