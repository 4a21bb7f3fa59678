package console

import (
	"fmt"
	"math"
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

// Add appends a row, which has a cell for each column.
func (t *Table) Add(cells ...any) {
	t.Rows = append(t.Rows, cells)
}

// String returns aligned columns for a terminal. Numbers go to the right, and
// fractions are rounded to about three digits.
func (t *Table) String() string {
	lines := t.Spell(Printable, rounded)
	widths, numeric := make([]int, len(t.Header)), make([]bool, len(t.Header))
	for row, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			numeric[i] = numeric[i] || row > 0 && isNumber(t.Rows[row-1][i])
		}
	}
	var text strings.Builder
	for _, line := range lines {
		for i, cell := range line {
			if numeric[i] {
				line[i] = fmt.Sprintf("%*s", widths[i], cell)
			} else {
				line[i] = fmt.Sprintf("%-*s", widths[i], cell)
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	return text.String()
}

// Spell returns the header and the rows as text.
func (t *Table) Spell(text func(string) string, fraction func(float64) string) [][]string {
	lines := make([][]string, 1+len(t.Rows))
	for _, name := range t.Header {
		lines[0] = append(lines[0], text(name))
	}
	for i, row := range t.Rows {
		for _, cell := range row {
			spelled := ""
			if value, ok := cell.(float64); ok {
				spelled = fraction(value)
			} else if isNumber(cell) {
				spelled = fmt.Sprint(cell)
			} else if cell != nil {
				spelled = text(fmt.Sprint(cell))
			}
			lines[1+i] = append(lines[1+i], spelled)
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
