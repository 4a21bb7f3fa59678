package similarity_test

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"collider/internal/base/cache"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules/ruletest"
	"collider/internal/similarity"
	"collider/internal/similarity/pattern"
)

var (
	defaults      = settings.Defaults[similarity.Limits]()
	patternLimits = settings.Defaults[pattern.Limits]()
	measures      = []similarity.Measure{similarity.RelSim, similarity.PathSim, similarity.HeteSim, similarity.RWR, similarity.SimRank}
)

// inMemory serves a graph with a cache of its own.
func inMemory(g *graph.Graph, kept *cache.Cache) similarity.Graph {
	arcs := map[string][]graph.Arc{}
	for _, edge := range g.Edges {
		arcs[edge.Type] = append(arcs[edge.Type], graph.Arc{From: edge.From, To: edge.To})
	}
	return similarity.Graph{
		Nodes: len(g.Nodes), Types: slices.Sorted(maps.Keys(arcs)),
		Arcs: func(_ context.Context, types []string) (all []graph.Arc, _ error) {
			for _, name := range types {
				all = append(all, arcs[name]...)
			}
			return all, nil
		},
		Cache: func(ctx context.Context, item string, build func() (any, int64, error)) (any, error) {
			return cache.Get(ctx, kept, cache.Key{Item: item}, build)
		},
	}
}

// roomy returns a cache that evicts nothing.
func roomy() *cache.Cache { return cache.New(1 << 30) }

func parse(t testing.TB, texts ...string) (patterns []*pattern.Pattern) {
	t.Helper()
	for _, text := range texts {
		p, err := pattern.Parse(text, patternLimits)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		patterns = append(patterns, p)
	}
	return patterns
}

// agree compares the ranking of every node with dense scores. It returns how many
// scores were above 0, so that a test can tell that it compared something.
func agree(t *testing.T, g similarity.Graph, q similarity.Query, limits similarity.Limits, want *mat.Dense) (positive int) {
	t.Helper()
	for node := range g.Nodes {
		q.Node, q.K = int32(node), g.Nodes
		ranking, err := similarity.Rank(t.Context(), g, q, limits)
		// A pattern with no instance, or for relsim none that returns, is refused.
		if err != nil && fault.CodeOf(err) != fault.InvalidPattern {
			t.Fatalf("%s of %v: %v", q.Measure, q.Patterns, err)
		}
		got := make([]float64, g.Nodes)
		for _, result := range ranking.Results {
			got[result.Node] = result.Score
		}
		for other, score := range got {
			exact := valueIf(other != node, want.At(node, other))
			if !(math.Abs(score-exact) <= 1e-10*max(exact, 1)+ranking.ErrorBound) {
				t.Fatalf("%s of %v from %d to %d: got %v ± %v (%v), want %v",
					q.Measure, q.Patterns, node, other, score, ranking.ErrorBound, err, exact)
			}
		}
		inOrder := slices.IsSortedFunc(ranking.Results, func(a, b similarity.Result) int {
			return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Node, b.Node))
		})
		q.K = 2
		short, _ := similarity.Rank(t.Context(), g, q, limits)
		if !inOrder || !slices.Equal(short.Results, ranking.Results[:min(len(ranking.Results), 2)]) {
			t.Fatalf("%s of %v from %d: the ranking is %v, and the top 2 %v", q.Measure, q.Patterns, node, ranking.Results, short.Results)
		}
		positive += len(ranking.Results)
	}
	return positive
}

func TestMeasuresEqualDenseAlgebra(t *testing.T) {
	positive := map[similarity.Measure]int{}
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(random)
		limits := defaults
		kept := roomy()
		// Answers must not depend on what is materialized, or on what is cached.
		limits.MaxProduct = []settings.Bytes{limits.MaxProduct, 500, 0}[seed%3]
		if seed%20 == 0 {
			kept = cache.New(4000)
		}
		served := inMemory(g, kept)
		check := func(measure similarity.Measure, want *mat.Dense, texts ...string) {
			positive[measure] += agree(t, served, similarity.Query{Measure: measure, Patterns: parse(t, texts...)}, limits, want)
		}
		factors, simple := randomFactors(random, g, 2), concatenate(randomFactors(random, g, 0)...)
		p, mirrored := concatenate(factors...), concatenate(simple, simple.reversed())
		check(similarity.RelSim, denseRelSim(p.counts), p.text)
		check(similarity.RelSim, denseRelSim(times(p.counts, p.counts.T())), p.text+"/"+p.reversed().text)
		if mat.Sum(mirrored.counts) > 0 {
			check(similarity.RelSim, plus(denseRelSim(mirrored.counts), denseRelSim(p.counts)), mirrored.text, p.text)
		}
		check(similarity.PathSim, denseRelSim(mirrored.counts), mirrored.text)
		check(similarity.HeteSim, denseHeteSim(factors), p.text)
		check(similarity.RWR, denseRWR(p.counts), p.text)
		check(similarity.SimRank, denseSimRank(p.counts), p.text)
		all := adjacency(g, randomTypes...)
		check(similarity.RWR, denseRWR(plus(all, all.T())))
		check(similarity.SimRank, denseSimRank(plus(all, all.T())))
	}
	for _, measure := range measures {
		if positive[measure] < 1000 {
			t.Errorf("only %d scores of %s were above 0", positive[measure], measure)
		}
	}
}

// Pruning must cope with ties, with rows of very different norms, and with several
// blocks. Many authors with few venues each give all three.
func TestPrunedTopEqualsDenseAlgebra(t *testing.T) {
	const authors, venues = 2000, 12
	random := rand.New(rand.NewPCG(1, 4))
	g := &graph.Graph{Nodes: make([]graph.Node, authors)}
	half := mat.NewDense(authors, venues, nil)
	for range 12000 {
		author, venue := random.IntN(1+random.IntN(authors)), random.IntN(1+random.IntN(venues))
		g.Edges = append(g.Edges, graph.Edge{From: int32(author), To: int32(venue), Type: "A"})
		half.Set(author, venue, half.At(author, venue)+1)
	}
	served := inMemory(g, roomy())
	counts := times(half, half.T())
	for u := 0; u < authors; u += 7 {
		q := similarity.Query{Node: int32(u), Measure: similarity.RelSim, Patterns: parse(t, "A/^A"), K: []int{1, 10, 300, authors}[u%4]}
		var want []similarity.Result
		for v := range authors {
			if u%3 == 0 && v%5 == 0 {
				q.Among = append(q.Among, int32(v))
			}
			if v != u && counts.At(u, v) > 0 && (u%3 != 0 || v%5 == 0) {
				want = append(want, similarity.Result{Node: int32(v), Score: 2 * counts.At(u, v) / (counts.At(u, u) + counts.At(v, v))})
			}
		}
		slices.SortStableFunc(want, func(a, b similarity.Result) int { return cmp.Compare(b.Score, a.Score) })
		want = want[:min(len(want), q.K)]
		got, err := similarity.Rank(t.Context(), served, q, defaults)
		same := func(a, b similarity.Result) bool { return a.Node == b.Node && math.Abs(a.Score-b.Score) < 1e-11 }
		if err != nil || !slices.EqualFunc(got.Results, want, same) {
			t.Fatalf("top %d of node %d: got %.3v (%v), want %.3v", q.K, u, got.Results, err, want)
		}
	}
}

func TestSimRankEstimateKeepsItsBound(t *testing.T) {
	positive := 0
	limits := defaults
	limits.ExactSimRankNodes, limits.SimRankSamples = 0, 3000
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := randomGraph(random)
		p := concatenate(randomFactors(random, g, 1)...)
		limits.MaxProduct = []settings.Bytes{defaults.MaxProduct, 0}[seed%2]
		q := similarity.Query{Measure: similarity.SimRank, Patterns: parse(t, p.text), Seed: seed}
		positive += agree(t, inMemory(g, roomy()), q, limits, denseSimRank(p.counts))
	}
	if positive < 200 {
		t.Errorf("only %d scores were above 0", positive)
	}
}

func TestSimRankEstimateIsTight(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(3, 1)))
	limits := defaults
	limits.ExactSimRankNodes = 0
	ranking, err := similarity.Rank(t.Context(), inMemory(g, roomy()), similarity.Query{Measure: similarity.SimRank, K: 20}, limits)
	if err != nil || len(ranking.Results) == 0 || ranking.ErrorBound == 0 || ranking.ErrorBound > 0.015 {
		t.Fatalf("got %+v, %v", ranking, err)
	}
	all := adjacency(g, randomTypes...)
	want := denseSimRank(plus(all, all.T()))
	for _, result := range ranking.Results {
		if exact := want.At(0, int(result.Node)); math.Abs(result.Score-exact) > 0.003 {
			t.Errorf("node %d: got %v, want %v", result.Node, result.Score, exact)
		}
	}
}

// The original graph is made from the new one by the inverse rules, with the
// brute-force evaluator; a pattern on it must score as its translation on the new.
func TestTranslationKeepsScores(t *testing.T) {
	inverses := []string{
		"FOR (x)-[:A]->()-[:C]->(y) REQUIRE (x)-[:B]->(y)",
		"FOR (x)<-[:A]-(m)-[:C]->(y), (m)-[:B]->()<-[:A]-() REQUIRE (y)-[:B]->(x)",
		"FOR (x)-[:B]->(y), (x)-[:C]->(f), (f)-[:A]->(), (f)-[:C]->() REQUIRE (x)-[:B]->(y); FOR (x)-[:A]->() REQUIRE (x)-[:B]->(x)",
	}
	positive := 0
	for seed := range uint64(90) {
		random := rand.New(rand.NewPCG(seed, 2))
		transformed := randomGraph(random)
		inverse, err := pattern.Dependencies(ruletest.Parse(t, inverses[seed%3]))
		if err != nil {
			t.Fatal(err)
		}
		restored := map[graph.Arc]bool{}
		for _, r := range inverse {
			edge := r.Target.Edges[0]
			from, to := r.Source.NodeIndex(r.Target.Nodes[edge.From].Var), r.Source.NodeIndex(r.Target.Nodes[edge.To].Var)
			for _, match := range ruletest.Evaluate(transformed, r.Rule) {
				restored[graph.Arc{From: int32(match.Nodes[from]), To: int32(match.Nodes[to])}] = true
			}
		}
		kept := slices.DeleteFunc(slices.Clone(transformed.Edges), func(e graph.Edge) bool { return e.Type == "B" })
		original := &graph.Graph{Nodes: transformed.Nodes, Edges: kept}
		for arc := range restored {
			original.Edges = append(original.Edges, graph.Edge{From: arc.From, To: arc.To, Type: "B"})
		}
		factors := append(randomFactors(random, original, 1), term{"B", adjacency(original, "B")})
		p := concatenate(factors...)
		translated, err := pattern.Translate(parse(t, p.text)[0], inverse, patternLimits)
		if err != nil {
			t.Fatal(err)
		}
		for measure, want := range map[similarity.Measure]*mat.Dense{
			similarity.RelSim: denseRelSim(p.counts), similarity.HeteSim: denseHeteSim(factors), similarity.RWR: denseRWR(p.counts),
		} {
			q := similarity.Query{Measure: measure, Patterns: parse(t, translated.String())}
			positive += agree(t, inMemory(transformed, roomy()), q, defaults, want)
		}
	}
	if positive < 1000 {
		t.Errorf("only %d scores were above 0", positive)
	}
}

// twoStars has nodes 0 and 1 joined to node 2 by 2000 and 1000 parallel edges.
func twoStars() similarity.Graph {
	edges := slices.Repeat([]graph.Edge{{From: 0, To: 2, Type: "A"}, {From: 0, To: 2, Type: "A"}, {From: 1, To: 2, Type: "A"}}, 1000)
	return inMemory(&graph.Graph{Nodes: make([]graph.Node, 3), Edges: edges}, roomy())
}

func TestHugeCountsDoNotWrap(t *testing.T) {
	rank := func(measure similarity.Measure, text string) (similarity.Ranking, error) {
		return similarity.Rank(t.Context(), twoStars(), similarity.Query{Measure: measure, Patterns: parse(t, text), K: 1}, defaults)
	}
	ranking, err := rank(similarity.RelSim, strings.Repeat("A/^A/", 20)+"()") // about 10^134 instances
	if want := []similarity.Result{{Node: 1, Score: 0.8}}; err != nil || !slices.Equal(ranking.Results, want) {
		t.Errorf("got %v (%v), want %v", ranking.Results, err, want)
	}
	for _, measure := range []similarity.Measure{similarity.RelSim, similarity.RWR, similarity.SimRank} {
		if _, err := rank(measure, strings.Repeat("A/^A/", 60)+"()"); fault.CodeOf(err) != fault.LimitExceeded {
			t.Errorf("%s past the largest number: got %v", measure, err)
		}
	}
}

func TestWalksOnAGraphWithoutEdgesFindNothing(t *testing.T) {
	g := inMemory(&graph.Graph{Nodes: make([]graph.Node, 2)}, roomy())
	for _, measure := range []similarity.Measure{similarity.RWR, similarity.SimRank} {
		ranking, err := similarity.Rank(t.Context(), g, similarity.Query{Measure: measure, K: 1}, defaults)
		if err != nil || len(ranking.Results) > 0 {
			t.Errorf("%s: got %v, %v", measure, ranking, err)
		}
	}
}

func TestCancelledQueryLeavesNothingWrong(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, measure := range measures {
		g := twoStars()
		q := similarity.Query{Measure: measure, Patterns: parse(t, "A/^A"), K: 1}
		for range 2 { // cold, then warm
			if _, err := similarity.Rank(cancelled, g, q, defaults); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: got %v", measure, err)
			}
			if ranking, err := similarity.Rank(t.Context(), g, q, defaults); err != nil || len(ranking.Results) != 1 {
				t.Errorf("%s afterwards: got %v, %v", measure, ranking, err)
			}
		}
	}
}

func TestConcurrentQueriesAgree(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(5, 3)))
	shared := inMemory(g, roomy())
	patterns := parse(t, "(A|B)/skip(C/^C)/^(A|B)")
	var group sync.WaitGroup
	for i := range 32 {
		group.Go(func() {
			measure := []similarity.Measure{similarity.RelSim, similarity.HeteSim}[i%2]
			q := similarity.Query{Node: int32(i % len(g.Nodes)), Measure: measure, Patterns: patterns, K: 5}
			got, err := similarity.Rank(t.Context(), shared, q, defaults)
			want, _ := similarity.Rank(t.Context(), inMemory(g, roomy()), q, defaults)
			if err != nil || !slices.Equal(got.Results, want.Results) {
				t.Errorf("got %v (%v), want %v", got, err, want)
			}
		})
	}
	group.Wait()
}
