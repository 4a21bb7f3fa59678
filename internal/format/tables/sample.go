package tables

import (
	"slices"

	"collider/internal/format/tables/guess"
)

// sampled returns the cells of a column in the sample, without the empty and the missing ones.
func (t *Table) sampled(i int) (cells []string) {
	rows := t.Sample
	if t.isSaidToLackHeader() {
		rows = append([]Row{t.Header}, rows...)
	}
	for _, row := range rows {
		if i < len(row.Cells) && row.Cells[i] != "" && !guess.IsMissingMark(row.Cells[i], nil) {
			cells = append(cells, row.Cells[i])
		}
	}
	return cells
}

// isSaidToLackHeader reports whether header=false applies to all of a lone table. Among several, it is for those of edges.
func (t *Table) isSaidToLackHeader() bool {
	return t.Options.Header != nil && !*t.Options.Header && t.isLone()
}

func (t *Table) isLone() bool { return len(t.Files) == 1 && t.file.Role == "" }

// sampleIs reports whether a column has cells in the sample, and all of them pass a test.
func (t *Table) sampleIs(i int, test func(string) bool) bool {
	cells := t.sampled(i)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !test(cell) })
}

// firstColumn skips the names of the rows.
func (t *Table) firstColumn() int {
	if t.columns[0].unnamed {
		return 1
	}
	return 0
}

func (t *Table) namedColumns() int {
	return len(slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool { return c.unnamed }))
}
