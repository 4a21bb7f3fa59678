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
