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
		if len(found) > 0 && found[len(found)-1].adoptCurrentFile() {
			return
		}
		t, err := Find(l, isHeader)
		if l.Check(err); err == nil {
			t.parseHeader()
			found = append(found, t)
		}
	})
	if l.Err != nil {
		return nil
	}
	return found
}

// adoptCurrentFile makes a file without a header a part of the table, as neo4j-admin does with the
// files after a header. If the table has rows of its own, the file's first must fit its types.
func (t *Table) adoptCurrentFile() bool {
	if t.file.Role != t.File.Role || t.file.Sheet != nil || t.File.Sheet != nil {
		return false
	}
	next := &Table{Loader: t.Loader, file: t.File, separator: t.separator}
	head, _ := t.Head()
	rows, _ := next.readSample(head)
	if len(rows) == 0 || len(rows[0].Cells) != len(t.Header.Cells) {
		return false
	}
	next.Header = rows[0]
	first := next.Header.Cells
	repeatsHeader := slices.Equal(first, t.Header.Cells)
	hasOwnHeader := isKnownHeader(first) || columnsOf(first).named("id") >= 0 ||
		len(rows) > 1 && !slices.ContainsFunc(first, isValue) && namesValuesOf(first, rows[1].Cells)
	// A plain header alone is more likely an empty table, unless its name or its role says otherwise.
	isHeaderFile := len(t.Sample) == 0 && (isKnownHeader(t.Header.Cells) || t.file.Role != "" || headerSuffix.MatchString(stem(t.file.Name)))
	if isHeaderFile && (repeatsHeader || !hasOwnHeader) || t.columns.isTyped() && !hasOwnHeader && t.columns.fit(first) {
		next.headerIsData = !repeatsHeader
		t.parts = append(t.parts, next)
		return true
	}
	return false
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
