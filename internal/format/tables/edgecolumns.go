package tables

import (
	"slices"

	"collider/internal/format/codec"
)

func FindLoneTable(l *codec.Loader) (*Table, error) {
	return FindTable(l, func(cells []string) bool { return !headerless(l) && (namesEnds(cells) || NamesID(cells)) })
}

func headerless(l *codec.Loader) bool { return l.Options.Header != nil && !*l.Options.Header }

// EdgeColumns returns the header of a table of edges and the line of its first
// row. Where the header is not a known one, hasHeader decides what the first
// row is, and the ends are the first two columns.
func (t *Table) EdgeColumns(hasHeader func(*Table) (bool, error)) (header columns, firstLine int, err error) {
	header = columnsOf(t.Names())
	// R and pandas write row numbers under an empty name; R's write.table, under none.
	rowNumbers := column{field: fieldIgnore}
	if t.Header.Cells[0] == "" {
		header[0] = rowNumbers
	} else if t.numbersRows() {
		header = slices.Insert(header, 0, rowNumbers)
	}
	if t.Known && header.markEnds() {
		return header, t.Header.Line + 1, nil
	}
	first := 0
	if header[0].field == fieldIgnore {
		first = 1
	}
	if len(header) < first+2 {
		return nil, 0, t.Fail("a table of edges needs two columns, such as from,to, with a comma, semicolon, tab or pipe between them")
	}
	named, err := hasHeader(t)
	if err != nil {
		return nil, 0, err
	}
	header[first], header[first+1] = column{field: FieldStart}, column{field: FieldEnd}
	if named {
		return header, t.Header.Line + 1, nil
	}
	if len(header) > 2 {
		return nil, 0, t.Fail("the table has %d columns and no header to name them; add one, such as from,to,weight", len(header))
	}
	return header, t.Header.Line, nil
}

// numbersRows reports whether the rows begin with a number that the header has
// no cell for.
func (t *Table) numbersRows() bool {
	seen := map[string]bool{}
	for _, r := range t.Sample {
		if len(r.Cells) != len(t.Header.Cells)+1 || r.Cells[len(r.Cells)-1] == "" || seen[r.Cells[0]] {
			return false
		}
		seen[r.Cells[0]] = true
	}
	return seen["1"] && t.Sample[0].Cells[0] == "1" && (len(seen) == 1 || seen["2"])
}
