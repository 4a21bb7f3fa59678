package format

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/graph"
	"collider/internal/graph/graphtest"
)

func TestPropertyGraphsComeBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := graphtest.Graph().Draw(r, "graph")
		checkRoundTrip(t, r.Fatalf, "json", g, g)
		checkRoundTrip(t, r.Fatalf, "graphml", g, g)
	})
}

var typesOfClass = map[graph.Class][]string{
	graph.DAG:        {graph.Causes, graph.SharesCause},
	graph.PDAG:       {graph.Causes, graph.Adjacent},
	graph.MAG:        {graph.Causes, graph.SharesCause},
	graph.PAG:        {graph.Causes, graph.SharesCause, graph.MayCause, graph.Undetermined},
	graph.Undirected: {graph.Adjacent},
}

// causalGraph has a class, roles, positions and plain attributes.
func causalGraph(t *rapid.T) *graph.Graph {
	g := &graph.Graph{Class: rapid.SampledFrom(graph.Classes).Draw(t, "class")}
	for _, id := range rapid.SliceOfNDistinct(graphtest.Name(), 1, 6, rapid.ID).Draw(t, "ids") {
		properties := rapid.MapOf(rapid.SampledFrom(graph.Roles), rapid.Just[any](true)).Draw(t, "roles")
		if rapid.Bool().Draw(t, "placed") {
			properties[graph.Position] = "-1.500,2"
		}
		g.Nodes = append(g.Nodes, codec.Variable(id, properties))
	}
	for from := range int32(len(g.Nodes)) {
		for to := range int32(len(g.Nodes)) {
			edge := graph.Edge{From: from, To: to, Type: rapid.SampledFrom(append([]string{"", ""}, typesOfClass[g.Class]...)).Draw(t, "type")}
			if edge.Type == "" || g.Class.MarkOf(edge.Type).IsSymmetric() && from >= to {
				continue
			}
			if rapid.Bool().Draw(t, "described") {
				edge.Properties = graph.Properties{"beta": rapid.Float64().Draw(t, "beta"), "=note": graphtest.Name().Draw(t, "note")}
			}
			g.Edges = append(g.Edges, edge)
		}
	}
	return g
}

func TestCausalGraphsComeBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := causalGraph(r)
		for _, format := range []string{"json", "graphml", "dagitty", "dot"} {
			checkRoundTrip(t, r.Fatalf, format, g, g)
		}
		bare := &graph.Graph{Edges: g.Edges, Class: g.Class}
		for _, node := range g.Nodes {
			bare.Nodes = append(bare.Nodes, codec.Variable(node.ID, nil))
		}
		checkRoundTrip(t, r.Fatalf, "csv", g, bare)
	})
}

func TestCSVStartsNoFormula(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		text, err := written(t, "csv", graphtest.Graph().Draw(r, "graph"))
		rows, readErr := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil || readErr != nil {
			r.Fatalf("%v, %v in %s", err, readErr, text)
		}
		for _, row := range rows {
			for _, cell := range row {
				_, err := strconv.ParseFloat(cell, 64)
				if cell != "" && strings.ContainsAny(cell[:1], "=+-@\t\r") && err != nil {
					r.Fatalf("the cell %q starts a formula", cell)
				}
			}
		}
	})
}

func TestAnIDThatAFormatCannotHoldIsRefused(t *testing.T) {
	g := &graph.Graph{Nodes: []graph.Node{codec.Variable("a\x00b", nil)}}
	for _, format := range []string{"csv", "dagitty", "dot", "graphml"} {
		if _, err := written(t, format, g); fault.CodeOf(err) != fault.InvalidRequest {
			t.Errorf("%s: %v", format, err)
		}
	}
}
