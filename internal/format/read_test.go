package format

import (
	"slices"
	"strings"
	"testing"
)

// ordinary is a file, the format that it must be taken for, and its graph.
type ordinary struct {
	name, format, text, want string
	// warning is part of the only warnings there may be.
	warning string
	options Options
}

const (
	graphMLStart = `<?xml version="1.0"?>` +
		`<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">`
	collider = "a b c | a->c b->c"
)

var ordinaryFiles = []ordinary{
	{name: "chain", format: "dagitty", text: "a -> c <- b <-> d", want: "a b c d | a->c b->c b<->d"},
	{name: "no spaces", format: "dagitty", text: "dag{a->c;b->c}", want: collider},
	{name: "semicolons are space", format: "dagitty", text: "dag { a ; ->\n; c ;; b\n-> c }", want: collider},
	{name: "groups", format: "dagitty", text: "dag { {a b} -> c  x -> {a -> b} }", want: "a b c x | a->b a->c b->c x->a x->b"},
	{name: "roles", format: "dagitty", text: `dag { bb="0,0,1,1" a [e] b [target, pos="1.5,-2"] c [a s] d [unobserved] }`,
		want: `a{"exposure": true} b{"outcome": true, "pos": "1.5,-2"} c{"adjusted": true, "selected": true} d{"latent": true} |`},
	{name: "coefficients", format: "dagitty", text: `a -> b [beta=-.5] b -> c [beta="2"]`,
		want: `a b c | a->b{"beta": -0.5} b->c{"beta": 2}`},
	{name: "names stay text", format: "dagitty", text: `007 -> 1.0 -> null -> constructor -> node -> "a \"b\"" A a`,
		want: `007 1.0 A a a "b" constructor node null | 007->1.0 1.0->null constructor->node node->a "b" null->constructor`},
	{name: "a node named dag", format: "dagitty", text: "dag -> pag", want: "dag pag | dag->pag"},
	{name: "repeated edges", format: "dagitty", text: "a -> b\nb <- a\na <-> b\nb <-> a", want: "a b | a->b a<->b",
		warning: "2 edges are repeated, the first on line 2"},
	{name: "empty", format: "dagitty", text: "dag {}", want: "|", warning: "no nodes"},

	{name: "all of the grammar", format: "dot", text: `/* c */ STRICT digraph "my graph" { rankdir=LR; graph [bgcolor=red] // c
		subgraph cluster_0 { node [latent=true]; a; label="x" } b:n -> c:p:sw; a -> "c" + "" }`, want: `a{"latent": true} b c | a->c b->c`},
	{name: "directions", format: "dot", text: "digraph { a -> b [dir=both]; edge [dir=back]; c -> a }", want: "a b c | a->c a<->b"},
	{name: "causal-learn", format: "dot", text: `digraph { a -> c [arrowhead=normal, arrowtail=none, dir=both]
		c -> b [arrowhead=none, arrowtail=normal, dir=both] }`, want: collider},
	{name: "subgraph as an end", format: "dot", text: "digraph { subgraph s { a b } subgraph s {} -> c }", want: collider},
	{name: "numerals and markup", format: "dot", text: "digraph { -1.5 -> x [label=<<b>y</b>>] }",
		want: `-1.5 x | -1.5->x{"label": "<b>y</b>"}`},

	{name: "bnlearn", format: "bif", text: `network unknown { }
		variable a { type discrete [ 3 ] { <5, 12+, Asy/Patch }; } variable b { type discrete [ 1 ] { x }; } ` +
		`variable c { type discrete [ 1 ] { x }; }
		probability ( a ) { table 0.2, 0.3, 0.5; } probability ( b ) { table 1; } probability ( c | a, b ) { (<5, x) 1.0; }`,
		want: collider},
	{name: "JavaBayes", format: "bif", text: `// c
		network "Dog" { /* } */ } variable "light-on" { type discrete[2] { "t" "f" }; property "position = (218, 195)" ; }
		variable "out" { } probability ( "light-on" "out" ) { table 0.6 0.4 ; } probability ( "out" ) { }`,
		want: `light-on{"pos": "218,195"} out | out->light-on`},

	{name: "no table", format: "xmlbif", text: `<?xml version="1.0"?><!DOCTYPE BIF [ <!ELEMENT BIF ( NETWORK )*> ]>` +
		`<BIF VERSION="0.3"><NETWORK><NAME>n</NAME>
		<VARIABLE><NAME> a </NAME></VARIABLE><VARIABLE><NAME>b</NAME></VARIABLE><VARIABLE><NAME>c</NAME></VARIABLE>
		<DEFINITION><FOR>c</FOR><GIVEN>a</GIVEN><GIVEN>b</GIVEN><TABLE>1</TABLE></DEFINITION></NETWORK></BIF>`, want: collider},

	{name: "typed keys, edges first", format: "graphml",
		text: graphMLStart + `<key id="d0" for="node" attr.name="n" attr.type="long"><default>1</default></key>
		<key id="d1" for="edge" attr.name="w" attr.type="double"/><graph edgedefault="directed">` +
			`<edge id="0" source="a" target="b"><data key="d1">2</data></edge>
		<node id="a"><data key="d0">9007199254740993</data></node><node id="b"/><edge id="0" source="b" target="a"/></graph></graphml>`,
		want: `a{"n": 9007199254740993} b{"n": 1} | a->b{"w": 2.0} b->a`},
	{name: "yEd", format: "graphml", text: graphMLStart + `<key id="d6" for="node" yfiles.type="nodegraphics"/>` +
		`<graph edgedefault="directed">
		<node id="n0"><data key="d6"><y:ShapeNode><y:Geometry x="0" y="0" width="30" height="10"/>` +
		`<y:NodeLabel>Rain<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
		<node id="n1"><data key="d6"><y:ShapeNode><y:NodeLabel>Wet grass</y:NodeLabel></y:ShapeNode></data></node>` +
		`<edge source="n0" target="n1"/></graph></graphml>`,
		want: `Rain{"pos": "15,5"} Wet grass | Rain->Wet grass`},
	{name: "Neo4j", format: "graphml", text: graphMLStart + `<graph id="G" edgedefault="directed">
		<node id="n0" labels=":Actor:Person"><data key="labels">:Actor:Person</data><data key="name">Ada</data></node>` +
		`<node id="n1" labels=":Film"/>
		<edge id="e0" source="n0" target="n1" label="IN"><data key="label">IN</data></edge></graph></graphml>`,
		want: `n0:Actor:Person{"name": "Ada"} n1:Film | n0-IN->n1`},
	{name: "igraph", format: "graphml", text: graphMLStart + `<key id="v_name" for="node" attr.name="name" attr.type="string"/>` +
		`<graph edgedefault="directed">
		<node id="n0"><data key="v_name">a</data></node><node id="n1"><data key="v_name">b</data></node>` +
		`<edge source="n0" target="n1"/></graph></graphml>`, want: "a b | a->b"},

	{name: "one line", format: "gml", text: `graph [ directed 1 node [ id 0 label "a &amp; b" ] node [ id 1 label "c" ] ` +
		`edge [ source 0 target 1 weight 0.5 ] ]`,
		want: `a & b c | a & b->c{"weight": 0.5}`},
	{name: "igraph", format: "gml", text: "Creator \"igraph\"\nVersion 1\ngraph\n[\n directed 1\n edge [ source 1 target 2 ]\n" +
		" node [ id 1 name \"a\" ]\n node [ id 2 ]\n]", want: "2 a | a->2"},

	{name: "plain", format: "modelstring", text: "[a][b][c|a:b]", want: collider},
	{name: "as R prints it", format: "modelstring", text: `[1] "[c|a:b][a][b]"`, want: collider},

	{name: "links", format: "nodelink", text: `{"directed": true, "graph": {}, "nodes": [{"id": 1, "pos": [0, 1.5]}, ` +
		`{"id": "b"}], "links": [{"source": 1, "target": "b"}]}`,
		want: `1{"pos": "0,1.5"} b | 1->b`},
	{name: "edges first", format: "nodelink",
		text: `{"edges": [{"source": "a", "target": "b", "x": {"y": 1}}], "nodes": [{"id": "a"}, {"id": "b"}]}`,
		want: "a b | a->b", warning: `"x" was left out`},

	{name: "defaults", format: "json", text: `{"nodes": [{"id": 7}, {"id": "b", "labels": []}], "edges": [{"from": 7, ` +
		`"to": "b"}]}`, want: "7:Variable b: | 7->b"},
	{name: "types", format: "json", text: `{"nodes": [{"id": "a", "labels": ["A\u0000"], "properties": {"i": 9007199254740993, ` +
		`"f": 1.0, "l": [1, 2.5], "n": null, "d": {"date": "2024-02-29"}}}],
		"edges": [{"from": "a", "to": "a", "type": "T"}, {"from": "a", "to": "a", "type": "T"}]}`,
		want: "a:A\x00" + `{"d": {"date": "2024-02-29"}, "f": 1.0, "i": 9007199254740993, "l": [1.0, 2.5]} | a-T->a a-T->a`},

	{name: "columns in any order", format: "csv", text: "Effect,Weight,CAUSE\nc,0.5,a\nc,,b\n", want: `a b c | a->c{"Weight": 0.5} b->c`},
	{name: "write.csv", format: "csv", text: "\"\",\"from\",\"to\"\n\"1\",\"a\",\"c\"\n\"2\",\"b\",\"c\"\n", want: collider},
	{name: "write.table", format: "csv", text: "parent\tchild\n1\ta\tc\n2\tb\tc\n", want: collider},
	{name: "no header", format: "csv", text: "a,c\nb,c", want: collider, options: Options{Header: new(false)}},
	{name: "another header", format: "csv", text: "x,y\na,c\nb,c", want: collider, options: Options{Header: new(true)}},
	{name: "names stay text", format: "csv", text: "from,to\n007,1.0\nnull,NA\n\"x -> y\",\"a,b\"",
		want: "007 1.0 NA a,b null x -> y | 007->1.0 null->NA x -> y->a,b", warning: "say missing=NA"},
	{name: "ggdag", format: "csv", text: "from,direction,to\na,<->,b", want: `a b | a<->b{"direction": "<->"}`},
	{name: "a gap among numbers", format: "csv", text: "from,to,w\na,b,1\na,c,NA\nb,c,2", want: `a b c | a->b{"w": 1} a->c b->c{"w": 2}`},
	{name: "a title with a comma", format: "csv", text: "Study, 2024\nfrom,to\na,c\nb,c", want: collider, warning: "taken as a title"},
	{name: "decimal commas", format: "csv", text: "from;to;w\na;b;0,5", want: `a b | a->b{"w": 0.5}`},

	{name: "rows cause", format: "matrix", text: ",a,b,c\na,0,0,1\nb,0,0,-0.5\nc,0,0,0", want: `a b c | a->c b->c{"weight": -0.5}`},
	{name: "columns cause", format: "matrix", text: ",a,b,c\nc,1,1,0\na,0,0,0\nb,0,0,0", want: collider,
		options: Options{Orientation: "column"}},
	{name: "no corner", format: "matrix", text: "a\tb\tc\na\tFALSE\tFALSE\tTRUE\nb\tFALSE\tFALSE\tTRUE\nc\tFALSE\tFALSE\tFALSE",
		want: collider},
	{name: "no row names", format: "matrix", text: "a,b,c\n0,0,1\n0,0,1\n0,0,0", want: collider},
	{name: "numbers as names", format: "matrix", text: ",0,1\n0,0,1\n1,0,0", want: "0 1 | 0->1"},
}

func TestOrdinaryFiles(t *testing.T) {
	for _, c := range slices.Concat(ordinaryFiles, toolsFiles) {
		t.Run(c.format+"/"+c.name, func(t *testing.T) {
			for _, c.options.Format = range []string{"", c.format} {
				got := read(t, single(c.text), c.options, defaults)
				if got.format != c.format {
					t.Errorf("taken for %q", got.format)
				}
				got.check(t, c.want, c.warning)
			}
		})
	}
}

func (r *reading) check(t *testing.T, want, warning string) {
	t.Helper()
	if r.err != nil {
		t.Fatal(r.err)
	}
	if got := describe(&r.Graph); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if !strings.Contains(r.warnings, warning) || warning == "" && r.warnings != "" {
		t.Errorf("got the warnings %q, want %q", r.warnings, warning)
	}
}

func TestTables(t *testing.T) {
	for name, c := range map[string]struct {
		files         []File
		want, warning string
	}{
		"types": {files: parts("nodes:A:B", ":ID,:LABEL,x:IGNORE,i:long,f:float,b:boolean,d:date,l:int[],s:string,p:point\n"+
			`a,C;D,junk,9007199254740993,1,TRUE,2024-02-29,1;2,7,"{x:1,y:2}"`+"\nb,,,,,,,,,"),
			want: `a:A:B:C:D{"b": true, "d": {"date": "2024-02-29"}, "f": 1.0, "i": 9007199254740993, "l": [1, 2], ` +
				`"p": {"point": "{srid: 7203, x: 1, y: 2}"}, "s": "7"} b:A:B |`},
		"id spaces": {files: parts("relationships:IN", ":START_ID(P)|:END_ID(Q)|:TYPE\n1|1|\n1|1|OWNS", "nodes:P", ":ID(P)\n1",
			"nodes:Q", "k:ID(Q)\n1"),
			want: `P:1:P Q:1:Q{"k": "1"} | P:1-IN->Q:1 P:1-OWNS->Q:1`},
		"numbers only if all survive": {files: parts("nodes:N", "zip,id,n,x,big\n007,a,1,1,0.5\n12,b,-2,2.5,9007199254740993"),
			want: `a:N{"big": "0.5", "id": "a", "n": 1, "x": 1.0, "zip": "007"} b:N{"big": "9007199254740993", "id": "b", ` +
				`"n": -2, "x": 2.5, "zip": "12"} |`},
		"the first column is the id": {files: parts("nodes:N", "code,note\na,\"two\nlines\""),
			want: `a:N{"code": "a", "note": "two\nlines"} |`},
		"edges without a header": {files: parts("nodes:N", ":ID\na\nb", "relationships:T", "a,b\nb,a"),
			want: "a:N b:N | a-T->b b-T->a"},
		"edges under any header": {files: parts("nodes:N", ":ID\na\nb", "relationships:T", "left,right\na,b"),
			want: "a:N b:N | a-T->b", warning: "taken as a header"},
		"roles from the headers": {files: parts("", "source,target,type\na,b,T", "", "id,:LABEL\na,N\nb,N"),
			want: `a:N{"id": "a"} b:N{"id": "b"} | a-T->b`},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, c.files, Options{}, defaults)
			got.check(t, c.want, c.warning)
		})
	}
}
