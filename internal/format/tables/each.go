package tables

import (
	"cmp"
	"slices"

	"collider/internal/format/codec"
)

// Each visits the rows of data, of all the table's files, in the loader's Pass or Preview. A row
// must have the given width, apart from empty cells at its end. Its slices are reused.
func (t *Table) Each(pass func(func(*codec.Stream)), width int, visit func(Row)) {
	t.eachWhile(pass, width, func(row Row) bool {
		visit(row)
		return true
	})
}

func (t *Table) eachWhile(pass func(func(*codec.Stream)), width int, visit func(Row) (more bool)) {
	t.makeCurrent()
	if len(t.title) > 1 {
		t.Warn("the %d rows above line %d, from %s on, were taken as a title and skipped",
			len(t.title), t.Header.Line, codec.Quote(cmp.Or(t.title[0].Cells...)))
	} else if len(t.title) > 0 {
		t.Warn("%s above line %d was taken as a title and skipped", codec.Quote(cmp.Or(t.title[0].Cells...)), t.Header.Line)
	}
	more := true
	// Columns with no name at the end need no cell.
	needed := width
	for needed > 0 && needed <= len(t.columns) && t.columns[needed-1].unnamed {
		needed--
	}
	for _, part := range slices.Concat([]*Table{t}, t.parts) {
		if !more || t.Err != nil {
			return
		}
		t.File = part.file
		pass(func(text *codec.Stream) { more = part.readRows(text, needed, width, visit) })
	}
	t.makeCurrent()
}

// makeCurrent makes errors and warnings name the table's file and header.
func (t *Table) makeCurrent() {
	t.File = t.file
	t.SetLine(t.Header.Line)
}

func (t *Table) readRows(text *codec.Stream, needed, width int, visit func(Row) bool) (more bool) {
	const wrongWidth = "the table has %d columns, but this row has %d; "
	reader := &rowReader{Loader: t.Loader, text: text.Reader, separator: t.separator}
	t.Line = func() int { return reader.start }
	t.Check(ignoreEOF(reader.skipLines(t.skippedLines)))
	for more = true; more && t.Err == nil; {
		text.StartRecord()
		row, err := reader.next()
		switch cells := row.Cells; {
		case err != nil:
			t.Check(ignoreEOF(err))
			return true
		case row.Line < t.Header.Line, row.Line == t.Header.Line && !t.headerIsData:
			// Neither the title nor the header is visited.
		case len(cells) < needed:
			t.Fail(wrongWidth+"give every row a cell for each column, even an empty one, and remove any notes", needed, len(cells))
		case filled(cells[min(width, len(cells)):]) > 0:
			t.Fail(wrongWidth+"put a cell that holds %s in double quotes", width, len(cells), codec.Quote(string(t.separator)))
		default:
			for len(row.Cells) < width {
				row.Cells, row.Quoted = append(row.Cells, ""), append(row.Quoted, false)
			}
			row.Cells = row.Cells[:width]
			more = visit(row)
		}
	}
	return false
}

// CountRows counts the rows below the header, up to a limit and up to any that is broken.
func (t *Table) CountRows(limit int) (count int) {
	t.Preview(func(text *codec.Stream) {
		reader := &rowReader{Loader: t.Loader, text: text.Reader, separator: t.separator}
		for err := reader.skipLines(t.skippedLines); err == nil && count < limit; {
			var row Row
			text.StartRecord()
			if row, err = reader.next(); row.Line > t.Header.Line {
				count++
			}
		}
	})
	return count
}
