package diagrams

import (
	"bufio"
	"cmp"
	"maps"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// ReadCSV reads a lone table: an edge list, or nodes under a header with :ID.
func ReadCSV(l *codec.Loader) error {
	t, err := tables.FindLoneTable(l)
	if err != nil {
		return err
	}
	if tables.NamesID(t.Header.Cells) {
		return t.ReadNodes(nil)
	}
	return readEdgeList(t)
}

func askForHeader(t *tables.Table) (bool, error) {
	if t.Options.Header != nil {
		return *t.Options.Header, nil
	}
	names := t.Names()
	if len(names) > 2 {
		return false, t.Fail("the header names no ends of edges; call two columns from and to, say header=true if they are the first two, " +
			"or say format=matrix; send a table of nodes as a part named nodes (--nodes)")
	}
	return false, t.Fail("it is not clear whether %s and %s are a header or an edge; name the columns from and to, or say header=true or header=false",
		codec.Quote(names[0]), codec.Quote(names[len(names)-1]))
}

func readEdgeList(t *tables.Table) error {
	header, firstLine, err := t.EdgeColumns(askForHeader)
	if err != nil {
		return err
	}
	for i := range header {
		header[i].Name = unguard(header[i].Name)
	}
	if err := t.Prepare(header, firstLine, tables.FieldStart, tables.FieldEnd, tables.FieldType); err != nil {
		return err
	}
	start, end, typed := header.Find(tables.FieldStart), header.Find(tables.FieldEnd), header.Find(tables.FieldType)
	return t.Each(t.Open, firstLine, len(header), func(cells []string) error {
		for i := range cells {
			cells[i] = unguard(cells[i])
		}
		from, to, edgeType := header[start].ID(cells[start]), header[end].ID(cells[end]), ""
		if typed >= 0 {
			if edgeType = cells[typed]; (tables.Row{Cells: cells}).Filled() == 1 && from != "" {
				return t.Mention(from)
			}
		}
		properties, err := t.PropertiesOf(header, cells)
		if err != nil {
			return err
		}
		return addListedEdge(t, from, to, edgeType, properties)
	})
}

func addListedEdge(t *tables.Table, from, to, edgeType string, properties graph.Properties) error {
	if from == "" || to == "" {
		return t.Fail("the edge lacks one of its ends")
	}
	for name, value := range properties {
		switch {
		case edgeType != "" || !isDrawnArrow(value):
		case value == "<->":
			edgeType = graph.SharesCause
		default:
			return t.Fail("the column %s draws the edge as %s; Collider reads -> and <->, with the cause first", codec.Quote(name), value)
		}
	}
	if err := cmp.Or(t.Mention(from), t.Mention(to)); err != nil {
		return err
	}
	return t.AddArc(from, to, cmp.Or(edgeType, graph.Causes), properties)
}

// isDrawnArrow recognizes an edge other than -> in the tables of dagitty, ggdag
// and Tetrad, which draw each in a column of its own.
func isDrawnArrow(value any) bool {
	text, _ := value.(string)
	return slices.Contains([]string{"<->", "<-", "<--", "o->", "o-o"}, text)
}

// WriteCSV writes an edge list. It has a :TYPE column when an edge is not CAUSES
// or a node has no edges; such a node has a row with its id alone.
func WriteCSV(out *bufio.Writer, g *graph.Graph) error {
	if err := codec.CheckIDs(g, "csv", codec.SurvivesAsText); err != nil {
		return err
	}
	connected, typed := make([]bool, len(g.Nodes)), false
	for _, edge := range g.Edges {
		connected[edge.From], connected[edge.To] = true, true
		typed = typed || edge.Type != graph.Causes || edge.Properties != nil && slices.ContainsFunc(slices.Collect(maps.Values(edge.Properties)), isDrawnArrow)
	}
	header := []string{"from", "to"}
	if typed = typed || slices.Contains(connected, false); typed {
		header = append(header, ":"+tables.FieldType)
	}
	types := columnTypes(g.Edges)
	names := slices.Sorted(maps.Keys(types))
	for _, name := range names {
		header = append(header, csvText(name+":"+types[name]))
	}
	writeRow(out, header)
	for _, edge := range g.Edges {
		cells := []string{csvText(g.Nodes[edge.From].ID), csvText(g.Nodes[edge.To].ID)}
		if typed {
			cells = append(cells, csvText(edge.Type))
		}
		for _, name := range names {
			cells = append(cells, csvValue(edge.Properties[name]))
		}
		writeRow(out, cells)
	}
	for i, node := range g.Nodes {
		if !connected[i] {
			writeRow(out, append([]string{csvText(node.ID)}, make([]string, len(header)-1)...))
		}
	}
	return nil
}

// columnTypes gives a property that has several types the type string.
func columnTypes(edges []graph.Edge) map[string]string {
	types := map[string]string{}
	for _, edge := range edges {
		for name, value := range edge.Properties {
			kind := codec.TypeName(value)
			if cmp.Or(types[name], kind) != kind {
				kind = "string"
			}
			types[name] = kind
		}
	}
	return types
}

func writeRow(out *bufio.Writer, cells []string) {
	_, _ = out.WriteString(strings.Join(cells, ",") + "\n")
}

func csvValue(value any) string {
	switch text := codec.PlainText(value); value.(type) {
	case nil:
		return ""
	case int64, float64:
		if text != "-Infinity" {
			return text
		}
	}
	return csvText(codec.PlainText(value))
}

// csvText disarms a formula with an apostrophe. It quotes every separator that
// a spreadsheet might split on, which would bare the text behind it.
func csvText(text string) string {
	if text = strings.ReplaceAll(text, "\x00", "\ufffd"); startsFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, tables.Separators+"\"\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// startsFormula reports whether a spreadsheet would run the cell, or would once
// its leading apostrophes were gone.
func startsFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "' ")
	return cell != "" && strings.ContainsRune("=+-@\t\r\n", rune(cell[0]))
}

// unguard removes the apostrophe with which an export disarms a formula.
func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && startsFormula(cell) {
		return cell[1:]
	}
	return cell
}
