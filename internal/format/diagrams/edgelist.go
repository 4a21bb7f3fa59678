package diagrams

import (
	"bufio"
	"cmp"
	"maps"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// EdgeList is a table with an edge in each row. A table with no sign of that is read as nodes.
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
	if t.HoldsNodes() {
		t.ReadNodes()
		return
	}
	t.FindEnds(refuseToGuessHeader)
	t.CheckTypes()
	t.EscapesFormulas = true
	t.EachEdge(func(edge tables.Edge) { addListedEdge(t, edge) })
}

// refuseToGuessHeader fails, because a wrong guess would silently add or lose an edge.
func refuseToGuessHeader(t *tables.Table) bool {
	names := t.Names()
	t.Fail("it is not clear whether %s and %s are a header or an edge; for an edge list, say header=true or header=false; "+
		"for a table of nodes, id=row or id=COLUMN; for a matrix, format=matrix",
		codec.Quote(names[max(len(names)-2, 0)]), codec.Quote(names[len(names)-1]))
	return false
}

func addListedEdge(t *tables.Table, edge tables.Edge) {
	if edge.Isolated {
		t.EnsureVariable(edge.From)
		return
	}
	if edge.From == "" || edge.To == "" {
		t.Fail("the edge lacks one of its ends; for a node without edges, write NA there and say missing=NA")
	}
	t.EnsureVariable(edge.From)
	t.EnsureVariable(edge.To)
	if edge.Type != "" {
		t.AddCausalEdge(edge.From, edge.To, edge.Type, edge.Properties)
	} else {
		t.AddMarkedEdge(edge.From, t.MarkOf(edge.Properties), edge.To, edge.Properties)
	}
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
		for name, value := range edge.Properties {
			needsType = needsType || tables.MayStateMark(name, value)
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
		header = append(header, tables.Cell(name+":"+types[name]))
	}
	tables.WriteRow(out, header)
	for _, edge := range g.Edges {
		cells := []string{tables.Cell(g.Nodes[edge.From].ID), tables.Cell(g.Nodes[edge.To].ID)}
		if needsType {
			cells = append(cells, tables.Cell(edge.Type))
		}
		for _, name := range names {
			cells = append(cells, tables.Cell(edge.Properties[name]))
		}
		tables.WriteRow(out, cells)
	}
	for i, node := range g.Nodes {
		if !connected[i] {
			tables.WriteRow(out, append([]string{tables.Cell(node.ID)}, make([]string, len(header)-1)...))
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
