package causal_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

func convert(t testing.TB, d *causal.Diagram, to causal.Form) causal.Converted {
	t.Helper()
	converted, err := d.Convert(t.Context(), to, math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	return converted
}

// graphOf takes -- for two arrows.
func graphOf(c causal.Converted) causaltest.Graph {
	g := causaltest.Graph{Nodes: len(c.Nodes)}
	for _, edge := range c.Edges {
		switch arc := (graph.Arc{From: edge.From, To: edge.To}); edge.Mark {
		case graph.Bidirected:
			g.Bidirected = append(g.Bidirected, arc)
		case graph.Line:
			g.Directed = append(g.Directed, arc, graph.Arc{From: edge.To, To: edge.From})
		default:
			g.Directed = append(g.Directed, arc)
		}
	}
	return g
}

func sameGraph(a, b causaltest.Graph) bool {
	edges := func(g causaltest.Graph) []causal.Edge {
		return sorted(causal.EdgesOf(graph.DAG, graph.ArcsByType{graph.Causes: g.Directed, graph.SharesCause: g.Bidirected}))
	}
	return slices.Equal(edges(a), edges(b))
}

func TestTheClassOfAMemberHasTheMarksOnWhichAllAgree(t *testing.T) {
	for _, d := range randomDiagrams() {
		member, to := d.Members[len(d.Members)/2], causal.ToPAG
		switch d.Class {
		case graph.MAG:
			continue
		case graph.PDAG:
			d, to = causaltest.Summarize(graph.PDAG, member.Equivalents(false)), causal.ToCPDAG
		}
		if got := convert(t, newModel(member, causal.Marks{}).dag, to); got.Class != d.Class || !slices.Equal(got.Edges, edgesOf(d.Marks)) {
			t.Fatalf("%+v: got %+v, want %v", member, got, edgesOf(d.Marks))
		}
	}
}

// These are too large for brute force. The PAG must at least be valid and complete, and lead back to itself.
func TestALargerPAGIsThatOfItsOwnMember(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 * *effort {
		g := causaltest.Random(random, 25, 0.05+0.15*random.Float64(), 0)
		pag := convert(t, newModel(g, causal.Marks{Latent: causaltest.Draw(random, g.Nodes, 6)[0]}).dag, causal.ToPAG)
		d, err := causal.NewDiagram(t.Context(), graph.PAG, g.Nodes, pag.Edges, causal.Marks{})
		if err != nil || len(d.Implied)+len(d.Assumed) > 0 || !slices.Equal(convert(t, d, causal.ToPAG).Edges, pag.Edges) {
			t.Fatalf("%+v: %v, %+v", g, err, d)
		}
	}
}

// project is the definition of the latent projection, by paths.
func (m model) project() causaltest.Graph {
	projected := causaltest.Graph{Nodes: m.Nodes}
	for _, a := range m.NodesExcept(m.Latent) {
		for _, b := range m.NodesExcept(m.Latent, []int32{a}) {
			paths := slices.DeleteFunc(m.Paths([]int32{a}, []int32{b}), func(p causaltest.Path) bool {
				return !holds(m.Latent, p.Nodes[1:len(p.Edges)]) || !m.Open(p, nil)
			})
			if slices.ContainsFunc(paths, isCausal) {
				projected.Directed = append(projected.Directed, graph.Arc{From: a, To: b})
			}
			if a < b && slices.ContainsFunc(paths, func(p causaltest.Path) bool { return p.Edges[0] != "->" && p.Edges[len(p.Edges)-1] != "<-" }) {
				projected.Bidirected = append(projected.Bidirected, graph.Arc{From: a, To: b})
			}
		}
	}
	return projected
}

func TestConversionsAgreeWithTheirDefinitions(t *testing.T) {
	forRandomModels(150**effort, func(_ *rand.Rand, m model) {
		moral := causaltest.Graph{Nodes: m.Nodes}
		for _, a := range m.NodesExcept() {
			for _, b := range m.NodesExcept([]int32{a}) {
				if !m.Separated([]int32{a}, []int32{b}, m.NodesExcept([]int32{a, b})) {
					moral.Directed = append(moral.Directed, graph.Arc{From: a, To: b})
				}
			}
		}
		for to, want := range map[causal.Form]causaltest.Graph{
			causal.ToMAG: m.MAG(m.Latent, m.Selected), causal.ToADMG: m.project(), causal.ToMoral: moral,
		} {
			got := convert(t, m.dag, to)
			if !sameGraph(graphOf(got), want) {
				t.Fatalf("%+v to %s: got %v, want %+v", m, to, got.Edges, want)
			}
			if _, err := m.dag.Convert(t.Context(), to, len(got.Edges)-1); len(got.Edges) > 0 && !errors.Is(err, causal.ErrTooManyEdges) {
				t.Fatalf("%+v to %s, past the limit: %v", m, to, err)
			}
		}
	})
}
