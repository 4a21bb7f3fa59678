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
	t.EachEdge(func(edge tables.Edge) { addListedEdge(l, edge) })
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

func addListedEdge(l *codec.Loader, edge tables.Edge) {
	if edge.Isolated {
		l.EnsureVariable(edge.From)
		return
	}
	if edge.From == "" || edge.To == "" {
		l.Fail("the edge lacks one of its ends")
	}
	edgeType := cmp.Or(edge.Type, graph.Causes)
	for name, value := range edge.Properties {
		if edge.Type == "" && isDrawnArrow(value) {
			if value != "<->" {
				l.Fail("the column %s draws the edge as %s; Collider reads -> and <->, with the cause first", codec.Quote(name), value)
			}
			edgeType = graph.SharesCause
		}
	}
	l.EnsureVariable(edge.From)
	l.EnsureVariable(edge.To)
	l.AddCausalEdge(edge.From, edge.To, edgeType, edge.Properties)
}

// isDrawnArrow recognizes an arrow other than ->. The tables of dagitty, ggdag and Tetrad
// have a column that draws the arrow of each edge.
func isDrawnArrow(value any) bool {
	text, _ := value.(string)
	return slices.Contains([]string{"<->", "<-", "<--", "o->", "o-o"}, text)
}

// writeEdgeList adds a :TYPE column only if the file would be misread without one: when an
// edge is not CAUSES, a property looks like an arrow, or a node has no edges. Such a node
// has a row with its id alone.
func writeEdgeList(out *bufio.Writer, g *graph.Graph) error {
	if err := codec.CheckIDs(g, "csv", codec.SurvivesAsText); err != nil {
		return err
	}
	connected := make([]bool, len(g.Nodes))
	needsType := false
	for _, edge := range g.Edges {
		connected[edge.From], connected[edge.To] = true, true
		needsType = needsType || edge.Type != graph.Causes
		for _, value := range edge.Properties {
			needsType = needsType || isDrawnArrow(value)
		}
	}
	needsType = needsType || slices.Contains(connected, false)
	header := []string{"from", "to"}
	if needsType {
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
