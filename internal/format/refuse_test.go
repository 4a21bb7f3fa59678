package format

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// brokenFiles each have the line at fault, and part of the cause.
var brokenFiles = []struct {
	format, text string
	line         int
	cause        string
}{
	{"dagitty", "dag {\na -> b-c }", 2, `as in "b-c"`},
	{"dagitty", "dag { a -> b\nb -- c }", 2, "a dag has no edge --; say class=pdag"},
	{"dagitty", "dag {\na @-> b }", 2, "say class=pag"},
	{"dagitty", "\nmag { a -- b }", 2, "selection bias in a mag"},
	{"dagitty", "pag {\na --@ b }", 2, "selection bias"},
	{"dagitty", "a -- b\nb @-> c", 1, "selection bias in a pag"},
	{"dagitty", "pag {\na o-> b }", 2, "a circle as @"},
	{"dagitty", "pag {\na o-o b }", 2, "a @-@ b"},
	{"tetrad", "Graph Nodes:\na;b\nGraph Edges:\n1. a o-o b\n2. a --- b", 5, "selection bias"},
	{"tetrad", "Graph Nodes:\nalice;b\nGraph Edges:\n1. b --> alicee dd", 4, `did you mean "alice"`},
	{"tetrad", "Graph Nodes:\na;b\nGraph Edges:\n1. a => b", 4, "expected an edge"},
	{"tetrad", "Graph Nodes:\na;a", 2, "used twice"},
	{"tetrad", "Graph Nodes:\na;b", 2, "without the line"},
	{"tetrad", "Graph Nodes:\na\nGraph Edges:\nGraph Nodes:\nb", 4, "one at a time"},
	{"json", `{"class": "cpdag", "nodes": []}`, 1, `did you mean "pdag"`},
	{"dagitty", "dag {\na -> b\n", 1, "never closed"},
	{"dagitty", "a -> b\nb -> \"c\nd", 2, "never closed"},
	{"dagitty", "a -> b\nb ->", 2, "the name of a node"},
	{"dagitty", "a -> b\nb → c", 2, "→"},
	{"dagitty", "dag { a -> b }\ndag { c }", 2, "expected the end of the file"},
	{"dot", "graph {\na -> b }", 2, "an undirected graph has no edge ->"},
	{"bif", "variable a { }\nprobability ( a | b ) { }", 2, `"b"`},
	{"bif", "variable a { }\nvariable a { }", 2, "used twice"},
	{"bif", "variable a { }\nprobability ( a ) { }\nprobability ( a ) { table 0.", 3, "never closed"},
	{"xmlbif", "<BIF><NETWORK>\n<DEFINITION><GIVEN>a</GIVEN></DEFINITION></NETWORK></BIF>", 2, "needs one <for>"},
	{"xmlbif", "<!DOCTYPE BIF [<!ENTITY x SYSTEM \"notes.txt\">]>\n<BIF><NETWORK><VARIABLE><NAME>&x;</NAME></VARIABLE></NETWORK>" +
		"</BIF>", 2, "never resolved"},
	{"graphml", "<graphml><graph edgedefault=\"undirected\"><node id=\"a\"/>\n<edge source=\"a\" target=\"a\"/></graph>" +
		"</graphml>", 2, "undirected"},
	{"graphml", "<graphml><graph><node id=\"a\"/>\n<edge source=\"a\" target=\"b\"/></graph></graphml>", 2, `"b"`},
	{"graphml", "<graphml><graph>\n<node id=\"a\"/>", 2, "not valid XML"},
	{"graphml", "<?xml version=\"1.0\"?>\n<gexf></gexf>", 2, "<gexf>"},
	{"gml", "graph [\nnode [ id 0 ] ]", 1, "undirected"},
	{"gml", "graph [ directed 1 node [ id 0 ]\nedge [ source 0 target 1 ] ]", 2, "the id of no node"},
	{"modelstring", "[a][b|c]", 1, `"c"`},
	{"modelstring", "[a]\n[b|a", 2, `expected "]"`},
	{"nodelink", `{"directed": false, "nodes": [], "links": []}`, 1, "undirected"},
	{"json", "{\"nodes\": [\n{\"id\": 1},\n{\"id\": \"1\"}]}", 3, "used twice"},
	{"json", "{\"nodes\": [\n{\"id\": 1, \"label\": []}]}", 2, `did you mean "labels"`},
	{"json", "{\"nodes\": [\n{\"id\": 1, \"properties\": {\"x\": [1, \"a\"]}}]}", 2, `property "x"`},
	{"json", "{\"nodes\": [\n{\"id\": 1, \"properties\": {\"x\": [{\"bytes\": \"AA==\"}]}}]}", 2, `property "x"`},
	{"json", "{\"nodes\": [\n{\"id\": 1, \"properties\": {\"x\": 9223372036854775808}}]}", 2, "64 bits"},
	{"json", "{\"nodes\": [\n{\"id\": 1, \"id\": 2}]}", 2, "twice"},
	{"json", "{\"nodes\": [\n{\"id\": 1},", 2, "ends too early"},
	{"csv", "a,b\nb,c", 1, "header=true or header=false"},
	{"csv", "from,to\na,b\n\nb,c,d", 4, "this row has 3"},
	{"csv", "a,b\nstart,end\nb,c", 1, "a header or an edge"},
	{"csv", "5.1,3.5,setosa\n4.9,3,setosa", 1, "looks like data"},
	{"csv", ",k\n1,a,a\n1,b", 2, "this row has 3"},
	{"csv", "a,causes,b\nb,causes,c", 1, "looks like data"},
	{"csv", "a b 0.5\nb c 0.2", 1, "header=false"},
	{"dot", "graph {\na -- b [dir=forward] }", 2, "class=pdag"},
	{"csv", "id,n\na,1\nb,2\na,3", 4, "say id=row"},
	{"csv", "a:ID(X),b:ID(Y)\n1,2", 1, "one ID space"},
	{"csv", ":ID,t:datetime{timezone:Nowhere/City}\n1,2024-01-01T10:00", 2, "Nowhere/City"},
	{"csv", "*Vertices 2\n1 \"a\"", 1, "Pajek"},
	{"csv", "\x93NUMPY\x01\x00", 0, "NumPy"},
	{"csv", "PAR1\x15\x04", 0, "Parquet"},
	{"csv", zipOf("edges.csv", "from,to\na,b"), 0, "this is a zip archive"},
	{"nodelink", `{"directed": true, "nodes": [], "adjacency": []}`, 1, "adjacency JSON"},
	{"dagitty", "a E @0,0\nb O @1,1\n\na c", 4, `"c"`},
	{"dagitty", "a E\nb O\nc 1\n\n0 1 0\n0 0 1", 6, "not square"},
	{"r", "g <- dagify(y ~ x,\n  y ~ log(z))", 2, "nothing is evaluated"},
	{"r", "g <- dagitty(paste('dag {', edges, '}'))", 1, "nothing is evaluated"},
	{"r", "a <- dagify(y ~ x)\nb <- dagify(y ~ z)", 2, "one at a time"},
	{"r", "g <- dagify(y ~ x,\n latent = 'u')", 2, `"u"`},
	{"r", "# study\ng <- dagitty('dag {\n a -> b-c }')", 3, `as in "b-c"`},
	{"mermaid", "flowchart LR\n a --> b c", 2, "the end of the line"},
	{"mermaid", "Text\n```mermaid\ngraph LR\n a -->\n```", 5, "the id of a node"},
	{"mermaid", "```mermaid\ngraph LR\n```\n```mermaid\ngraph LR\n```", 4, "one at a time"},
	{"hugin", "net { }\nnode a { }\npotential (a | b) { }", 3, `"b"`},
	{"hugin", "class c {\ninstance i : d ();\n}", 2, "instance"},
	{"xdsl", "<smile><nodes>\n<cpt id=\"a\"><parents>b</parents></cpt></nodes></smile>", 2, `"b"`},
	{"tetrad", "Graph Nodes:\na;b\nGraph Edges:\n1. a o-o b\nGraph Attributes:\nClass: dag", 6, "class=pag"},
	{"matrix", ",a,b\na,NA,1\nb,0,0", 2, "not a number"},
	{"csv", "from,to\n\xd6\xb8\xb1\xea,b", 2, "the encoding is not"},
	{"csv", "from,to\na,b\nb,", 3, "lacks one of its ends"},
	{"csv", "from,to\n\"a,b\nb,c", 2, "never closed"},
	{"csv", "from,to,n:int\na,b,1.5", 2, "not an integer"},
	{"matrix", ",a,b\na,0,1", 1, "not square"},
	{"matrix", ",a,b\na,0,1\nc,0,0", 3, `"c" has no column`},
	{"matrix", ",a,b\na,0,1\nb,NA,0", 3, "not a number"},
	{"csv", " \n", 1, "empty"},
	{"csv", "Dear reader\nthis is no graph", 1, "not recognized"},
	{"csv", "from,to\né,b\n\xe9,c", 3, "mixes UTF-8"},
	{"csv", "from,to\na,b\x00", 2, "zero byte"},
	{"csv", "PK\x03\x04", 0, "Excel workbook"},
	{"csv", compress("from,to\na,b")[:20], 0, "cut short"},
}

func checkRefusal(t *testing.T, err error, code fault.Code, file string, line int, cause string) {
	t.Helper()
	got, ok := errors.AsType[*fault.Error](err)
	if !ok || got.Code != code || got.File != file || got.Line != line || !strings.Contains(got.Detail, cause) {
		t.Errorf("got %s: %v\nwant %s: %s, line %d: …%s…", fault.CodeOf(err), err, code, file, line, cause)
	}
}

func TestBrokenFiles(t *testing.T) {
	for _, c := range brokenFiles {
		t.Run(c.format+"/"+c.cause, func(t *testing.T) {
			checkRefusal(t, read(t, single(c.text), Options{}, defaults).err, fault.InvalidFile, "file", c.line, c.cause)
		})
	}
}

func TestBrokenTables(t *testing.T) {
	for cause, c := range map[string]struct {
		role, text string
		line       int
	}{
		"used twice":           {"nodes", ":ID\nb\nalice", 3},
		`did you mean "alice"`: {"relationships:T", "from,to\nalice,alice\nalice,alicee", 3},
		"this row has 1":       {"nodes", "id,x\nb,1\nc\nd,1", 3},
		"does not belong":      {"nodes", ":START_ID,:END_ID\nalice,alice", 1},
		"two columns named":    {"nodes", "id,x,x:int\nb,1,2", 1},
		"is not a date":        {"nodes", "id,d:date\nb,01/02/2024", 2},
	} {
		got := read(t, parts("nodes", "id\nalice", c.role, c.text), Options{}, defaults)
		checkRefusal(t, got.err, fault.InvalidFile, "file2", c.line, cause)
	}
}

func repeat(count int, pattern string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, pattern, i)
	}
	return text.String()
}

// The files are small beside what they ask for, and so must the work on them be.
func TestLimitsRefuseInLittleMemory(t *testing.T) {
	limits := defaults
	limits.MaxTextSize, limits.MaxRecordSize, limits.MaxNodes, limits.MaxEdges, limits.MaxGroupEdges = 4<<20, 256<<10, 20_000, 1000, 100_000
	deep, long := func(opening string) string { return strings.Repeat(opening, 50_000) }, strings.Repeat("x", 1<<20)
	for setting, files := range map[string][]string{
		"--max-text-size":      {"from,to\n" + strings.Repeat("a,b\n", 2<<20)},
		"--max-gzip-expansion": {compress(strings.Repeat("\n", 3<<20))},
		"--max-record-size": {"a -> " + long, "from,to\na,\"" + long, `{"nodes": [{"id": "` + long, "<graphml><graph><node id=\"" + long,
			"graph [ directed 1 node [ " + repeat(100_000, "k%d 1 ")},
		"--max-file-nesting": {"dag " + deep("{"), `{"nodes": [{"id": ` + deep("["), "<graphml><graph>" + deep("<node>"),
			"graph [ " + deep("a [ "), "variable a " + deep("{"), "dagify" + deep("(")},
		"--max-name-length":  {"a -> " + long[:5000], `{"nodes": [{"id": "a", "labels": ["` + long[:5000] + `"]}]}`},
		"--max-schema-names": {"from,to,:TYPE" + repeat(6000, ",c%d") + "\na,b,T" + strings.Repeat(",1", 6000)},
		"--max-columns":      {"from,to" + strings.Repeat(",", 60_000)},
		"--max-nodes":        {"dag {" + repeat(30_000, "n%d ") + "}"},
		"--max-edges":        {"from,to\n" + repeat(2000, "a,n%d\n"), repeat(2000, "n%d -> ") + "end"},
		"--max-group-edges": {"{" + repeat(9000, "a%d ") + "} -> {" + repeat(9000, "b%d ") + "}",
			"digraph { node [" + repeat(4000, "k%d=1 ") + "]" + repeat(9000, "node [] n%d ") + "}",
			"flowchart\n" + repeat(2000, "a%d & ") + "a ~~~ " + repeat(2000, "b%d & ") + "b",
			"dagify(" + repeat(2000, "a%d + ") + "a ~ " + repeat(2000, "b%d + ") + "b)",
			"digraph { {" + repeat(9000, "n%d ") + "} [" + repeat(4000, "k%d=1 ") + "] }"},
	} {
		for _, text := range files {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := read(t, single(text), Options{}, limits).err
			runtime.ReadMemStats(&after)
			refusal, ok := errors.AsType[*fault.Error](err)
			if !ok || refusal.Code != fault.LimitExceeded || refusal.Setting != setting || len(refusal.Detail) > 300 {
				t.Errorf("%.30q: got %.400v, want %s", text, err, setting)
			}
			if used := after.TotalAlloc - before.TotalAlloc; used > 64<<20 {
				t.Errorf("%.30q: refused only after allocating %d MiB", text, used>>20)
			}
		}
	}
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	sink := &cancelling{cancel: cancel}
	_, err := Read(ctx, single("from,to\n"+repeat(100_000, "a,n%d\n")), Options{}, defaults, sink)
	if !errors.Is(err, context.Canceled) || len(sink.Nodes) > 20_000 {
		t.Errorf("got %v after %d nodes", err, len(sink.Nodes))
	}
}

type cancelling struct {
	graph.Graph
	cancel func()
}

func (c *cancelling) AddEdge(graph.Edge) error {
	c.cancel()
	return nil
}

func TestAnErrorInOneTableHasNoLineOfAnother(t *testing.T) {
	limits := defaults
	limits.MaxColumns = 2
	got := read(t, parts("", "\n\n:ID\na", "", strings.Repeat("a,b;c|d\t", 3)), Options{}, limits)
	checkRefusal(t, got.err, fault.LimitExceeded, "file2", 0, "more than 2 columns")
}

// The properties of a row are a map, so the file is read often enough to meet each order.
func TestTwoMarksOfOneEdgeAreRefused(t *testing.T) {
	for range 100 {
		got := read(t, single("from,to,one,other\na,b,<->,o->"), Options{}, defaults)
		checkRefusal(t, got.err, fault.InvalidFile, "file", 2, "in different ways")
	}
}
