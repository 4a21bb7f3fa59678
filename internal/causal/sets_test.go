package causal_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/graph"
)

func randomQuery(random *rand.Rand, m model) causal.Query {
	rarely := func() int { return random.IntN(4) / 3 }
	sets := causaltest.Draw(random, m.Nodes, 1+rarely(), 1+rarely(), rarely(), rarely())
	return causal.Query{X: sets[0], Y: sets[1], Include: sets[2], Exclude: sets[3], Limit: noLimit}
}

// checkKinds compares each kind of answer with the list of all valid sets, and
// returns the number of minimal ones.
func (m model) checkKinds(t *testing.T, q causal.Query, valid [][]int32, ask func(causal.Query) (causal.Sets, error)) int {
	t.Helper()
	minimal := minimalOnes(valid)
	for _, q.Kind = range []causal.Kind{causal.All, causal.Minimal, causal.Smallest, causal.Canonical, causal.Optimal} {
		got, err := ask(q)
		right := err == nil && !got.Truncated && (got.Obstacle == nil) == (len(valid) > 0)
		switch {
		case q.Kind == causal.All || len(valid) == 0:
			right = right && sameSets(got.Items, minimal)
		case q.Kind == causal.Optimal:
			right = right && len(got.Items) == 1 && listed(valid, got.Items[0])
		case q.Kind == causal.Canonical:
			right = right && len(got.Items) == 1 && listed(valid, got.Items[0]) && holds(got.Items[0], slices.Concat(minimal...))
		default:
			right = right && len(got.Items) == 1 && listed(minimal, got.Items[0]) &&
				(q.Kind == causal.Minimal || len(got.Items[0]) == len(valid[0]))
		}
		if !right {
			t.Fatalf("%+v, %+v: got %+v, %v; the minimal sets are %v", m, q, got, err, minimal)
		}
		if o := got.Obstacle; o != nil && o.Path != nil && o.Selected == nil {
			path := o.Path
			if m.dag.Class.IsDAG() {
				m.checkPath(t, path, q.X, q.Y)
			}
			blamed := slices.Concat(o.Latent, o.Forbidden, o.Excluded)
			if len(blamed) != len(path.Nodes)-2-len(o.Path.Colliders) || !holds(m.Latent, o.Latent) || !holds(q.Exclude, o.Excluded) {
				t.Fatalf("%+v, %+v: %+v does not account for the nodes of %v", m, q, o, path)
			}
		}
	}
	return len(minimal)
}

func TestSeparatorsAgreeWithASearchOfAllSubsets(t *testing.T) {
	several := 0
	forRandomModels(3000, func(random *rand.Rand, m model) {
		q := randomQuery(random, m)
		separators := subsets(m.NodesExcept(q.X, q.Y), func(z []int32) bool { return m.Separated(q.X, q.Y, z) })
		valid := slices.DeleteFunc(slices.Clone(separators), func(z []int32) bool {
			return !holds(z, q.Include) || meets(z, q.Exclude) || meets(z, m.Latent)
		})
		if m.checkKinds(t, q, valid, func(q causal.Query) (causal.Sets, error) { return m.dag.Separators(t.Context(), q) }) > 1 {
			several++
		}
		minimal := minimalOnes(separators)
		for _, z := range separators {
			redundant := m.dag.Redundant(q.X, q.Y, z)
			if !listed(minimal, m.NodesExcept(m.NodesExcept(z), redundant)) || !holds(z, redundant) {
				t.Fatalf("%+v, %+v: %v without %v is not minimal", m, q, z, redundant)
			}
		}
	})
	if several < 50 {
		t.Errorf("only %d questions had a choice of sets", several)
	}
}

func isCausal(p causaltest.Path) bool {
	return !slices.ContainsFunc(p.Edges, func(edge string) bool { return edge != "->" })
}

// adjusts states the criteria in terms of paths, as the textbooks do.
func (m model) adjusts(effect causal.Effect, x, y []int32) func(z []int32) bool {
	var biasing []causaltest.Path
	var forbidden, selected []int32
	cut := model{Graph: causaltest.Graph{Nodes: m.Nodes, Directed: slices.Clone(m.Directed), Bidirected: m.Bidirected}}
	for _, p := range m.Paths(x, y) {
		carries := isCausal(p) && (effect == causal.Total || len(p.Edges) == 1)
		switch {
		case carries:
			forbidden = append(forbidden, m.Descendants(p.Nodes[1])...)
			cut.Directed = slices.DeleteFunc(cut.Directed, func(arc graph.Arc) bool { return arc == graph.Arc{From: p.Nodes[0], To: p.Nodes[1]} })
		case isCausal(p):
			forbidden = append(forbidden, m.Descendants(p.Nodes[len(p.Edges)])...)
			fallthrough
		case effect == causal.Total:
			biasing = append(biasing, p)
		}
	}
	if effect == causal.Total {
		selected = m.Selected
	}
	unbiased := !meets(selected, slices.Concat(x, y)) && cut.Separated(y, selected, nil)
	return func(z []int32) bool {
		given := slices.Concat(z, selected)
		blocks := cut.Separated(x, y, given)
		if effect == causal.Total {
			blocks = !slices.ContainsFunc(biasing, func(p causaltest.Path) bool { return m.Open(p, given) })
		}
		return unbiased && blocks && !meets(z, forbidden) && !meets(z, m.Latent)
	}
}

func TestAdjustmentAgreesWithASearchOfAllSubsets(t *testing.T) {
	forRandomModels(2000, func(random *rand.Rand, m model) {
		q := randomQuery(random, m)
		q.Include = m.NodesExcept(m.NodesExcept(q.Include), m.Selected)
		for effect, selected := range map[causal.Effect][]int32{causal.Total: m.Selected, causal.Direct: nil} {
			adjusts := m.adjusts(effect, q.X, q.Y)
			valid := subsets(m.NodesExcept(q.X, q.Y, selected), func(z []int32) bool {
				obstacle, want := m.dag.CheckAdjustment(effect, q.X, q.Y, z), adjusts(z)
				if (obstacle == nil) != want {
					t.Fatalf("%+v, %s effect, %+v: %v has the obstacle %+v", m, effect, q, z, obstacle)
				}
				if obstacle != nil && obstacle.Path != nil && obstacle.Selected == nil {
					m.checkOpenPath(t, obstacle.Path, q.X, q.Y, slices.Concat(z, selected))
				}
				return want && holds(z, q.Include) && !meets(z, q.Exclude)
			})
			m.checkKinds(t, q, valid, func(q causal.Query) (causal.Sets, error) { return m.dag.AdjustmentSets(t.Context(), effect, q) })
		}
	})
}

// backDoors returns the effect 0 -> 1 with that many back-door paths, each
// through length nodes. With rungs, each node also causes the next path's.
func backDoors(paths, length int32, rungs bool) *causal.Diagram {
	arcs := []graph.Arc{{From: 0, To: 1}}
	node := func(path, step int32) int32 { return 2 + path%paths*length + step }
	for path := range paths {
		arcs = append(arcs, graph.Arc{From: node(path, 0), To: 0}, graph.Arc{From: node(path, length-1), To: 1})
		for step := range length - 1 {
			arcs = append(arcs, graph.Arc{From: node(path, step), To: node(path, step+1)})
			if rungs {
				arcs = append(arcs, graph.Arc{From: node(path, step), To: node(path+1, step+1)})
			}
		}
	}
	return &causal.Diagram{DAG: causal.New(int(2+paths*length), arcs, nil, causal.Marks{})}
}

func TestNoQueryIsExponential(t *testing.T) {
	for name, c := range map[string]struct {
		dag        *causal.Diagram
		size, sets int
		truncated  bool
	}{
		"20,000 confounders":           {backDoors(20_000, 1, false), 20_000, 1, false},
		"2^300 sets":                   {backDoors(300, 2, false), 300, 256, true},
		"as many sets as the limit":    {backDoors(8, 2, false), 8, 256, false},
		"a ladder of a hundred layers": {backDoors(2, 100, true), 2, 100, false},
	} {
		q := causal.Query{X: []int32{0}, Y: []int32{1}, Kind: causal.All, Limit: causal.Limit{Items: 256, Nodes: 1e6}}
		all, err := c.dag.AdjustmentSets(t.Context(), causal.Total, q)
		if err != nil || len(all.Items) != c.sets || all.Truncated != c.truncated {
			t.Errorf("%s: %d sets, truncated %v, %v", name, len(all.Items), all.Truncated, err)
		}
		q.Kind = causal.Smallest
		if smallest, err := c.dag.AdjustmentSets(t.Context(), causal.Total, q); err != nil || len(smallest.Items[0]) != c.size {
			t.Errorf("%s: the smallest set is %v, %v", name, smallest.Items, err)
		}
	}
}

func TestTheLimitOnNodesCutsAList(t *testing.T) {
	q := causal.Query{X: []int32{0}, Y: []int32{1}, Kind: causal.All, Limit: causal.Limit{Items: 100, Nodes: 20}}
	if got, err := backDoors(8, 2, false).AdjustmentSets(t.Context(), causal.Total, q); err != nil || len(got.Items) != 3 || !got.Truncated {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestACancelledQueryIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dag := backDoors(3, 3, false)
	q := causal.Query{X: []int32{0}, Y: []int32{1}, Limit: noLimit}
	errs := map[string]error{}
	for _, q.Kind = range []causal.Kind{causal.All, causal.Smallest} {
		_, errs[string(q.Kind)] = dag.AdjustmentSets(ctx, causal.Total, q)
	}
	_, errs["pairs"] = dag.PairIndependencies(ctx, noLimit)
	_, errs["basis"] = dag.LocalIndependencies(ctx, noLimit)
	_, errs["instruments"] = dag.Instruments(ctx, 0, 1, nil, noLimit)
	_, errs["paths"] = dag.Paths(ctx, causal.PathQuery{X: q.X, Y: q.Y, Kind: causal.OpenPaths, Limit: noLimit, MaxSteps: 1000})
	_, errs["identify"] = dag.Identify(ctx, causal.IdentifyQuery{X: q.X, Y: q.Y})
	for _, to := range []causal.Form{causal.ToADMG, causal.ToPAG, causal.ToMoral} {
		_, errs[string(to)] = dag.Convert(ctx, to, 1000)
	}
	_, errs["pdag"] = causal.NewDiagram(ctx, graph.PDAG, 2, nil, causal.Marks{})
	for name, err := range errs {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
