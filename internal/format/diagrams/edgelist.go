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

// EdgeList is a table with an edge in each row. A table with an :ID column is read as
// nodes instead.
var EdgeList = codec.Format{
	Name:   "csv",
	Read:   readEdgeList,
	Output: codec.Output{MediaType: "text/csv; charset=utf-8", Extension: ".csv", Write: codec.InMemory(writeEdgeList)},
}

func readEdgeList(l *codec.Loader) {
	t, err := tables.FindSingle(l)
	if err != nil {
		l.Check(err)
		return
	}
	if tables.HasID(t.Header.Cells) {
		t.ReadNodes(nil)
		return
	}
	t.FindEnds(refuseToGuessHeader)
	t.EscapesFormulas = true
	hasMarks := hasColumnOfMarks(t)
	t.EachEdge(func(edge tables.Edge) { addListedEdge(l, edge, hasMarks) })
}

// hasColumnOfMarks reports whether one column draws each of the first edges, as in the tables of dagitty, ggdag and Tetrad.
func hasColumnOfMarks(t *tables.Table) bool {
	for column := 0; len(t.Sample) > 0 && column < len(t.Sample[0].Cells); column++ {
		if !slices.ContainsFunc(t.Sample, func(row tables.Row) bool { return column >= len(row.Cells) || !isMark(row.Cells[column]) }) {
			return true
		}
	}
	return false
}

func isMark(value any) bool {
	text, _ := value.(string)
	_, ok := graph.ParseEdgeMark(text)
	return ok
}

// refuseToGuessHeader fails, because a wrong guess would silently add or lose an edge.
func refuseToGuessHeader(t *tables.Table) bool {
	if names := t.Names(); len(names) > 2 {
		t.Fail("the header names no ends of edges; call two columns from and to, say header=true if they are the first two, " +
			"or say format=matrix; send a table of nodes as a part named nodes (--nodes)")
	} else {
		t.Fail("it is not clear whether %s and %s are a header or an edge; name the columns from and to, or say header=true or header=false",
			codec.Quote(names[0]), codec.Quote(names[len(names)-1]))
	}
	return false
}

func addListedEdge(l *codec.Loader, edge tables.Edge, hasMarks bool) {
	if edge.Isolated {
		l.EnsureVariable(edge.From)
		return
	}
	if edge.From == "" || edge.To == "" {
		l.Fail("the edge lacks one of its ends")
	}
	l.EnsureVariable(edge.From)
	l.EnsureVariable(edge.To)
	if edge.Type != "" {
		l.AddCausalEdge(edge.From, edge.To, edge.Type, edge.Properties)
		return
	}
	mark := graph.Arrow
	for name, value := range edge.Properties {
		text, _ := value.(string)
		// Outside a column of marks, dashes are more likely to stand for a missing value.
		drawn, ok := graph.ParseEdgeMark(text)
		if !ok || drawn == graph.Arrow || drawn == graph.Line && !hasMarks {
			continue
		}
		if mark != graph.Arrow && mark != drawn {
			l.Fail("two columns draw the edge in different ways")
		}
		if mark = drawn; mark.PointsBack() {
			edge.Properties[name] = mark.Reversed().String()
		}
	}
	l.AddMarkedEdge(edge.From, mark, edge.To, edge.Properties)
}

// writeEdgeList adds a :TYPE column only if the file would be misread without one: when an
// edge is not CAUSES, a property looks like a mark, or a node has no edges. Such a node has
// a row with its id alone. Any class but DAG follows in brackets, as in :TYPE(pdag).
func writeEdgeList(out *bufio.Writer, g *graph.Graph) error {
	if err := codec.CheckIDs(g, "csv", codec.SurvivesAsText); err != nil {
		return err
	}
	connected := make([]bool, len(g.Nodes))
	needsType := !g.Class.IsDAG()
	for _, edge := range g.Edges {
		connected[edge.From], connected[edge.To] = true, true
		needsType = needsType || edge.Type != graph.Causes
		for _, value := range edge.Properties {
			needsType = needsType || isMark(value)
		}
	}
	needsType = needsType || slices.Contains(connected, false)
	header := []string{"from", "to"}
	if !g.Class.IsDAG() {
		header = append(header, ":TYPE("+string(g.Class)+")")
	} else if needsType {
		header = append(header, ":TYPE")
	}
	types := columnTypes(g.Edges)
	names := slices.Sorted(maps.Keys(types))
	for _, name := range names {
		header = append(header, tables.TextCell(name+":"+types[name]))
	}
	writeRow(out, header)
	for _, edge := range g.Edges {
		cells := []string{tables.TextCell(g.Nodes[edge.From].ID), tables.TextCell(g.Nodes[edge.To].ID)}
		if needsType {
			cells = append(cells, tables.TextCell(edge.Type))
		}
		for _, name := range names {
			cells = append(cells, tables.Cell(edge.Properties[name]))
		}
		writeRow(out, cells)
	}
	for i, node := range g.Nodes {
		if !connected[i] {
			writeRow(out, append([]string{tables.TextCell(node.ID)}, make([]string, len(header)-1)...))
		}
	}
	return nil
}

// columnTypes returns the type of each property of the edges, which is string if it has
// several.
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
