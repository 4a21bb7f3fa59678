package tables

import (
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
	"collider/internal/graph"
)

// Edge is one row of a table of edges.
type Edge struct {
	From, To string
	// Type is empty where the row states none.
	Type       string
	Properties graph.Properties
	// Isolated is true for a row that has From and no edge. That is how R, and an exported
	// edge list, hold a node without edges.
	Isolated bool
}

// FindEnds finds the columns that hold the ends of the edges. Without a known header they
// are the first two, or those around a column of marks. Then the options, or else guessHeader,
// say whether the first row is a header.
func (t *Table) FindEnds(guessHeader func(*Table) bool) {
	t.parseHeader()
	from, to, known := t.columns.ends()
	if known = known && t.KnownHeader; !known {
		from, to = t.findUnnamedEnds(guessHeader)
	}
	if t.Err == nil && (!known || !t.columns.isTyped()) {
		t.warnIfLikeRecords(from, to)
		t.endNames, t.jointEnds = [2]string{t.columns[from].name, t.columns[to].name}, from == to
		t.columns[to] = column{field: fieldEnd}
		t.columns[from] = column{field: fieldStart}
	}
	if t.columns[0].unnamed {
		t.columns[0] = column{field: fieldIgnore}
	}
}

func (t *Table) findUnnamedEnds(guessHeader func(*Table) bool) (from, to int) {
	from = t.firstColumn()
	if to = from + 1; t.namedColumns() < 2 {
		t.Fail("a table of edges needs two columns, such as from,to, with a comma, semicolon, tab or pipe between them")
		return from, to
	}
	mark := -1
	if t.drawsEdges() {
		mark = t.markColumn()
		// The first column may number the edges.
		isNumbered := t.columns.named("id") == from || t.sampleIs(from, isValue) && !t.sampleIs(to, isValue)
		if mark == to || isNumbered && mark+1 < len(t.columns) {
			from, to = mark-1, mark+1
		}
	}
	switch {
	case t.Options.Header != nil:
		t.headerIsData = !*t.Options.Header
	case mark >= 0:
		t.headerIsData = isMark(t.columns[mark].name)
	default:
		t.headerIsData = !guessHeader(t)
	}
	for i := t.firstColumn(); t.headerIsData && i < len(t.columns); i++ {
		t.columns[i] = column{name: unnamedColumn(i), unnamed: i > to}
		if i == mark {
			t.columns[i].name = "mark"
		} else if i == to+1 && t.sampleIs(i, guess.IsNumber) {
			t.columns[i].name = "weight"
		}
	}
	return from, to
}

// EachEdge visits the rows of a table whose ends FindEnds has found.
func (t *Table) EachEdge(visit func(Edge)) {
	if t.EscapesFormulas {
		for i, c := range t.columns {
			t.columns[i].name = unescapeFormula(c.name)
		}
	}
	t.checkColumns(fieldStart, fieldEnd, fieldType)
	t.survey(nil)
	t.decide()
	t.findMarkColumns()
	from, to, edgeType := t.columns.findAll(fieldStart), t.columns.findAll(fieldEnd), t.columns.find(fieldType)
	if t.jointEnds {
		to = from
	}
	if edgeType >= 0 && t.columns[edgeType].space != "" {
		t.DeclareClass(graph.Class(t.columns[edgeType].space))
	}
	t.Each(t.Pass, len(t.columns), func(row Row) {
		for i := 0; t.EscapesFormulas && i < len(row.Cells); i++ {
			row.Cells[i] = unescapeFormula(row.Cells[i])
		}
		edge := Edge{From: t.idIn(row, from, idSeparator), To: t.idIn(row, to, idSeparator), Properties: t.propertiesOf(row)}
		if t.jointEnds {
			edge.From, edge.To = t.splitEnds(edge)
		}
		if edgeType >= 0 && row.Cells[edgeType] != "" {
			edge.Type = t.textIn(row, edgeType)
		}
		switch lacksFrom, lacksTo := t.lacksEnd(row, from[0]), t.lacksEnd(row, to[0]); {
		case lacksFrom && lacksTo:
			t.Fail("the edge lacks both of its ends")
		case lacksFrom:
			edge.From, edge.Isolated = edge.To, true
		case lacksTo, edgeType >= 0 && edge.From != "" && filled(row.Cells) == 1:
			edge.Isolated = true
		}
		visit(edge)
	})
	t.report()
}

// splitEnds parts Cytoscape's name of an edge at its interaction.
func (t *Table) splitEnds(edge Edge) (from, to string) {
	interaction := codec.PlainText(edge.Properties[t.columns[t.columns.named("shared interaction")].name])
	from, to, found := strings.Cut(edge.From, " ("+interaction+") ")
	if !found {
		t.Fail(`%s does not name the ends of its edge, as "a (interaction) b" does; export the network as GraphML`, codec.Quote(edge.From))
	}
	return from, to
}

// lacksEnd reports whether a cell says that the row has no such end. NA may be a node's name, so it
// takes another sign: R's lack of quotes, or that the row has no mark either.
func (t *Table) lacksEnd(row Row, i int) bool {
	isMissing := func(cell string) bool { return cell == "" || cell == "NA" }
	switch cell := row.Cells[i]; {
	case len(t.Options.Missing) > 0 && slices.Contains(t.Options.Missing, cell):
		return true
	case !isMissing(cell) || row.Quoted[i] && cell != "" || t.endNames[0] == "":
		return false
	case t.drawnIn >= 0 && isMissing(row.Cells[t.drawnIn]), cell == "NA" && t.quotesHeader():
		return true
	case cell == "NA":
		t.WarnOnce("NA", `NA on line %d was read as the name of a node; if it stands for none, say missing=NA`, row.Line)
	}
	return false
}

// shapeColumns are the pairs of columns that draw the start and the end of an edge.
var shapeColumns = [][2]string{{"endpoint1", "endpoint2"}, {"arrowtail", "arrowhead"}}

// findMarkColumns finds the columns that MarkOf has to look at.
func (t *Table) findMarkColumns() {
	t.drawnIn = t.markColumn()
	for _, c := range t.columns {
		if _, _, namesDirection := codec.MarkIn(c.name, "?"); c.name != "" && (namesDirection || c.valueType == "string") {
			t.markNames = append(t.markNames, c.name)
		}
	}
	for _, pair := range shapeColumns {
		if start, end := t.columns.named(pair[0]), t.columns.named(pair[1]); start >= 0 && end >= 0 {
			t.shapeNames = [2]string{t.columns[start].name, t.columns[end].name}
		}
	}
}

// MarkOf returns the mark that the properties of a row give its edge. In a table, any column may draw one.
func (t *Table) MarkOf(properties graph.Properties) graph.EdgeMark {
	if len(t.markNames) == 0 {
		return graph.Arrow
	}
	start, hasStart := properties[t.shapeNames[0]].(string)
	if end, hasEnd := properties[t.shapeNames[1]].(string); hasStart && hasEnd {
		return codec.DrawnMark(start, end)
	}
	mark := graph.Arrow
	for _, name := range t.markNames {
		text, _ := properties[name].(string)
		// Outside a column of marks, dashes are more likely to stand for a missing value.
		if drawn, ok := graph.ParseEdgeMark(text); ok && (drawn != graph.Line || t.drawnIn >= 0) {
			mark = t.AgreeOnMark(mark, drawn, properties, name)
		} else if value := properties[name]; value != nil {
			mark = t.AgreeOnMark(mark, t.MarkOfAttribute(name, value), properties, name)
		}
	}
	return mark
}

// MayStateMark reports whether MarkOf could take a property for a mark.
func MayStateMark(name string, value any) bool {
	text, _ := value.(string)
	_, stated, _ := codec.MarkIn(name, value)
	return stated || isMark(text) || slices.ContainsFunc(shapeColumns, func(pair [2]string) bool { return strings.EqualFold(pair[0], name) })
}
