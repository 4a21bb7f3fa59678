package tables

import (
	"cmp"
	"regexp"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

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

// endNames are the pairs of headers that name the two ends of an edge.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"}, {"cause", "effect"}, {"parent", "child"}, {"src", "dst"},
	{"source", "destination"}, {"start", "end"}, {"tail", "head"},
}

var endSuffix = regexp.MustCompile(`(?i)[ _.-]?(id|node)$`)

// markEnds finds the columns of an edge's ends, and reports whether there are any.
func (cs columns) markEnds() bool {
	if cs.Find(FieldStart) >= 0 || cs.Find(FieldEnd) >= 0 {
		return cs.Find(FieldStart) >= 0 && cs.Find(FieldEnd) >= 0
	}
	plain := slices.Clone(cs)
	for i := range plain {
		plain[i].Name = endSuffix.ReplaceAllString(plain[i].Name, "")
	}
	for _, header := range []columns{cs, plain} {
		for _, pair := range endNames {
			if from, to := header.named(pair[0]), header.named(pair[1]); from >= 0 && to >= 0 {
				cs[from], cs[to] = column{field: FieldStart}, column{field: FieldEnd}
				return true
			}
		}
	}
	return false
}

func namesEnds(cells []string) bool { return columnsOf(cells).markEnds() }

// readRelationshipTable gives the type to every edge whose row states none.
func readRelationshipTable(l *codec.Loader, edgeType string) error {
	t, err := FindTable(l, namesEnds)
	if err != nil {
		return err
	}
	header, firstLine, err := t.EdgeColumns(headerByNodes)
	if err != nil {
		return err
	}
	if plain := header.named("type"); edgeType == "" && header.Find(FieldType) < 0 && plain >= 0 {
		header[plain] = column{field: FieldType}
	}
	start, end, typed := header.Find(FieldStart), header.Find(FieldEnd), header.Find(FieldType)
	if edgeType == "" && typed < 0 {
		edgeType = graph.Causes
		l.Warn("the edges have the type %s; for another, add a :TYPE column or name the part relationships:TYPE", edgeType)
	}
	if err := t.Prepare(header, firstLine, FieldStart, FieldEnd, FieldType); err != nil {
		return err
	}
	return t.Each(t.Open, firstLine, len(header), func(cells []string) error {
		properties, err := t.PropertiesOf(header, cells)
		if err != nil {
			return err
		}
		rowType := edgeType
		if typed >= 0 {
			rowType = cmp.Or(cells[typed], edgeType)
		}
		return t.AddRelationship(header[start].ID(cells[start]), header[end].ID(cells[end]), rowType, properties)
	})
}

// headerByNodes takes a first row that names a node for an edge.
func headerByNodes(t *Table) (bool, error) {
	if t.Options.Header != nil {
		return *t.Options.Header, nil
	}
	names := slices.DeleteFunc(slices.Clone(t.Names()), func(name string) bool { return name == "" })
	for _, name := range names[:min(len(names), 2)] {
		if _, isNode := t.Numbers[graph.Normalize(name)]; isNode {
			return false, nil
		}
	}
	t.Warn("line %d was taken as a header, and the edges lead from its first column, %s, to its second", t.Header.Line, codec.Quote(names[0]))
	return true, nil
}
