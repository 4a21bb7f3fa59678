package tables

import (
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
)

// findAll finds the layout of each file. One that goes on with the rows of the table before it becomes a part of that.
func findAll(l *codec.Loader) (found []*Table) {
	l.EachFile(l.Files, func() {
		kind, _, _ := strings.Cut(l.File.Role, ":")
		isHeader, known := map[string]func([]string) bool{"": isKnownHeader, nodesRole: hasID, edgesRole: hasEnds}[kind]
		if !known || kind == "" && l.File.Role != "" {
			l.Check(fault.New(fault.InvalidRequest, "a part is named %s; name each as file, %s, and put options in the address",
				codec.Quote(l.File.Role), roleNames))
			return
		}
		t, err := Find(l, isHeader)
		if l.Check(err); err != nil {
			return
		}
		if t.parseHeader(); len(found) == 0 || !found[len(found)-1].adopt(t) {
			found = append(found, t)
		}
	})
	if l.Err != nil {
		return nil
	}
	return found
}

// adopt makes a file without a header a part of the table, as neo4j-admin does with the files
// after a header. If the table has rows of its own, the file's first must fit its types.
func (t *Table) adopt(next *Table) bool {
	if t.file.Role != next.file.Role || t.file.Sheet != nil || next.file.Sheet != nil || len(next.Header.Cells) != len(t.Header.Cells) {
		return false
	}
	repeatsHeader := slices.Equal(next.Header.Cells, t.Header.Cells)
	hasOwnHeader := next.columns.isTyped() || next.KnownHeader || next.columns.named("id") >= 0
	switch {
	case len(t.Sample) == 0 && (repeatsHeader || !hasOwnHeader):
	case hasOwnHeader || !t.columns.isTyped() || !t.columns.fit(next.Header.Cells):
		return false
	}
	if next.headerIsData = !repeatsHeader; next.headerIsData && len(next.title) > 0 {
		// Rows with few values are no title here.
		next.Header, next.title = next.title[0], nil
	}
	t.parts = append(t.parts, next)
	return true
}

// fit reports whether some cell has the type of its column, other than text.
func (cs columns) fit(cells []string) bool {
	for i, c := range cs[:min(len(cs), len(cells))] {
		if c.parse != nil && !strings.HasPrefix(c.valueType, "string") {
			if _, err := c.parse(cells[i]); err == nil {
				return true
			}
		}
	}
	return false
}
