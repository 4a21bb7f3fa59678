package tables

import (
	"fmt"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// endFinder finds the node that one column of a table of edges names.
type endFinder struct {
	*codec.Loader
	// doubtful are the tables whose ids are not simply their cells: they are qualified, or the rows were numbered.
	doubtful []*nodeTable
	// named is the one of them that the column's name points to, if any.
	named *nodeTable
	field string
}

func newEndFinder(l *codec.Loader, tables []*nodeTable, field, columnName string) *endFinder {
	f := &endFinder{Loader: l, field: field}
	for _, n := range tables {
		if n.ids == nil || n.qualifier == "" && n.ids.flaw == "" {
			continue
		}
		f.doubtful = append(f.doubtful, n)
		if n.qualifier != "" && n.isMeantBy(columnName) {
			f.named = n
		}
	}
	return f
}

// isMeantBy reports whether a column's name points to the table: city_id does to cities.csv, and to one with that key.
func (n *nodeTable) isMeantBy(column string) bool {
	singular := func(name string) string {
		word := codec.BareWord(endAffix.ReplaceAllString(name, ""))
		return strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(word, "s"), "e"), "i"), "y")
	}
	isKey := len(n.key) > 0 && n.columns[n.key[0]].name == column && !strings.EqualFold(column, "id")
	namesIt := func(name string) bool { return singular(name) == singular(column) }
	return singular(column) != "" && (isKey || namesIt(n.ownName()) || slices.ContainsFunc(n.labels, namesIt))
}

func (f *endFinder) find(id string) int32 {
	if len(f.doubtful) == 0 {
		return f.Find(id)
	}
	id = graph.Normalize(id)
	if f.named != nil && f.named.ids.flaw == "" && f.named.hasID(id) {
		return f.Find(f.named.qualifier + id)
	}
	node, found := f.Lookup(id)
	var owners []*nodeTable
	var flawed *nodeTable
	for _, n := range f.doubtful {
		switch isItsRow := found && n.qualifier == "" && node >= n.first && node < n.end; {
		case n.ids.flaw != "" && (isItsRow || n.ids.has(id)):
			flawed, found = n, found && !isItsRow
		case n.ids.flaw == "" && n.hasID(id):
			owners = append(owners, n)
		}
	}
	switch {
	case found:
		return node
	case f.named != nil && f.named != flawed:
		return f.Find(f.named.qualifier + id)
	case len(owners) > 1:
		a, b := owners[0].labels[0], owners[1].labels[0]
		f.Fail("both %s and %s have the id %s; head the column with the label that it means, or as %s or %s",
			a, b, codec.Quote(id), fmt.Sprintf(":%s(%s)", f.field, a), fmt.Sprintf(":%s(%s)", f.field, b))
	case len(owners) == 1:
		return f.Find(owners[0].qualifier + id)
	case flawed != nil:
		f.Check(flawed.flawError("edges refer to the column of ids, but there %s; give each row its own id, or say id=COLUMN or id=row",
			flawed.ids.flaw))
	}
	return f.Find(id)
}
