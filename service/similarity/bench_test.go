package similarity_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/study/robustness"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
)

// The types that lead from a paper to what two authors share.
var middles = []string{"PUBLISHED_IN", "HAS_TERM"}

func through(middle string) string { return "WRITES/" + middle + "/^" + middle + "/^WRITES" }

// authors draws authors as the paper draws its queries, by degree.
func authors(g *graph.Graph, n int) []string {
	return robustness.Scenario{Graph: g, From: "Author"}.Queries(n, 1)
}

// pathCounting is PathSim in Cypher. Each half of a path has its own MATCH, since
// one MATCH never uses an edge twice. M(v,v) is a sum of squares: counting those
// paths one by one too takes a minute a query.
const pathCounting = `
MATCH (u:_ColliderNode {_collider_generation: $generation, _collider_id: $id})
MATCH (u)-[:WRITES]->()-[:MIDDLE]->(m)
MATCH (m)<-[:MIDDLE]-()<-[:WRITES]-(v)
WITH u, v, count(*) AS paths
CALL (v) { MATCH (v)-[:WRITES]->()-[:MIDDLE]->(m) WITH m, count(*) AS n RETURN sum(n * n) AS loops }
WITH u, collect({node: v, paths: paths, loops: loops}) AS rows
WITH u, rows, head([row IN rows WHERE row.node = u | row.loops]) AS own
UNWIND rows AS row
WITH u, row.node AS v, 2.0 * row.paths / (own + row.loops) AS score WHERE v <> u
RETURN v._collider_id AS id, score ORDER BY score DESC, id LIMIT 10`

func milliseconds(work func()) float64 { return measure.Milliseconds(measure.Time(work)) }

// BenchmarkBesideCypher times a top 10 over HTTP for many authors, in a first pass
// and then a warm one, and the same scores from Cypher for some. The figures are medians.
func BenchmarkBesideCypher(b *testing.B) {
	const timed, compared, target = 1000, 40, 100
	g := public.FourArea(b)
	s := apitest.Start(b)
	name, ids := s.Store(g.Send), authors(g, timed)
	info, err := s.Services.Catalog.Get(b.Context(), name)
	if err != nil {
		b.Fatal(err)
	}
	ask := func(s *apitest.Server, id, middle string) api.SimilarReply {
		return similar(s, name, fields{"node": id, "pattern": through(middle)})
	}
	inCypher := func(id, middle string) []cypher.Row {
		return s.Cypher(strings.ReplaceAll(pathCounting, "MIDDLE", middle), cypher.Params{"generation": info.Scope.Generation, "id": id})
	}
	measure.WarmUp(func() {
		inCypher(faloutsos, middles[0])
		for range 500 {
			ask(s, faloutsos, middles[0])
		}
	})
	for _, middle := range middles {
		b.Run(middle, func(b *testing.B) {
			s := apitest.Start(b) // with nothing cached
			b.ReportMetric(milliseconds(func() { ask(s, faloutsos, middle) }), "ms-cold")
			var first, ours, theirs []float64
			for _, id := range ids {
				first = append(first, milliseconds(func() { ask(s, id, middle) }))
			}
			// In turns, so that both meet the same machine.
			for turn := range slices.Chunk(ids, timed/compared) {
				var rows []cypher.Row
				theirs = append(theirs, milliseconds(func() { rows = inCypher(turn[0], middle) }))
				if results := ask(s, turn[0], middle).Results; !slices.EqualFunc(results, rows, sameResult) {
					b.Fatalf("from %s: got %v, and from Cypher %v", turn[0], results, rows)
				}
				for _, id := range turn {
					ours = append(ours, milliseconds(func() { ask(s, id, middle) }))
				}
			}
			b.ReportMetric(measure.Median(first), "ms-first-pass")
			ratio := measure.Median(theirs) / measure.Median(ours)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(measure.Median(ours), "ms-warm")
			b.ReportMetric(measure.Median(theirs), "ms-cypher")
			measure.AtLeast(b, target, ratio, "times-cypher")
		})
	}
}

func sameResult(result api.SimilarNode, row cypher.Row) bool {
	return result.ID == row[0] && math.Abs(result.Score-row[1].(float64)) < 1e-10
}
