package console

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table is rows of cells under a header. A cell is a number, nil for an empty
// one, or anything that prints as text.
type Table struct {
	Header []string
	Rows   [][]any
}

// NewTable returns a table with these columns and no rows.
func NewTable(header ...string) *Table { return &Table{Header: header} }

// Add appends a row, which has a cell for each column.
func (t *Table) Add(cells ...any) {
	t.Rows = append(t.Rows, cells)
}

// String returns aligned columns for a terminal. A column with a number in it is
// aligned to the right, and fractions are rounded to about three digits.
func (t *Table) String() string {
	lines := t.Cells(Printable, rounded)
	for column := range t.Header {
		width := 0
		for _, line := range lines {
			width = max(width, utf8.RuneCountInString(line[column]))
		}
		padding := "%-*s"
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return isNumber(row[column]) }) {
			padding = "%*s"
		}
		for _, line := range lines {
			line[column] = fmt.Sprintf(padding, width, line[column])
		}
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	return text.String()
}

// Cells returns the header and the rows as strings. The two functions format the
// cells of the rows that hold text, and those that hold a float64.
func (t *Table) Cells(text func(string) string, fraction func(float64) string) [][]string {
	lines := make([][]string, 1+len(t.Rows))
	lines[0] = slices.Clone(t.Header)
	for i, row := range t.Rows {
		for _, cell := range row {
			formatted := ""
			if value, ok := cell.(float64); ok {
				formatted = fraction(value)
			} else if isNumber(cell) {
				formatted = fmt.Sprint(cell)
			} else if cell != nil {
				formatted = text(fmt.Sprint(cell))
			}
			lines[1+i] = append(lines[1+i], formatted)
		}
	}
	return lines
}

func isNumber(cell any) bool {
	switch cell.(type) {
	case int, int32, int64, uint64, float64:
		return true
	}
	return false
}

func rounded(value float64) string {
	decimals := 0
	if size := math.Abs(value); 0 < size && size < 100 {
		decimals = min(2-int(math.Floor(math.Log10(size))), 4)
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}
