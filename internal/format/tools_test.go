package format

const (
	gmlNodes = `node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ] `
	yEdStart = graphMLStart + `<key id="d" for="all" yfiles.type="graphics"/><graph edgedefault="directed">`
)

// toolsFiles have the roles, directions and dialects that particular tools write.
var toolsFiles = []ordinary{
	{name: "DoWhy", format: "dot", text: `digraph { u [observed="no"]; a [observed=yes]; u -> {a, b} }`,
		want: `a{"observed": "yes"} b u{"latent": true, "observed": "no"} | u->a u->b`},
	{name: "short roles", format: "dot", text: `digraph { a [source] b [target="_blank"] c [Latent=True] d [role=outcome] }`,
		want: `a{"exposure": true} b{"target": "_blank"} c{"Latent": true, "latent": true} d{"outcome": true, "role": "outcome"} |`},
	{name: "a number under a role's letter", format: "dot", text: `digraph { x [a=1] }`, want: `x{"a": 1} |`, warning: "write [adjusted]"},
	{name: "pgmpy", format: "dot", text: `digraph { u [roles="{'latents'}"] }`, want: `u{"latent": true, "roles": "{'latents'}"} |`},
	{name: "an unclear role", format: "dot", text: `digraph { u [latent=maybe] }`, want: `u{"latent": "maybe"} |`,
		warning: "not read as a role"},
	{name: "a name that sounds latent", format: "dot", text: `digraph { u [label=Unobserved] }`, want: `u{"label": "Unobserved"} |`,
		warning: "not marked latent"},
	{name: "DiagrammeR", format: "dot", text: "digraph 'g' { '1' [label = 'it\\'s'] '1'->'2' }\n[1]: paste(x)",
		want: `1{"label": "it's"} 2 | 1->2`, warning: "not evaluated"},
	{name: "marks in attributes", format: "dot", text: `digraph { a -> b [edge_type=bidirected] }`,
		want: `a b | a<->b{"edge_type": "bidirected"}`},
	{name: "an unclear direction", format: "dot", text: `digraph { a -> b [dir=up] }`, want: "a b | a->b", warning: "not read as a direction"},
	{name: "captions as ids", format: "dot", text: `digraph { 0 [label=a] 1 [label="\N"] 0 -> 1 }`, options: Options{Names: "caption"},
		want: `1{"label": "\\N"} a{"label": "a"} | a->1`},

	{name: "roles with values", format: "dagitty", text: `dag { a [latent=yes] b [u=1] c [latent=no] }`,
		want: `a{"latent": true} b{"latent": true} c{"latent": "no"} |`},
	{name: "spaces in names", format: "dagitty", text: "age -> blood pressure", want: "age blood pressure | age->blood",
		warning: `"blood pressure"`},
	{name: "a line of edges", format: "dagitty", text: "dag { age -> pulse diet -> pulse; alone }",
		want: "age alone diet pulse | age->pulse diet->pulse"},
	{name: "old form", format: "dagitty", text: "my%20x E @0,-1.5\nO O @1,1\nE AU @2,2\n\nmy%20x O @3,3\nE O my%20x\nO E",
		want: `E{"adjusted": true, "latent": true, "pos": "2,2"} O{"outcome": true, "pos": "1,1"} my x{"exposure": true, "pos": "0,-1.5"} | ` +
			`E->my x E<->O my x->O{"pos": "3,3"}`},
	{name: "old form without positions", format: "dagitty", text: "a 1\nb\nc 1\n\na c\nb c\n", want: collider},
	{name: "old form with a matrix", format: "dagitty", text: "a 1\nb 1\nc 1\n\n0 0 1\n0 0 1\n0 0 0", want: collider},

	{name: "assigned text", format: "r", text: `g <- "dag { a -> c <- b }"`, want: collider},
	{name: "assigned text without a header", format: "r", text: `g <- 'a -> c <- b'`, want: collider},
	{name: "a script", format: "r", text: "library(dagitty) # it's\ntext = 'dag { a -> c <- b }'\ng <- dagitty::dagitty(text)\n" +
		"latents(g) <- c(\"a\")\nadjustmentSets(g, exposure = \"b\")", want: `a{"latent": true} b c | a->c b->c`},
	{name: "dagify", format: "r", text: "hidden <- c('u')\ndagify(y ~ x + u, x ~~ u, exposure = \"x\", latent = hidden, labels = c(y = " +
		"'Yield'),\n" +
		"coords = list(x = c(y = -1), y = c(y = 2))) %>% ggdag()",
		want: `u{"latent": true} x{"exposure": true} y{"label": "Yield", "pos": "-1,-2"} | u->y u<->x x->y`},
	{name: "indented by tabs", format: "r", text: "library(dagitty)\ndagitty('\n\tdag {\n\ta -> c <- b\n\t}')", want: collider},
	{name: "indented by tabs", format: "dagitty", text: "\ta\n\ta -> c\n\tb -> c", want: collider},
	{name: "grViz", format: "r", text: `grViz("digraph { node [shape = 'box'] a -> c }")`, want: `a{"shape": "box"} c{"shape": "box"} | a->c`},
	{name: "bnlearn", format: "r", text: `net = model2network("[a][b][c|a:b]")`, want: collider},
	{name: "Python", format: "r", text: "graph = \"\"\"digraph { \"a\" -> c; b -> c }\"\"\"", want: collider},

	{name: "shapes and links", format: "mermaid",
		text: "---\ntitle: t\n---\n%%{init: {\n}}%%\nflowchart TD; a((\"A (1)\")):::latent & b>B] -- so --> c{{c}}\n" +
			"subgraph s [Box]\n direction LR\n c-.->d-e\nend\nc <==>|both #amp; more| d-e\na ~~~ b\nstyle a fill:#f00;class c outcome",
		want: `a{"label": "A (1)", "latent": true} b{"label": "B"} c{"outcome": true} d-e | ` +
			`a->c{"label": "so"} b->c{"label": "so"} c->d-e c<->d-e{"label": "both & more"}`},
	{name: "in a page", format: "mermaid", text: "# Study\n\nSee, here:\n```mermaid\ngraph\n a---b\n b e1@--> c@{ label: C }\n e1@{ " +
		"animate: true }\n```\nMore",
		want: `pdag: a b c{"label": "C"} | a--b b->c`},
	{name: "a link to a subgraph", format: "mermaid", text: "graph LR\nsubgraph s\na\nend\ns --> b", want: "a b s | s->b",
		warning: "subgraph"},

	{name: "Hugin", format: "hugin", text: "class c { inputs = (); % it's\n continuous node a { label = \"A; 1%\"; position = (1 2); }\n" +
		"decision b { states = ([0;1[ x); } utility c { } potential (c | a b) { data = ((1 2) % a=\"\n (3 4)); } }",
		want: `a{"label": "A; 1%", "pos": "1,2"} b c | a->c b->c`},
	{name: "GeNIe", format: "xdsl", text: `<?xml version="1.0"?><smile><nodes><cpt id="a"/><decision id="b"/>` +
		`<noisymax id="c"><parents>a b</parents></noisymax></nodes><extensions><genie><submodel><node id="a"><name>Age</name>` +
		`<position>0 0 10 20</position></node></submodel></genie></extensions></smile>`,
		want: `a{"label": "Age", "pos": "5,10"} b c | a->c b->c`},
	{name: "an address in a property", format: "bif",
		text: "variable a { property url = http://x/y ; }\nvariable b { property latent = True; }\n" +
			"variable c d { } probability ( a ) { } probability ( b ) { } probability ( c d | a, b ) { }",
		want: `a b{"latent": true} c d | a->c d b->c d`},

	{name: "DoWhy", format: "gml", text: `graph[directed 1node[id 0label "a" latent 1]node[id "b"]edge[source 0target "b"]]`,
		want: `a{"latent": true} b | a->b`},
	{name: "yEd", format: "gml", text: `Creator "yFiles" graph [ directed 1 ` + gmlNodes + `node [ id 3 isGroup 1 ] ` +
		`edge [ source 0 target 1 graphics [ fill "#000" ] ] edge [ source 2 target 1 graphics [ sourceArrow "standard" ] ] ]`,
		want: "pdag: a b c | a--b b->c"},
	{name: "Gephi", format: "gml", text: `graph [ ` + gmlNodes +
		`edge [ source 0 target 1 directed 0 ] edge [ source 1 target 2 directed 1 ] ]`,
		want: `pdag: a b c | a--b{"directed": 0} b->c{"directed": 1}`},
	{name: "Cytoscape", format: "graphml", text: graphMLStart +
		`<key id="SUID" for="node"/><key id="selected" for="node" attr.type="boolean"/>` +
		`<graph><node id="a"><data key="selected">true</data></node></graph></graphml>`, want: "a |", warning: "mouse selection"},
	{name: "selection bias", format: "graphml", text: graphMLStart + `<key id="d0" attr.name="selected" for="node" attr.type="boolean"/>` +
		`<graph><node id="a"><data key="d0">true</data></node></graph></graphml>`, want: `a{"selected": true} |`},
	{name: "directions as numbers", format: "graphml", text: `<graphml><graph><node id="a"/><node id="b"/><node id="c"/>` +
		`<edge source="a" target="b" directed="0"/><edge source="b" target="c" directed="1"/></graph></graphml>`,
		want: "pdag: a b c | a--b b->c"},
	{name: "an edge to a group", format: "graphml", text: yEdStart +
		`<node id="g" yfiles.foldertype="group"><graph><node id="a"/></graph></node>` +
		`<edge source="g" target="a"><data key="d"><y:Arrows source="circle" target="standard"/></data></edge></graph></graphml>`,
		want: "pag: a g | go->a", warning: "group"},
	{name: "roles and marks", format: "nodelink", text: `{"nodes": [{"id": "a", "latent": 1}, {"id": "b"}], ` +
		`"links": [{"source": "a", "target": "b", "direction": "back"}]}`, want: `a{"latent": true} b | b->a{"direction": "->"}`},

	{name: "numbered edges", format: "csv", text: "ID,First,How,Second\n1,a,->,b", want: `a b | a->b{"How": "->", "ID": 1}`},
	{name: "visNetwork", format: "csv", text: "from,to,arrows\na,b,from", want: `a b | b->a{"arrows": "->"}`},
	{name: "perhaps heights", format: "csv", text: "parent,child\n70.5,61", want: "61 70.5 | 70.5->61", warning: "id=row"},
	{name: "perhaps records", format: "csv", text: "who,from,to\nx,2019,2021", want: `2019 2021 | 2019->2021{"who": "x"}`, warning: "id=row"},
	{name: "ends as names", format: "matrix", text: ",cause,effect\ncause,0,1\neffect,0,0", want: "cause effect | cause->effect"},
	{name: "setters replace", format: "r", text: "> g <- dagitty('dag { a [exposure]\n+ a -> b }')\n> exposures(g) <- 'b'",
		want: `a b{"exposure": true} | a->b`},
	{name: "roles in words", format: "dot", text: `digraph { a [role="latent variable"] b [role=latnet] }`,
		want: `a{"latent": true, "role": "latent variable"} b{"role": "latnet"} |`, warning: `"latnet"`},
	{name: "numbered ends", format: "csv", text: "Node1,Node2\na,c\nb,c", want: collider},
	{name: "marks between the ends", format: "csv", text: "a,-->,c\nc,<--,b", want: `a b c | a->c{"mark": "-->"} b->c{"mark": "->"}`},
	{name: "ends as shapes", format: "csv", text: "Node 1,Node 2,Endpoint1,Endpoint2\na,b,CIRCLE,ARROW",
		want: `pag: a b | ao->b{"Endpoint1": "CIRCLE", "Endpoint2": "ARROW"}`},
	{name: "Gephi", format: "csv", text: "Source,Target,Type,Id\na,b,Undirected,0", want: `pdag: a b | a--b{"Id": 0, "Type": "Undirected"}`},
	{name: "Cytoscape", format: "csv", text: "shared interaction,shared name\nup,a (1) (up) b",
		want: `a (1) b | a (1)->b{"shared interaction": "up"}`},
	{name: "R's NA", format: "csv", text: "\"from\",\"to\"\n\"a\",\"NA\"\n\"b\",NA", want: "NA a b | a->NA"},
	{name: "tidy_dagitty", format: "csv", text: "name,direction,to\na,->,b\nb,NA,NA", want: `a b | a->b{"direction": "->"}`},
	{name: "missing ends", format: "csv", text: "from,to\na,NA", options: Options{Missing: []string{"NA"}}, want: "a |"},
	{name: "an unclear direction", format: "csv", text: "from,to,direction\na,b,up", want: `a b | a->b{"direction": "up"}`,
		warning: "not read as a direction"},
	{name: "spaces", format: "csv", text: "\"from\" \"to\"\n\"1\" \"a\" \"c\"\n\"2\" \"b\" \"c\"", want: collider},
	{name: "weights and no header", format: "csv", text: "a,b,0.5", options: Options{Header: new(false)}, want: `a b | a->b{"weight": 0.5}`},
	{name: "another encoding", format: "csv", text: "from,to\n\xe4\xe0,b", options: Options{Encoding: "cp1251"}, want: "b да | да->b"},

	{name: "causal-learn", format: "matrix", text: "a,b,c\n0,-1,0\n-1,0,-1\n0,1,0", want: "pdag: a b c | a--b b->c"},
	{name: "causal-learn's circles", format: "matrix", text: "a,b,c\n0,2,0\n2,0,2\n0,1,0", want: "pag: a b c | ao-ob bo->c",
		warning: "coding=pcalg"},
	{name: "pcalg's PAG", format: "matrix", text: "a,b,c\n0,1,0\n1,0,2\n0,3,0", options: Options{Coding: "pcalg"},
		want: "pag: a b c | ao-ob b->c"},
	{name: "pcalg's CPDAG", format: "matrix", text: "Adjacency Matrix 'amat' (3 x 3) of type ‘cpdag’:\n  a b c\na . 1 .\nb 1 . .\nc . 1 .",
		want: "pdag: a b c | a--b b->c"},
	{name: "weights like marks", format: "matrix", text: "a,b\n0,-1\n1,0", options: Options{Coding: "weights"},
		want: `a b | a->b{"weight": -1.0} b->a`},
	{name: "two nodes", format: "matrix", text: "a,b\n0,1\n0,0", want: "a b | a->b"},
	{name: "spaces", format: "matrix", text: "   a b c\na  0 0 1\nb  0 0 1\nc  0 0 0", want: collider},
	{name: "numbered rows", format: "matrix", text: ",a,b,c\n0,0,0,1\n1,0,0,1\n2,0,0,0", want: collider},
	{name: "no names", format: "matrix", text: "0.0e+00 1.0e+00 0\n0 0 0\n0 0 0", want: "X1 X2 X3 | X1->X2", warning: "X1 to X3"},
	{name: "as NumPy prints it", format: "matrix", text: "[[ 0 -1]\n [ 1\n 0]]", want: "X1 X2 | X1->X2", warning: "X1 to X2"},
	{name: "as R prints it", format: "matrix", text: "     [,1] [,2]\n[1,]    0    1\n[2,]    0    0", want: "X1 X2 | X1->X2",
		warning: "X1 to X2"},
}
