package causal_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/causal/causaltest"
	"collider/internal/testkit/measure"
	"collider/service/causal"
)

// BenchmarkDepthAndSources times the cypher engine on a dense graph, a sparse one
// and a deep one of 20,000 nodes each, with X up to 20% and Z up to 50% of them.
// It reports the bytes that the server allocates for a query, for each node.
func BenchmarkDepthAndSources(b *testing.B) {
	s := startWarm(b)
	slowest := map[string]time.Duration{}
	for _, name := range []string{"LF2", "BA2", "chain"} {
		b.Run(name, func(b *testing.B) {
			dag := causaltest.Chain(20_000)
			if name != "chain" {
				dag = causaltest.PaperGraph(b, name)
			}
			g := storeDAG(s.With(b), dag)
			for _, percents := range [][2]int{{0, 0}, {0, 1}, {0, 50}, {1, 0}, {1, 1}, {10, 10}, {20, 0}, {20, 50}} {
				inX, labelX := g.share(percents[0])
				inZ, labelZ := g.share(percents[1])
				b.Run(fmt.Sprintf("x=%s,z=%s", labelX, labelZ), func(b *testing.B) {
					sets := causaltest.Draw(rand.New(rand.NewPCG(1, 1)), g.Nodes, inX, inZ)
					q := causaltest.Question{X: sets[0], Z: sets[1]}
					took := timeAsk(b, s, g, causal.Cypher, q, 9)
					slowest[name] = max(slowest[name], took)
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(measure.Milliseconds(took), "ms")
					b.ReportMetric(allocated(b, s, g, q)/float64(g.Nodes), "B/node")
				})
			}
		})
	}
	b.Run("slowest", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		measure.AtMost(b, 1, float64(slowest["chain"])/float64(slowest["LF2"]), "chain/LF2")
	})
}

func allocated(b *testing.B, s *apitest.Server, g subject, q causaltest.Question) float64 {
	request := causal.Request{Question: causal.Question{X: g.names.Of(q.X), Z: g.names.Of(q.Z)}}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if _, _, err := s.Services.Dsep.Ask(b.Context(), g.name, request); err != nil {
		b.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkOneSearchPerSource times the cypher engine through HTTP beside the same
// three closures, each as one statement that searches once from every source.
func BenchmarkOneSearchPerSource(b *testing.B) {
	s := startWarm(b)
	g := storeDAG(s, causaltest.PaperGraph(b, "BA2"))
	sets := causaltest.Draw(rand.New(rand.NewPCG(1, 1)), g.Nodes, g.Nodes/100, g.Nodes/100)
	q := causaltest.Question{X: sets[0], Z: sets[1]}
	ours := timeAsk(b, s, g, causal.Cypher, q, 9)

	info, err := s.Services.Catalog.Get(b.Context(), g.name)
	if err != nil {
		b.Fatal(err)
	}
	started := time.Now()
	separated := countSeparatedPerSource(s, info.Scope, g, q)
	theirs := time.Since(started)
	if want := len(g.SeparatedNodes(q.X, q.Z)); separated != want {
		b.Fatalf("the baseline separates %d nodes, and Bayes-Ball %d", separated, want)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(measure.Milliseconds(ours), "ms")
	b.ReportMetric(measure.Milliseconds(theirs), "ms-per-source")
	measure.AtLeast(b, 25, float64(theirs)/float64(ours), "x")
}

func countSeparatedPerSource(s *apitest.Server, scope cypher.Scope, g subject, q causaltest.Question) int {
	run := func(text string, params cypher.Params) []any {
		params["generation"] = scope.Generation
		return s.Cypher(text, params)[0][0].([]any)
	}
	refs := func(nodes []int32) []any {
		return run(scope.Nodes("n")+" AND "+scope.ID("n")+" IN $ids RETURN collect(id(n))", cypher.Params{"ids": g.names.Of(nodes)})
	}
	const fromEach = "UNWIND $sources AS ref MATCH (s) WHERE id(s) = ref "
	const distinct = " WITH DISTINCT n RETURN collect(id(n))"
	x, z := refs(q.X), refs(q.Z)
	ancestors := run(fromEach+"MATCH (s)<-[:CAUSES*0..]-(n)"+distinct, cypher.Params{"sources": append(x, z...)})
	marked := run(fromEach+`MATCH p = (s)-[:CAUSES*0..]-(n) WHERE all(m IN nodes(p) WHERE id(m) IN $ancestors)
		AND none(e IN relationships(p) WHERE id(startNode(e)) IN $z)`+distinct,
		cypher.Params{"sources": x, "ancestors": ancestors, "z": z})
	below := run(fromEach+`AND NOT ref IN $z MATCH (s)-[:CAUSES]->(c) WHERE NOT id(c) IN $ancestors WITH DISTINCT c
		MATCH (c)-[:CAUSES*0..]->(n)`+distinct, cypher.Params{"sources": marked, "ancestors": ancestors, "z": z})
	notSeparated := map[any]bool{}
	for _, refs := range [][]any{marked, below, z} {
		for _, ref := range refs {
			notSeparated[ref] = true
		}
	}
	return g.Nodes - len(notSeparated)
}
