package format

import (
	"archive/zip"
	"encoding/csv"
	"io/fs"
	"maps"
	"slices"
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
		checkRoundTrip(t, r.Fatalf, "tables", g, g)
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
		for _, format := range []string{"json", "graphml", "dagitty", "dot", "tables"} {
			checkRoundTrip(t, r.Fatalf, format, g, g)
		}
		bare := &graph.Graph{Edges: g.Edges, Class: g.Class}
		for _, node := range g.Nodes {
			bare.Nodes = append(bare.Nodes, codec.Variable(node.ID, nil))
		}
		checkRoundTrip(t, r.Fatalf, "csv", g, bare)
		checkRoundTrip(t, r.Fatalf, "mermaid", g, structureOf(g, graph.Roles...))
		if _, err := written(t, "tetrad", g); err == nil {
			checkRoundTrip(t, r.Fatalf, "tetrad", structureOf(g, graph.Latent), structureOf(g, graph.Latent))
		} else if !slices.ContainsFunc(g.Nodes, func(node graph.Node) bool { return strings.ContainsAny(node.ID, " \t\n;[-") }) {
			r.Fatal(err)
		}
	})
}

// structureOf returns a diagram with no attributes but some roles.
func structureOf(g *graph.Graph, roles ...string) *graph.Graph {
	bare := &graph.Graph{Class: g.Class}
	for _, node := range g.Nodes {
		properties := maps.Clone(node.Properties)
		maps.DeleteFunc(properties, func(name string, _ any) bool { return !slices.Contains(roles, name) })
		bare.Nodes = append(bare.Nodes, codec.Variable(node.ID, properties))
	}
	for _, edge := range g.Edges {
		edge.Properties = nil
		bare.Edges = append(bare.Edges, edge)
	}
	return bare
}

func TestExportedTablesComeBackUnzipped(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := graphtest.Graph().Draw(r, "graph")
		var files []File
		for name, text := range exportedTables(t, g) {
			files = append(files, FileOf(name, "", text))
		}
		if got := read(t, files, Options{}, defaults); got.err != nil || describe(&got.Graph) != describe(g) {
			r.Fatalf("error %v\ngot  %q\nwant %q", got.err, describe(&got.Graph), describe(g))
		}
	})
}

func TestOrdinaryTablesAreExportedPlainly(t *testing.T) {
	g := read(t, parts("nodes:Film", "id,year,tags:string[]\nf,1998,a;b", "relationships:LIKE", "from,to,w\nf,f,-0.5"), Options{}, defaults)
	want := map[string]string{
		"nodes-Film.csv":         ":ID,:LABEL,id:string,tags:string[],year:long\nf,Film,f,\"a;b\",1998\n",
		"relationships-LIKE.csv": ":START_ID,:END_ID,:TYPE,w:double\nf,f,LIKE,-0.5\n",
	}
	if got := exportedTables(t, &g.Graph); !maps.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func exportedTables(t *testing.T, g *graph.Graph) map[string]string {
	content, err := written(t, "tables", g)
	archive, zipErr := zip.NewReader(strings.NewReader(content), int64(len(content)))
	if err != nil || zipErr != nil {
		t.Fatal(err, zipErr)
	}
	files := map[string]string{}
	for _, file := range archive.File {
		text, _ := fs.ReadFile(archive, file.Name)
		files[file.Name] = string(text)
	}
	return files
}

func TestCSVStartsNoFormula(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := graphtest.Graph().Draw(r, "graph")
		text, err := written(t, "csv", g)
		for _, table := range exportedTables(t, g) {
			text += table
		}
		reader := csv.NewReader(strings.NewReader(text))
		reader.FieldsPerRecord = -1
		rows, readErr := reader.ReadAll()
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
	for _, format := range []string{"csv", "dagitty", "dot", "graphml", "mermaid", "tetrad"} {
		if _, err := written(t, format, g); fault.CodeOf(err) != fault.InvalidRequest {
			t.Errorf("%s: %v", format, err)
		}
	}
}
