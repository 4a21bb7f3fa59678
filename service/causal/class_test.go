package causal_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/graph"
	"collider/service/causal"
)

// sideBySide returns several random diagrams as one, which takes Neo4j hardly longer than each would. Undirected
// edges run from the lower node, whatever that does to the colliders.
func sideBySide(random *rand.Rand, class graph.Class) (member causaltest.Graph, diagram *graph.Graph) {
	diagram = &graph.Graph{}
	for range 8 {
		d, first := causaltest.RandomDiagram(random, class, 5, class == graph.PDAG), int32(member.Nodes)
		shift := func(arcs []graph.Arc) (shifted []graph.Arc) {
			for _, arc := range arcs {
				shifted = append(shifted, graph.Arc{From: first + arc.From, To: first + arc.To})
			}
			return shifted
		}
		member = causaltest.Graph{
			Nodes:      member.Nodes + d.Nodes,
			Directed:   append(member.Directed, shift(d.Members[0].Directed)...),
			Bidirected: append(member.Bidirected, shift(d.Members[0].Bidirected)...),
		}
		for arc, mark := range d.Marks {
			if !mark.PointsBack() && (!mark.IsSymmetric() || arc.From < arc.To) {
				diagram.Edges = append(diagram.Edges, graph.Edge{From: first + arc.From, To: first + arc.To, Type: mark.Type()})
			}
		}
	}
	_ = synth.DAG{Nodes: member.Nodes}.Send(diagram)
	diagram.Class = class
	return member, diagram
}

// attachDiagram writes a diagram as another program would, and attaches it.
func attachDiagram(t *testing.T, s *apitest.Server, diagram *graph.Graph) (name string) {
	name = s.Name()
	var ids []string
	var edges [][]any
	for _, node := range diagram.Nodes {
		ids = append(ids, node.ID)
	}
	for _, edge := range diagram.Edges {
		edges = append(edges, []any{edge.From, edge.To, edge.Type})
	}
	s.Cypher(`UNWIND $ids AS id CREATE (n:$($label) {key: id}) WITH collect(n) AS nodes
		UNWIND $edges AS e WITH nodes[e[0]] AS a, nodes[e[1]] AS b, e CREATE (a)-[:$(e[2])]->(b)`,
		cypher.Params{"label": name, "ids": ids, "edges": edges})
	t.Cleanup(func() { s.Cypher("MATCH (n:"+cypher.Quote(name)+") DETACH DELETE n", nil) })
	attachment := api.Attachment{
		Labels: []string{name}, IDProperty: "key", Class: diagram.Class,
		EdgeTypes: []string{graph.Causes, graph.SharesCause, graph.Adjacent, graph.MayCause, graph.Undetermined},
	}
	if got := apitest.Decode[api.StoredGraph](s.Do(http.MethodPut, "/v1/graphs/"+name+"/attachment", attachment)); got.Class != diagram.Class {
		t.Fatalf("attached as %+v", got)
	}
	return name
}

func engineOf(s *apitest.Server, name, node string) causal.Engine {
	return apitest.Decode[api.DsepReply](s.Post(name, "dsep", map[string]any{"x": []string{node}})).Engine
}

func TestEveryWayAgreesWithAMemberOfEachClass(t *testing.T) {
	s, random := startPatient(t), rand.New(rand.NewPCG(1, 1))
	for _, class := range []graph.Class{graph.PDAG, graph.MAG, graph.PAG} {
		member, diagram := sideBySide(random, class)
		g := subject{member, s.Store(diagram.Send), synth.DAG{Nodes: member.Nodes}.Names()}
		questions := g.draw(random, 9)
		conform(t, s, g, questions, 1)
		if engine := engineOf(s, g.name, g.names[0]); engine != causal.Cypher {
			t.Errorf("an imported %s was searched by %s", class, engine)
		}
		if class == graph.PAG {
			g.name = attachDiagram(t, s, diagram)
			conform(t, s, g, questions, 1)
			if engine := engineOf(s, g.name, g.names[0]); engine != causal.Memory {
				t.Errorf("an attached %s was searched by %s", class, engine)
			}
		}
	}
}

func TestEveryWayOnAnUndirectedGraph(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import("graph { a -- b -- c  a -- d  c -- d -- e  f }")
	for _, w := range append(slices.Clone(engines), materialized) {
		got := w.answersAsText(t, s, name, nil, "a | | b d", "e | | a", "a | c | d")
		if diff := cmp.Diff([]string{"c e f", "f", "false"}, got); diff != "" {
			t.Errorf("%s: %s", w.name, diff)
		}
	}
}

func TestAMaterializedCopyShowsTheMarks(t *testing.T) {
	s := apitest.Start(t)
	got := drawn(s, materialize(s, s.Import("a @-@ b @-> c <-@ d  c -> e"), parseQuestion("a")))
	for _, want := range [][]string{
		{"a UNDETERMINED b", "b UNDETERMINED a"}, {"b MAY_CAUSE c"}, {"b DSEP_DIRECTED c"}, {"c DSEP_UNDIRECTED e"},
	} {
		if !slices.ContainsFunc(got, func(line string) bool { return slices.Contains(want, line) }) || len(got) != 5+4+3 {
			t.Errorf("want %q among the nodes, their edges and three marks: %q", want, got)
		}
	}
}

func TestAnImportWarnsOfADiagramThatIsNotValid(t *testing.T) {
	s := apitest.Start(t)
	for text, want := range map[string]string{
		"pdag { a -> b -- c }":          "queries add what its marks imply: b -> c",
		"pdag { a -> b -- c <- d }":     "no valid pdag, so causal queries are refused: every way to direct a -> b, b -- c, d -> c",
		"pag { a @-> b <-@ c b @-@ d }": "queries add what its marks imply: b -> d",
		"pag { a @-> b }":               "background knowledge: a o-> b",
		"mag { a -> b -> c -> a }":      "its arrows form a cycle",
	} {
		stored := apitest.Decode[api.StoredGraph](s.Do(http.MethodPut, "/v1/graphs/"+s.Name(), text))
		if len(stored.Warnings) != 1 || !strings.Contains(stored.Warnings[0], want) {
			t.Errorf("%s: %q", text, stored.Warnings)
		}
	}
}

func TestOnlyAClassGivesAnEdgeTypeItsMark(t *testing.T) {
	s := apitest.Start(t)
	const rest = `"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
		"edges": [{"from": "a", "to": "b", "type": "ADJACENT"}, {"from": "c", "to": "b", "type": "ADJACENT"}]`
	for text, want := range map[string]string{
		"{" + rest + "}": "true", `{"class": "pdag", ` + rest + "}": "false", "{" + rest + `, "class": "pdag"}`: "false",
	} {
		if got := inCypher.answersAsText(t, s, s.Import(text), nil, "a | c"); got[0] != want {
			t.Errorf("%s: separated is %s", text, got[0])
		}
	}
}

func TestADiagramKeepsItsClassThroughARepair(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import("pdag { a -- b  c }")
	s.Post(name, "repair", map[string]string{"rules": `FOR (b), (c) WHERE b.name = "b" AND c.name = "c" REQUIRE (c)-[:ADJACENT]->(b)`}).OK()
	if got := inCypher.answersAsText(t, s, name, nil, "a | c", "a | c | b"); !slices.Equal(got, []string{"false", "true"}) {
		t.Errorf("got %q", got)
	}
	if got := s.Export(name); got.Class != graph.PDAG || len(got.Edges) != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestAConvertedDiagramIsStoredWithItsRoles(t *testing.T) {
	s := apitest.Start(t)
	name, into := s.Import("u [latent] x [exposure] y [outcome] a -> x <- u -> b <- c  x -> y"), s.Name()
	s.Post(name, "convert", api.ConvertRequest{To: "pag", Into: into}).OK()
	const want = "pag { a b c x [exposure] y [outcome] a @-> x b <-> x c @-> b x -> y }"
	text := s.Do(http.MethodGet, "/v1/graphs/"+into+"/export?format=dagitty", nil).OK().Body
	if got := strings.Join(strings.Fields(string(text)), " "); got != want {
		t.Errorf("got %s", got)
	}
	s.Post(name, "convert", api.ConvertRequest{To: "mag", Into: into}).Problem(fault.Conflict)
}

func TestTheLimitsOfFormulasPathsAndConversions(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) {
		c.Services.Dsep.MaxFormulaSize, c.Services.Dsep.MaxPathSteps, c.Services.Dsep.MaxDerivedEdges = 5, 3, 2
	})
	name := s.Import("x [exposure] y [outcome] x -> m -> y <-> x")
	for route, c := range map[string][2]string{
		"identify": {`{}`, "--max-formula-size"}, "convert": {`{"to": "moral"}`, "--max-derived-edges"},
	} {
		if got := s.Post(name, route, c[0]).Problem(fault.LimitExceeded); got.Setting != c[1] {
			t.Errorf("%s: %+v", route, got)
		}
	}
	verdict := apitest.Decode[api.AdjustmentReply](s.Post(name, "adjustment-sets", `{}`)).Identification
	if !verdict.Identifiable || verdict.Formula != "" {
		t.Errorf("got %+v", verdict)
	}
	got := apitest.Decode[api.PathsReply](s.Post(name, "paths", `{"x": ["x"], "y": ["y"]}`))
	if !got.Truncated || len(got.Edges) != 3 || !got.EdgesExact || !strings.Contains(fmt.Sprint(got.Warnings), "--max-path-steps") {
		t.Errorf("got %+v", got)
	}
}
