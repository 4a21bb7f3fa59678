package causal_test

import (
	"errors"
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

var effort = flag.Int("effort", 1, "how many times as many random diagrams to try")

// randomDiagrams are of 4 to 6 nodes. Listing their members is slow, so the tests share them.
var randomDiagrams = sync.OnceValue(func() (diagrams []causaltest.Diagram) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 250 * *effort {
		class := []graph.Class{graph.PDAG, graph.PDAG, graph.MAG, graph.PAG, graph.PAG}[i%5]
		diagrams = append(diagrams, causaltest.RandomDiagram(random, class, 4+random.IntN(3), i%5 == 1))
	}
	return diagrams
})

func edgesOf(marks map[graph.Arc]graph.EdgeMark) (edges []causal.Edge) {
	for arc, mark := range marks {
		if !mark.PointsBack() && (!mark.IsSymmetric() || arc.From < arc.To) {
			edges = append(edges, causal.Edge{From: arc.From, To: arc.To, Mark: mark})
		}
	}
	return sorted(edges)
}

func sorted(edges []causal.Edge) []causal.Edge {
	return slices.SortedFunc(slices.Values(edges), func(a, b causal.Edge) int {
		return slices.Compare([]int32{a.From, a.To, int32(a.Mark.From)}, []int32{b.From, b.To, int32(b.Mark.From)})
	})
}

func open(t *testing.T, d causaltest.Diagram, marks causal.Marks) *causal.Diagram {
	t.Helper()
	opened, err := causal.NewDiagram(t.Context(), d.Class, d.Nodes, edgesOf(d.Marks), marks)
	if err != nil {
		t.Fatalf("%s %v: %v", d.Class, edgesOf(d.Marks), err)
	}
	return opened
}

// memberOf returns the member that a diagram has chosen.
func memberOf(t *testing.T, d *causal.Diagram) causaltest.Graph {
	t.Helper()
	return graphOf(convert(t, d, causal.ToDAG))
}

// checkDefinite checks that a path has the diagram's marks, and is open in every member for the reasons given.
func checkDefinite(t *testing.T, d causaltest.Diagram, path *causal.Path, x, y, z []int32) {
	t.Helper()
	for _, member := range d.Members {
		own, marks := *path, causaltest.Summarize(graph.MAG, []causaltest.Graph{member}).Marks
		own.Edges = nil
		for i, mark := range path.Edges {
			step := graph.Arc{From: path.Nodes[i], To: path.Nodes[i+1]}
			if own.Edges = append(own.Edges, marks[step]); d.Marks[step] != mark {
				t.Fatalf("%v: step %d of %+v has another mark", edgesOf(d.Marks), i, path)
			}
		}
		model{Graph: member}.checkOpenPath(t, &own, x, y, z)
	}
}

func TestEveryMemberHasTheSeparationsOfItsDiagram(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, want := range randomDiagrams() {
		d := open(t, want, causal.Marks{})
		if len(d.Implied)+len(d.Assumed) > 0 {
			t.Fatalf("%v is complete, but implies %v and assumes %v", edgesOf(want.Marks), d.Implied, d.Assumed)
		}
		with := append([]causaltest.Graph{memberOf(t, d)}, want.Members...)
		if !maps.Equal(causaltest.Summarize(want.Class, with).Marks, want.Marks) {
			t.Fatalf("%v: %+v is no member", edgesOf(want.Marks), with[0])
		}
		for range 12 {
			sets := causaltest.Draw(random, want.Nodes, 1+random.IntN(4)/3, 1+random.IntN(4)/3, random.IntN(3))
			x, y, z := sets[0], sets[1], sets[2]
			member, path := want.Members[random.IntN(len(want.Members))], d.OpenPath(x, y, z)
			if !slices.Equal(d.SeparatedNodes(x, z), member.SeparatedNodes(x, z)) || (path == nil) != member.Separated(x, y, z) {
				t.Fatalf("%v, %v: the answer is not that of %+v", edgesOf(want.Marks), sets, member)
			}
			if path != nil {
				checkDefinite(t, want, path, x, y, z)
			}
		}
	}
}

// randomMarks returns a graph with any of the marks, as a learning program might.
func randomMarks(random *rand.Rand, class graph.Class, marks ...graph.EdgeMark) causaltest.Diagram {
	d := causaltest.Diagram{Class: class, Nodes: 4 + random.IntN(3), Marks: map[graph.Arc]graph.EdgeMark{}}
	pairs := causaltest.Random(random, d.Nodes, 0.55, 0).Directed
	pairs = pairs[:min(len(pairs), 7)]
	for _, arc := range pairs {
		if random.IntN(5) == 0 {
			arc = graph.Arc{From: arc.To, To: arc.From}
		}
		mark := marks[random.IntN(len(marks))]
		d.Marks[arc], d.Marks[graph.Arc{From: arc.To, To: arc.From}] = mark, mark.Reversed()
	}
	d.Members = membersOf(d)
	return d
}

// membersOf returns the DAGs or MAGs that have the marks and the unshielded colliders of a diagram.
func membersOf(d causaltest.Diagram) []causaltest.Graph {
	var pairs []graph.Arc
	for _, edge := range edgesOf(d.Marks) {
		pairs = append(pairs, graph.Arc{From: edge.From, To: edge.To})
	}
	return slices.DeleteFunc(causaltest.Markings(d.Nodes, pairs, d.Class != graph.PDAG), func(g causaltest.Graph) bool {
		for arc, mark := range d.Marks {
			if mark.From == graph.Arrowhead && g.Has(arc.From, "->", arc.To) || mark == graph.Arrow && !g.Has(arc.From, "->", arc.To) {
				return true
			}
		}
		for _, c := range g.UnshieldedColliders() {
			if d.Marks[graph.Arc{From: c[0], To: c[1]}].To != graph.Arrowhead || d.Marks[graph.Arc{From: c[2], To: c[1]}].To != graph.Arrowhead {
				return true
			}
		}
		if d.Class == graph.PDAG {
			return false
		}
		mag := g.MAG(nil, nil)
		return len(mag.Directed)+len(mag.Bidirected) > len(pairs)
	})
}

func TestAPDAGIsClosedOrItsFlawIsFound(t *testing.T) {
	random, flawed, implied := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 1000 * *effort {
		given := randomMarks(random, graph.PDAG, graph.Arrow, graph.Line, graph.Line)
		d, err := causal.NewDiagram(t.Context(), given.Class, given.Nodes, edgesOf(given.Marks), causal.Marks{})
		if flaw, ok := errors.AsType[*causal.Flaw](err); ok && len(given.Members) == 0 {
			flawed++
			// The nodes at fault have no member by themselves, and would have one without any of them.
			for _, spared := range append(flaw.Nodes(), -1) {
				part := given
				part.Marks = maps.Clone(given.Marks)
				maps.DeleteFunc(part.Marks, func(arc graph.Arc, _ graph.EdgeMark) bool {
					return !holds(flaw.Nodes(), []int32{arc.From, arc.To}) || arc.From == spared || arc.To == spared
				})
				if (len(membersOf(part)) == 0) != (spared == -1) {
					t.Fatalf("%v: %v, and without %d", edgesOf(given.Marks), flaw, spared)
				}
			}
			continue
		}
		if err != nil || len(given.Members) == 0 {
			t.Fatalf("%v has %d members: %v", edgesOf(given.Marks), len(given.Members), err)
		}
		want := causaltest.Summarize(graph.PDAG, given.Members).Marks
		maps.DeleteFunc(want, func(arc graph.Arc, mark graph.EdgeMark) bool { return given.Marks[arc] == mark })
		if implied += len(d.Implied); !slices.Equal(sorted(d.Implied), edgesOf(want)) {
			t.Fatalf("%v implies %v, not %v", edgesOf(given.Marks), edgesOf(want), d.Implied)
		}
	}
	if flawed < 100 || implied < 100 {
		t.Errorf("only %d flaws and %d implied arrows", flawed, implied)
	}
}

func TestAMAGIsRefusedUnlessItIsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 * *effort {
		given := randomMarks(random, graph.MAG, graph.Arrow, graph.Bidirected)
		_, err := causal.NewDiagram(t.Context(), given.Class, given.Nodes, edgesOf(given.Marks), causal.Marks{})
		if _, flawed := errors.AsType[*causal.Flaw](err); flawed != (len(given.Members) == 0) {
			t.Fatalf("%v has %d members: %v", edgesOf(given.Marks), len(given.Members), err)
		}
	}
}

// A PAG that is not complete, or has background knowledge, may be refused. What is said of it must hold in all its members.
func TestAnswersOnAnyPAGHoldInItsMembers(t *testing.T) {
	random, answered := rand.New(rand.NewPCG(1, 1)), 0
	for range 200 * *effort {
		given := randomMarks(random, graph.PAG, graph.Arrow, graph.Bidirected, graph.CircleArrow, graph.Circles, graph.Circles)
		d, err := causal.NewDiagram(t.Context(), given.Class, given.Nodes, edgesOf(given.Marks), causal.Marks{})
		if _, flawed := errors.AsType[*causal.Flaw](err); flawed {
			continue
		}
		if answered++; err != nil || len(given.Members) == 0 {
			t.Fatalf("%v has %d members: %v", edgesOf(given.Marks), len(given.Members), err)
		}
		dags := dagsOf(given)
		for range 6 {
			sets := causaltest.Draw(random, given.Nodes, 1, 1, random.IntN(3))
			x, y, z := sets[0], sets[1], sets[2]
			valid := d.CheckAdjustment(causal.Total, x, y, z) == nil
			for _, dag := range dags {
				if d.Separated(x, y, z) != dag.Separated(x, y, z) || valid && !(model{Graph: dag}).adjusts(causal.Total, x, y)(z) {
					t.Fatalf("%v, %v: the answers do not hold in %+v", edgesOf(given.Marks), sets, dag)
				}
			}
		}
	}
	if answered < 50 {
		t.Errorf("only %d were answered", answered)
	}
}

// dagsOf returns the members of a diagram. For a MAG it adds each DAG that has it as its MAG, and a hidden cause beside one arrow.
func dagsOf(d causaltest.Diagram) []causaltest.Graph {
	dags := slices.Clone(d.Members)
	for _, mag := range d.Members {
		for i := 0; i < len(mag.Directed) && d.Class.IsAncestral(); i++ {
			confounded := mag
			confounded.Bidirected = append(slices.Clip(mag.Bidirected), mag.Directed[i])
			if its := confounded.MAG(nil, nil); len(its.Directed)+len(its.Bidirected) == len(mag.Directed)+len(mag.Bidirected) {
				dags = append(dags, confounded)
			}
		}
	}
	return dags
}

func TestAnAdjustmentSetIsValidInEveryMember(t *testing.T) {
	random, unamenable, adjusted := rand.New(rand.NewPCG(1, 1)), 0, 0
	for _, want := range randomDiagrams() {
		dags := dagsOf(want)
		for range 3 {
			marks := causal.Marks{Latent: causaltest.Draw(random, want.Nodes, random.IntN(4)/3)[0]}
			if want.Class == graph.PDAG {
				marks.Selected = causaltest.Draw(random, want.Nodes, random.IntN(6)/5)[0]
			}
			m := model{want.Members[0], marks, open(t, want, marks)}
			q := randomQuery(random, m)
			q.Include = m.NodesExcept(m.NodesExcept(q.Include), m.Selected)
			var criteria []func([]int32) bool
			for _, dag := range dags {
				criteria = append(criteria, model{Graph: dag, Marks: marks}.adjusts(causal.Total, q.X, q.Y))
			}
			valid := subsets(m.NodesExcept(q.X, q.Y, m.Selected), func(z []int32) bool {
				obstacle := m.dag.CheckAdjustment(causal.Total, q.X, q.Y, z)
				holdsInAll := !slices.ContainsFunc(criteria, func(adjusts func([]int32) bool) bool { return !adjusts(z) })
				switch {
				case (obstacle == nil) != holdsInAll:
					t.Fatalf("%s %v, %+v, %+v: %v has the obstacle %+v", want.Class, edgesOf(want.Marks), marks, q, z, obstacle)
				case obstacle == nil:
				case obstacle.Edge != nil:
					if unamenable++; !slices.Contains(q.X, obstacle.Edge.From) ||
						want.Marks[graph.Arc{From: obstacle.Edge.From, To: obstacle.Edge.To}] != obstacle.Edge.Mark {
						t.Fatalf("%v, %+v: %v is no edge from X", edgesOf(want.Marks), q, obstacle.Edge)
					}
				case obstacle.Path != nil && len(marks.Selected) == 0:
					checkDefinite(t, want, obstacle.Path, q.X, q.Y, z)
				}
				return holdsInAll && holds(z, q.Include) && !meets(z, q.Exclude)
			})
			adjusted += m.checkKinds(t, q, valid, func(q causal.Query) (causal.Sets, error) {
				return m.dag.AdjustmentSets(t.Context(), causal.Total, q)
			})
		}
	}
	if unamenable < 200 || adjusted < 100 {
		t.Errorf("only %d unamenable cases and %d sets", unamenable, adjusted)
	}
}

// oSet is the definition: the parents of the nodes on causal paths that are not forbidden.
func oSet(g causaltest.Graph, x, y []int32) []int32 {
	var onPaths []int32
	for _, p := range g.Paths(x, y) {
		if isCausal(p) {
			onPaths = append(onPaths, p.Nodes[1:]...)
		}
	}
	return slices.DeleteFunc(g.NodesExcept(x, g.Descendants(onPaths...)), func(v int32) bool {
		return !slices.ContainsFunc(onPaths, func(w int32) bool { return g.Has(v, "->", w) })
	})
}

func TestTheOptimalSetIsTheOSetOfEveryMember(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 1)), 0
	for _, want := range randomDiagrams() {
		for i := 0; i < 40 && want.Class == graph.PDAG; i++ {
			member := want.Members[random.IntN(len(want.Members))]
			latent := causal.Marks{Latent: causaltest.Draw(random, want.Nodes, i%2)[0]}
			sets := causaltest.Draw(random, want.Nodes, 1+random.IntN(4)/3, 1+random.IntN(4)/3)
			x, y := sets[0], sets[1]
			for _, d := range []*causal.Diagram{open(t, want, latent), newModel(member, latent).dag} {
				got, err := d.AdjustmentSets(t.Context(), causal.Total, causal.Query{X: x, Y: y, Kind: causal.Optimal})
				if got.Obstacle != nil || len(d.Affected(x, y)) < len(y) {
					continue
				}
				o := oSet(member, x, y)
				if found++; err != nil || got.Detour != meets(o, latent.Latent) || !got.Detour && !slices.Equal(got.Items[0], o) {
					t.Fatalf("%v, %+v, %v on %v: %+v, %v; want %v of %+v", edgesOf(want.Marks), latent, x, y, got, err, o, member)
				}
			}
		}
	}
	if found < 500 {
		t.Errorf("only %d sets", found)
	}
}

func TestAnUndirectedGraphSeparatesByItsPaths(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		g := causaltest.Random(random, 4+random.IntN(4), 0.4, 0)
		edges := causal.EdgesOf(graph.Undirected, graph.ArcsByType{"ANY": g.Directed})
		d, err := causal.NewDiagram(t.Context(), graph.Undirected, g.Nodes, edges, causal.Marks{})
		if err != nil {
			t.Fatal(err)
		}
		m := model{Graph: g, dag: d}
		q := randomQuery(random, m)
		unblocked := func(y, z []int32) []causaltest.Path {
			return slices.DeleteFunc(g.Paths(q.X, y), func(p causaltest.Path) bool {
				return meets(p.Nodes, z) || meets(p.Nodes[:len(p.Edges)], y)
			})
		}
		valid := subsets(g.NodesExcept(q.X, q.Y), func(z []int32) bool {
			want := unblocked(q.Y, z)
			paths, err := d.Paths(t.Context(), causal.PathQuery{X: q.X, Y: q.Y, Z: z, Kind: causal.OpenPaths, Limit: noLimit, MaxSteps: 1e9})
			path := d.OpenPath(q.X, q.Y, z)
			if err != nil || len(paths.Items) != len(want) || d.Separated(q.X, q.Y, z) != (len(want) == 0) || (path == nil) != (len(want) == 0) ||
				path != nil && (meets(path.Nodes, z) || path.Edges[0] != graph.Line) || holds(d.SeparatedNodes(q.X, z), q.Y) != (len(want) == 0) {
				t.Fatalf("%+v, %+v given %v: %+v, %v, %v; want %v", g, q, z, paths, path, err, want)
			}
			return len(want) == 0 && holds(z, q.Include) && !meets(z, q.Exclude)
		})
		m.checkKinds(t, q, valid, func(q causal.Query) (causal.Sets, error) { return d.Separators(t.Context(), q) })
		neighbours := slices.DeleteFunc(g.NodesExcept(), func(v int32) bool { return !g.Has(0, "->", v) && !g.Has(0, "<-", v) })
		if got := d.MarkovBlanket(0); !slices.Equal(got, neighbours) {
			t.Fatalf("%+v: the blanket of 0 is %v", g, got)
		}
	}
}
