package tables

import (
	"slices"
	"strings"

	"collider/internal/format/tables/guess"
)

// headerSearchRows is how many rows may hold the title and the header. It is a guess.
const headerSearchRows = 20

// splitRows divides the rows into title, header and sample.
func (t *Table) splitRows(rows []Row, isHeader func([]string) bool) {
	top := rows[:min(len(rows), headerSearchRows)]
	at := slices.IndexFunc(top, func(r Row) bool { return isHeader(r.Cells) })
	t.KnownHeader = at >= 0 && !isDataInDisguise(rows, at)
	if !t.KnownHeader {
		at = belowTitle(rows, len(top))
	}
	t.title, t.Header, t.Sample = rows[:at], rows[at], rows[at+1:]
}

// isDataInDisguise reports whether a row that looks like a header is data, with values such as
// start and end, or node1 and node2. A row above it then belongs to the table, or one below has its names.
func isDataInDisguise(rows []Row, at int) bool {
	header, data := rows[at].Cells, rows[at+1:]
	if slices.ContainsFunc(header, numberedEnd.MatchString) {
		if slices.ContainsFunc(data, func(r Row) bool { return slices.ContainsFunc(r.Cells, numberedEnd.MatchString) }) {
			return true
		}
	}
	return slices.ContainsFunc(rows[:at], func(above Row) bool {
		count := filled(above.Cells)
		return count > 2 && count >= filled(header) || count > 1 && slices.ContainsFunc(data, func(below Row) bool {
			return len(below.Cells) == count && (slices.Contains(above.Cells, below.Cells[0]) || slices.Contains(above.Cells, below.Cells[1]))
		})
	})
}

// belowTitle finds a header that its names do not show, among the first rows. Above it may be
// rows of one cell, and narrower ones if there is a sign that they are no part of the table.
func belowTitle(rows []Row, searched int) int {
	isWide := func(r Row) bool { return filled(r.Cells) > 1 || len(r.Cells) == 2 && r.Cells[0] == "" }
	at := slices.IndexFunc(rows[:searched], isWide)
	if at < 0 {
		return 0
	}
	// If half of the rows below have one cell too, the rows above are no title.
	if narrow := slices.DeleteFunc(slices.Clone(rows[at:]), func(r Row) bool { return len(r.Cells) > 1 }); 2*len(narrow) >= len(rows[at:]) {
		return 0
	}
	// The corner of a header may be empty.
	breadth := func(r Row) int { return filled(r.Cells[1:]) + 1 }
	for next, widest := at+1, breadth(rows[at]); next < searched && next+1 < len(rows); next++ {
		names, below, count := rows[next].Cells, rows[next+1].Cells, breadth(rows[next])
		isWhole := count == len(trimmed(names)) && count >= len(trimmed(below)) && !slices.ContainsFunc(names, isValue)
		above := rows[next-1]
		isSetApart := above.Line < rows[next].Line-1 || strings.HasSuffix(above.Cells[0], ":") || strings.HasPrefix(above.Cells[0], "#")
		namesGroups := 2*widest <= count && filled(above.Cells) < len(trimmed(above.Cells))
		if isWhole && widest < count && (isSetApart || namesGroups || namesValuesOf(names, below)) {
			at = next
		}
		widest = max(widest, count)
	}
	return at
}

// isValue reports whether a cell is a number or a date, and so unlike a name.
func isValue(cell string) bool { return guess.IsNumber(cell) || guess.IsDate(cell) }

// namesValuesOf reports whether some text stands above a number or a date, which is the mark of a header.
func namesValuesOf(names, below []string) bool {
	for i := range min(len(names), len(below)) {
		if names[i] != "" && !isValue(names[i]) && !guess.IsMissingMark(names[i], nil) && isValue(below[i]) {
			return true
		}
	}
	return false
}
