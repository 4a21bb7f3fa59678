package format

import (
	"testing"

	"collider/internal/graph"
)

func TestClassesAndMarks(t *testing.T) {
	const tetradHead = "Graph Nodes:\na;b;c\n\nGraph Edges:\n"
	for _, c := range []struct {
		text          string
		option        graph.Class
		want, warning string
	}{
		{text: "pdag { a -> b }", want: "pdag: a b | a->b"},
		{text: "a -- b -> c b -- a", want: "pdag: a b c | a--b b->c", warning: "repeats an edge"},
		{text: "mag { a <-> b <- c }", want: "mag: a b c | a<->b c->b"},
		{text: "a @-@ b <-@ c", want: "pag: a b c | ao-ob co->b"},
		{text: "pag { a -> o -> b }", want: "pag: a b o | a->o o->b"},
		{text: "graph { a -- b }", want: "undirected: a b | a--b"},
		{text: "dag { a -- b }", option: graph.PDAG, want: "pdag: a b | a--b"},
		{text: "mag { a -> b }", option: graph.DAG, want: "a b | a->b"},
		{text: "digraph { class=wide a -> b [dir=none] }", want: "pdag: a b | a--b"},
		{text: "digraph { a -> b [dir=both, arrowtail=normal, arrowhead=odot] }", want: "pag: a b | bo->a"},
		{text: "digraph { a -> b [arrowhead=odot] }", want: "a b | a->b"},

		{text: tetradHead + "1. a --- b\n2.\u00a0c\u00a0<-- b", want: "pdag: a b c | a--b b->c"},
		{text: tetradHead + "1. a o-o b\n2. b --> c dd nl", want: `pag: a b c | ao-ob b->c{"annotation": "dd nl"}`},
		{text: tetradHead + "1. a --> b [no edge]:0.1;[a --> b]:0.9;", want: `a b c | a->b{"annotation": "[no edge]:0.1;[a --> b]:0.9;"}`},
		{text: tetradHead + "1. a <-> b", want: "a b c | a<->b", warning: "say class=pag"},
		{text: tetradHead + "1. a <-> b", option: graph.PAG, want: "pag: a b c | a<->b"},
		{text: "a --> b\n" + tetradHead, want: "a b c |", warning: "was skipped"},
		{text: tetradHead + "\nGraph Attributes:\nBIC: 1\n\nGraph Node Attributes:\nBIC: [a: 1;b: 2]", want: "a b c |"},
		{text: tetradHead + "Ambiguous triples (i.e. in doubt):\n<a, b, c>", want: "a b c |", warning: "ambiguous triples were left out"},
		{text: "Graph Nodes:\n(u),[s],a\nGraph Edges:\nu --> a", want: `a s{"selected": true} u{"latent": true} | u->a`},
		{text: "Graph Nodes:\nage;age group\nGraph Edges:\n1. age --> age group", want: "age age group | age->age group"},

		{text: "from,to,e\na,b,---\nc,b,<-", want: `pdag: a b c | a--b{"e": "---"} b->c{"e": "->"}`},
		{text: "from,to,note\na,b,--\nb,c,sure", want: `a b c | a->b{"note": "--"} b->c{"note": "sure"}`},
		{text: "from,to\na,b\nb,a\nb,c", option: graph.PDAG, want: "pdag: a b c | a--b b->c", warning: "opposite arrows"},
		{text: ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,0,0", option: graph.Undirected, want: "undirected: a b c | a--b b--c"},
		{text: "from,to,:TYPE\na,b,ADJACENT\nb,a,ADJACENT", want: "a b | a-ADJACENT->b b-ADJACENT->a"},
		{text: "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", option: graph.Undirected, want: "undirected: 0 1 | 0--1"},
		{text: `{"directed": false, "nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]}`, option: graph.Undirected,
			want: "undirected: 0 1 | 0--1"},
		{text: `<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b" directed="false"/></graph></graphml>`,
			want: "pdag: a b | a--b"},
	} {
		t.Run(c.want, func(t *testing.T) {
			got := read(t, single(c.text), Options{Class: c.option}, defaults)
			got.check(t, c.want, c.warning)
		})
	}
}
