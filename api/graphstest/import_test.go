package graphstest

import (
	"bytes"
	"fmt"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/causal/synth"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/graph/graphtest"
)

type part struct{ role, name, content string }

func putForm(s *apitest.Server, name string, parts ...part) apitest.Response {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, p := range parts {
		section, _ := form.CreateFormFile(p.role, p.name)
		_, _ = section.Write([]byte(p.content))
	}
	_ = form.Close()
	return s.Do(http.MethodPut, "/v1/graphs/"+name, body.Bytes(), "Content-Type", form.FormDataContentType())
}

func export(s *apitest.Server, name, format string) string {
	return string(s.Do(http.MethodGet, "/v1/graphs/"+name+"/export?format="+format, nil).OK().Body)
}

// lines spells a graph, with the types of its values, in a fixed order.
func lines(g *graph.Graph) (all []string) {
	spell := func(properties graph.Properties) (items []string) {
		for name, value := range properties {
			items = append(items, fmt.Sprintf("%q=%T %#[2]v", name, value))
			if list, _ := value.([]any); len(list) > 0 {
				items = append(items, fmt.Sprintf("%q of %T", name, list[0]))
			}
		}
		return slices.Sorted(slices.Values(items))
	}
	for _, node := range g.Nodes {
		all = append(all, fmt.Sprintf("%q %q %v", node.ID, slices.Sorted(slices.Values(node.Labels)), spell(node.Properties)))
	}
	for _, edge := range g.Edges {
		all = append(all, fmt.Sprintf("%q -%q-> %q %v", g.Nodes[edge.From].ID, edge.Type, g.Nodes[edge.To].ID, spell(edge.Properties)))
	}
	return slices.Sorted(slices.Values(all))
}

func checkSame(t *testing.T, got, want *graph.Graph) {
	t.Helper()
	if diff := cmp.Diff(lines(want), lines(got)); diff != "" {
		t.Errorf("the graph changed (-want +got):\n%.3000s", diff)
	}
}

// The random graphs are the parts of one, since each import costs new query plans.
func TestNamesAndTypesSurviveNeo4j(t *testing.T) {
	s, want := apitest.Start(t), &graph.Graph{}
	for seed := range 12 {
		g, offset := graphtest.Graph().Example(seed), int32(len(want.Nodes))
		for _, node := range g.Nodes {
			node.ID += strings.Repeat("'", seed*7)
			want.Nodes = append(want.Nodes, node)
		}
		for _, edge := range g.Edges {
			edge.From, edge.To = edge.From+offset, edge.To+offset
			want.Edges = append(want.Edges, edge)
		}
	}
	values := graph.Properties{}
	for i, value := range rapid.SliceOfN(graphtest.Value(), 400, 400).Example(1) {
		values[fmt.Sprint("v", i)] = value
	}
	want.Nodes = append(want.Nodes, graph.Node{ID: "zero\x00", Labels: []string{"zero\x00"}, Properties: values})

	var file bytes.Buffer
	if err := format.Write(t.Context(), &file, "json", want.Send); err != nil {
		t.Fatal(err)
	}
	checkSame(t, s.Export(s.Import(file.String())), want)
}

// The edges fill the buffer once, and are written in rounds on several connections.
func TestALargeGraphArrivesWhole(t *testing.T) {
	s, want := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.Load.Buffer = 600 << 10 }), &graph.Graph{}
	_ = synth.BA(11_000, 2, 1).Send(want)
	for i := 0; i+1 < len(want.Edges); i += 50 {
		want.Edges[i].Type, want.Edges[i+1].Properties = "OTHER", graph.Properties{"n": int64(i)}
	}
	checkSame(t, s.Export(s.Store(want.Send)), want)
}

func TestExportsComeBack(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(`dag { "=x" [exposure, pos="0,0"] y [outcome] u [latent] alone  "=x" -> y <- u  "=x" <-> y }`)
	for _, format := range []string{"json", "dagitty", "dot", "graphml", "tables"} {
		checkSame(t, s.Export(s.Import(export(s, name, format))), s.Export(name))
	}
	if got, want := export(s, name, "csv"), "from,to,:TYPE\n'=x,y,CAUSES\n'=x,y,SHARES_CAUSE\nu,y,CAUSES\nalone,,\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	picture := s.Do(http.MethodGet, "/v1/graphs/"+name+"/export?format=svg", nil).OK()
	if picture.Header.Get("Content-Type") != "image/svg+xml" || bytes.Count(picture.Body, []byte(`class="node`)) != 4 {
		t.Errorf("%s: %s", picture.Header.Get("Content-Type"), picture.Body)
	}
	s.Do(http.MethodGet, "/v1/graphs/"+name+"/export?format=png", nil).Problem(fault.InvalidRequest)
	s.Do(http.MethodGet, "/v1/graphs/"+s.Name()+"/export", nil).Problem(fault.NotFound)
}

func TestOptionsReachTheReader(t *testing.T) {
	s := apitest.Start(t)
	for query, c := range map[string]struct{ text, want string }{
		"header=false":       {"a,b\nb,c", "from,to\na,b\nb,c\n"},
		"header=true":        {"a,b\nb,c", "from,to\nb,c\n"},
		"orientation=column": {",a,b\na,0,1\nb,0,0", "from,to\nb,a\n"},
		"coding=pcalg":       {",a,b\na,0,1\nb,0,0", "from,to\nb,a\n"},
		"names=caption":      {"digraph { 0 [label=a] 0 -> b }", "from,to\na,b\n"},
		"encoding=koi8-r":    {"from,to\n\xc4\xc1,b", "from,to\nда,b\n"},
		"format=dagitty":     {"a b", "from,to,:TYPE\na,,\nb,,\n"},
	} {
		name := s.Name()
		s.Do(http.MethodPut, "/v1/graphs/"+name+"?"+query, c.text, "Content-Type", "application/x-www-form-urlencoded").OK()
		if got := export(s, name, "csv"); got != c.want {
			t.Errorf("%s: got %q, want %q", query, got, c.want)
		}
	}
	for _, readable := range format.Readable() {
		s.Do(http.MethodPut, "/v1/graphs/"+s.Name()+"?format="+readable, " ").Problem(fault.InvalidFile)
	}
}

func TestAPlainTableWithOptions(t *testing.T) {
	s := apitest.Start(t)
	name := s.Name()
	stored := apitest.Decode[api.StoredGraph](s.Do(http.MethodPut,
		"/v1/graphs/"+name+"?id=code&decimal=comma&dates=dmy&missing=?&missing=-&types=day:date,ok:boolean&link=tags&split=;",
		"n\tcode\tday\tok\ttags\n1,250\ta\t1/2/2024\tyes\tx;y\n?\tb\t-\tno\ty"))
	if len(stored.Columns) != 5 || stored.Columns[0].Type != "float" || !strings.Contains(stored.Columns[0].ReadAs, "decimal comma") {
		t.Errorf("the columns are %+v", stored.Columns)
	}
	checkSame(t, s.Export(name), s.Export(s.Import(strings.ReplaceAll(`{"nodes": [
		{"id": "a", "labels": ["G"], "properties": {"n": 1.25, "code": "a", "day": {"date": "2024-02-01"}, "ok": true, "tags": "x;y"}},
		{"id": "b", "labels": ["G"], "properties": {"code": "b", "ok": false, "tags": "y"}},
		{"id": "tags:x", "labels": ["tags"], "properties": {"name": "x"}}, {"id": "tags:y", "labels": ["tags"], "properties": {"name": "y"}}],
		"edges": [{"from": "a", "to": "tags:x", "type": "tags"}, {"from": "a", "to": "tags:y", "type": "tags"},
		{"from": "b", "to": "tags:y", "type": "tags"}]}`, `"G"`, `"`+name+`"`))))
	for _, query := range []string{"types=n:number", "encoding=elvish", "id=nope"} {
		s.Do(http.MethodPut, "/v1/graphs/"+name+"?"+query, "id,n\n1,2").Problem(fault.InvalidRequest)
	}
}

func TestNodesAnswerToTheirLabels(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(`digraph { 0 [label=rain] 1 [label=mud] 2 [label=boots] 0 -> 1 -> 2 }`)
	reply := apitest.Decode[api.DsepReply](s.Post(name, "dsep", `{"x": ["rain"], "y": ["2"], "z": ["mud"]}`))
	if reply.Separated == nil || !*reply.Separated || !slices.Equal(reply.Z, []string{"1"}) {
		t.Errorf("got %+v", reply)
	}
}

func TestAHiddenCauseConnects(t *testing.T) {
	s := apitest.Start(t)
	for _, text := range []string{"x <-> y", "digraph { x -> y [dir=both] }"} {
		reply := apitest.Decode[struct{ Separated *bool }](s.Post(s.Import(text), "dsep", `{"x": ["x"], "y": ["y"], "z": []}`))
		if reply.Separated == nil || *reply.Separated {
			t.Errorf("%s: x and y are not connected", text)
		}
	}
}

func TestACycleIsStoredWithAWarning(t *testing.T) {
	s := apitest.Start(t)
	stored := apitest.Decode[api.StoredGraph](s.Do(http.MethodPut, "/v1/graphs/"+s.Name(), "a -> b -> a"))
	if stored.Acyclic || stored.Format != "dagitty" || len(stored.Warnings) != 1 || !strings.Contains(stored.Warnings[0], "a -> b -> a") {
		t.Errorf("got %+v", stored)
	}
}

func TestARefusedImportLeavesTheGraph(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) {
		c.API.Limits.MaxUploadSize, c.Services.Catalog.Format.MaxFiles, c.Services.Catalog.Draw.MaxNodes = 1<<20, 2, 1
	})
	name := s.Import("a -> b")
	path, before := "/v1/graphs/"+name, export(s, name, "json")

	// The nodes are in Neo4j by the time the edge is read.
	var people strings.Builder
	for i := range 10_001 {
		fmt.Fprintln(&people, i)
	}
	nodes := part{"nodes:Person", "people.csv", "id\n" + people.String()}
	late := putForm(s, name, nodes, part{"relationships:KNOWS", "knows.csv", "from,to\n1,2\n1,nobody"}).Problem(fault.InvalidFile)
	if late.File != "knows.csv" || late.Line != 3 || !slices.Equal(late.Nodes, []string{"nobody"}) {
		t.Errorf("got %+v", late)
	}
	putForm(s, name).Problem(fault.InvalidRequest)
	putForm(s, name, part{"people", "people.csv", "id\n1"}, nodes).Problem(fault.InvalidRequest)
	putForm(s, name, nodes, nodes, nodes).Problem(fault.LimitExceeded)
	const unfinishedForm = "--x\r\nContent-Disposition: form-data; name=nodes\r\n\r\nid\n1\n"
	s.Do(http.MethodPut, path, unfinishedForm, "Content-Type", "multipart/form-data; boundary=x").Problem(fault.InvalidRequest)
	s.Do(http.MethodPut, path, "a -> c", "Content-Type", "multipart/form-data; boundary=x").Problem(fault.InvalidRequest)
	s.Do(http.MethodPut, path, strings.Repeat("a -> c\n", 200_000)).Problem(fault.TooLarge)
	s.Do(http.MethodPut, path, "").Problem(fault.InvalidFile)
	s.Do(http.MethodGet, path+"/export?format=svg", nil).Problem(fault.LimitExceeded)
	if after := export(s, name, "json"); after != before {
		t.Errorf("the graph became %s", after)
	}
}

func TestAnImportOutlivesItsRequest(t *testing.T) {
	s := apitest.Start(t)
	name := s.Name()
	s.Await(s.StartRun(http.MethodPut, "/v1/graphs/"+name, "a -> b").ID)
	if got := export(s, name, "csv"); got != "from,to\na,b\n" {
		t.Errorf("got %q", got)
	}
}
