package tables

import (
	"cmp"
	"regexp"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Edge is one row of a table of edges.
type Edge struct {
	From, To string
	// Type is empty where the row states none.
	Type       string
	Properties graph.Properties
	// Isolated is true for a row that has only From, in a table with a :TYPE column.
	// That is how an exported edge list holds a node without edges.
	Isolated bool
}

// FindEnds finds the columns that hold the ends of the edges. Without a known header they
// are the first two, and the options, or else guessHeader, say whether the first row is
// a header.
func (t *Table) FindEnds(guessHeader func(*Table) bool) {
	t.columns = columnsOf(t.Names())
	// R and pandas write row numbers under an empty name, and R's write.table under none.
	rowNumbers := column{field: fieldIgnore}
	if t.Header.Cells[0] == "" {
		t.columns[0] = rowNumbers
	} else if t.hasUnnamedRowNumbers() {
		t.columns = slices.Insert(t.columns, 0, rowNumbers)
	}
	if t.KnownHeader {
		if marked := t.columns.markEnds(); marked {
			return
		}
	}
	first := 0
	if t.columns[0].field == fieldIgnore {
		first = 1
	}
	if len(t.columns) < first+2 {
		t.Fail("a table of edges needs two columns, such as from,to, with a comma, semicolon, tab or pipe between them")
		return
	}
	hasHeader := t.Options.Header != nil && *t.Options.Header
	if t.Options.Header == nil {
		hasHeader = guessHeader(t)
	}
	if !hasHeader && len(t.columns) > 2 {
		t.Fail("the table has %d columns and no header to name them; add one, such as from,to,weight", len(t.columns))
	}
	t.columns[first], t.columns[first+1] = column{field: fieldStart}, column{field: fieldEnd}
	t.headerIsData = !hasHeader
}

// EachEdge visits the rows of a table whose ends FindEnds has found.
func (t *Table) EachEdge(visit func(Edge)) {
	if t.EscapesFormulas {
		for i, c := range t.columns {
			t.columns[i].name = unescapeFormula(c.name)
		}
	}
	t.prepare(fieldStart, fieldEnd, fieldType)
	from, to, edgeType := t.columns.find(fieldStart), t.columns.find(fieldEnd), t.columns.find(fieldType)
	if edgeType >= 0 && t.columns[edgeType].space != "" {
		t.DeclareClass(graph.Class(t.columns[edgeType].space))
	}
	t.Each(t.Pass, len(t.columns), func(cells []string) {
		for i := 0; t.EscapesFormulas && i < len(cells); i++ {
			cells[i] = unescapeFormula(cells[i])
		}
		edge := Edge{From: t.columns[from].id(cells[from]), To: t.columns[to].id(cells[to]), Properties: t.propertiesOf(cells)}
		if edgeType >= 0 {
			edge.Type = cells[edgeType]
			edge.Isolated = edge.From != "" && edge.To == "" && filled(cells) == 1
		}
		visit(edge)
	})
}

// hasUnnamedRowNumbers reports whether each row begins with a row number, for which the
// header has no cell.
func (t *Table) hasUnnamedRowNumbers() bool {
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

// endSuffix matches what may follow one of the endNames, as in source_id.
var endSuffix = regexp.MustCompile(`(?i)[ _.-]?(id|node)$`)

// markEnds turns the two columns whose names show an edge's ends into :START_ID and
// :END_ID. It reports whether the header then has both.
func (cs columns) markEnds() bool {
	if cs.find(fieldStart) >= 0 || cs.find(fieldEnd) >= 0 {
		return cs.find(fieldStart) >= 0 && cs.find(fieldEnd) >= 0
	}
	unsuffixed := slices.Clone(cs)
	for i := range unsuffixed {
		unsuffixed[i].name = endSuffix.ReplaceAllString(unsuffixed[i].name, "")
	}
	for _, header := range []columns{cs, unsuffixed} {
		for _, pair := range endNames {
			if from, to := header.named(pair[0]), header.named(pair[1]); from >= 0 && to >= 0 {
				cs[from], cs[to] = column{field: fieldStart}, column{field: fieldEnd}
				return true
			}
		}
	}
	return false
}

func hasEnds(cells []string) bool { return columnsOf(cells).markEnds() }

// readRelationshipTable gives defaultType to every edge whose row states no type.
func readRelationshipTable(l *codec.Loader, defaultType string) {
	t, err := Find(l, hasEnds)
	if err != nil {
		l.Check(err)
		return
	}
	t.FindEnds(guessHeaderByNodes)
	if defaultType == "" && t.columns.find(fieldType) < 0 {
		if i := t.columns.named("type"); i >= 0 {
			t.columns[i] = column{field: fieldType}
		} else {
			defaultType = graph.Causes
			l.Warn("the edges have the type %s; for another, add a :TYPE column or name the part relationships:TYPE", defaultType)
		}
	}
	t.EachEdge(func(edge Edge) {
		l.AddRelationship(edge.From, edge.To, cmp.Or(edge.Type, defaultType), edge.Properties)
	})
}

// guessHeaderByNodes takes the first row for a header unless it names a node.
func guessHeaderByNodes(t *Table) bool {
	names := slices.DeleteFunc(slices.Clone(t.Names()), func(name string) bool { return name == "" })
	for _, name := range names[:min(len(names), 2)] {
		if _, isNode := t.Lookup(name); isNode {
			return false
		}
	}
	t.Warn("line %d was taken as a header, and the edges lead from its first column, %s, to its second", t.Header.Line, codec.Quote(names[0]))
	return true
}
