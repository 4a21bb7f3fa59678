package causal_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/base/lists"
	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

// checkPaths takes all the open paths of a question, and checks the answer for each kind.
func checkPaths(t *testing.T, d *causal.Diagram, q causal.PathQuery, open []causaltest.Path) {
	t.Helper()
	for _, q.Kind = range []causal.PathKind{causal.OpenPaths, causal.CausalPaths, causal.BiasingPaths} {
		var want []string
		var edges []causal.Edge
		for _, p := range open {
			biasing := slices.ContainsFunc(p.Edges, func(edge string) bool { return edge[0] == '<' })
			if meets(p.Nodes[:len(p.Edges)], q.Y) || q.Kind != causal.OpenPaths && biasing != (q.Kind == causal.BiasingPaths) {
				continue
			}
			want = append(want, fmt.Sprint(p.Nodes, p.Edges))
			for i, edge := range p.Edges {
				mark, _ := graph.ParseEdgeMark(edge)
				step := graph.Arc{From: p.Nodes[i], To: p.Nodes[i+1]}
				edges = append(edges, edgesOf(map[graph.Arc]graph.EdgeMark{step: mark, {From: step.To, To: step.From}: mark.Reversed()})...)
			}
		}
		slices.Sort(want)
		edges = slices.Compact(sorted(edges))

		q.Limit, q.MaxSteps = noLimit, 1e9
		all, err := d.Paths(t.Context(), q)
		got := lists.Map(all.Items, func(p *causal.Path) string { return fmt.Sprint(p.Nodes, p.Edges) })
		shorterFirst := slices.IsSortedFunc(all.Items, func(a, b *causal.Path) int { return len(a.Nodes) - len(b.Nodes) })
		slices.Sort(got)
		if err != nil || !slices.Equal(got, want) || !slices.Equal(all.Edges, edges) || all.Truncated || all.Loose || !shorterFirst {
			t.Fatalf("%v, %+v: %v\ngot  %v on %v\nwant %v on %v", convert(t, d, causal.ToDAG), q, err, got, all.Edges, want, edges)
		}
		q.Limit.Items = 1
		if one, _ := d.Paths(t.Context(), q); one.Truncated != (len(want) > 1) || !slices.Equal(one.Edges, edges) {
			t.Fatalf("%v, %+v: %+v, want %v", convert(t, d, causal.ToDAG), q, one, edges)
		}
		q.MaxSteps = 0
		unlisted, _ := d.Paths(t.Context(), q)
		missed := slices.ContainsFunc(edges, func(e causal.Edge) bool { return !slices.Contains(unlisted.Edges, e) })
		mayBeLoose := !d.Class.IsDAG() || q.Kind == causal.BiasingPaths && len(d.Affected(q.X, q.Z)) > 0
		if !unlisted.OutOfSteps || missed || !unlisted.Loose && len(unlisted.Edges) > len(edges) || unlisted.Loose && !mayBeLoose {
			t.Fatalf("%v, %+v: %+v, want %v", convert(t, d, causal.ToDAG), q, unlisted, edges)
		}
	}
}

func randomPathQuery(random *rand.Rand, nodes int) causal.PathQuery {
	sets := causaltest.Draw(random, nodes, 1+random.IntN(4)/3, 1+random.IntN(4)/3, random.IntN(3))
	return causal.PathQuery{X: sets[0], Y: sets[1], Z: sets[2]}
}

func TestPathsAgreeWithAListOfAll(t *testing.T) {
	forRandomModels(1500**effort, func(random *rand.Rand, m model) {
		q := randomPathQuery(random, m.Nodes)
		checkPaths(t, m.dag, q, slices.DeleteFunc(m.Paths(q.X, q.Y), func(p causaltest.Path) bool { return !m.Open(p, q.Z) }))
	})
}

// definite reports whether each node on a path is a collider, or is none, by the marks alone.
func definite(d causaltest.Diagram, nodes []int32) bool {
	for i := 1; i < len(nodes)-1; i++ {
		in, out := d.Marks[graph.Arc{From: nodes[i], To: nodes[i-1]}], d.Marks[graph.Arc{From: nodes[i], To: nodes[i+1]}]
		_, shielded := d.Marks[graph.Arc{From: nodes[i-1], To: nodes[i+1]}]
		headIn, headOut := in.From == graph.Arrowhead, out.From == graph.Arrowhead
		if in != graph.Arrow && out != graph.Arrow && (headIn != headOut || !headIn && shielded) {
			return false
		}
	}
	return true
}

func TestThePathsOfADiagramAreThoseOfDefiniteStatus(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, want := range randomDiagrams() {
		d, arrows := open(t, want, causal.Marks{}), causaltest.Graph{Nodes: want.Nodes}
		for arc, mark := range want.Marks {
			if mark == graph.Arrow {
				arrows.Directed = append(arrows.Directed, arc)
			}
		}
		for range 4 {
			q := randomPathQuery(random, want.Nodes)
			paths := slices.DeleteFunc(want.Members[0].Paths(q.X, q.Y), func(p causaltest.Path) bool {
				return !definite(want, p.Nodes) || !arrows.Open(p, q.Z)
			})
			for _, p := range paths {
				for i := range p.Edges {
					p.Edges[i] = want.Marks[graph.Arc{From: p.Nodes[i], To: p.Nodes[i+1]}].String()
				}
			}
			checkPaths(t, d, q, paths)
		}
	}
}

func TestEdgesAreFoundAmongCountlessPaths(t *testing.T) {
	ladder := backDoors(2, 200, true)
	q := causal.PathQuery{X: []int32{0}, Y: []int32{1}, Kind: causal.BiasingPaths, Limit: causal.Limit{Items: 10, Nodes: 1e6}, MaxSteps: 1e5}
	got, err := ladder.Paths(t.Context(), q)
	want := len(convert(t, ladder, causal.ToDAG).Edges) - 1
	if err != nil || len(got.Items) != 10 || !got.Truncated || got.Loose || len(got.Edges) != want {
		t.Errorf("%d paths on %d edges, want %d: %v", len(got.Items), len(got.Edges), want, err)
	}
}
