package similarity_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"collider/internal/graph"
	"collider/internal/similarity"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/peer"
)

// BenchmarkBesideScipy times a warm top 10 for random authors of the four-area
// data. The ratio is to the faster of two ways to write it with scipy.sparse.
func BenchmarkBesideScipy(b *testing.B) {
	const queries, rounds, k, target = 1000, 7, 10, 2
	served := inMemory(public.FourArea(b), roomy())
	writes, _ := served.Arcs(b.Context(), []string{"WRITES"})
	var authors []int32
	for _, arc := range writes {
		authors = append(authors, arc.From)
	}
	slices.Sort(authors)
	authors = slices.Compact(authors)
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(authors), func(i, j int) { authors[i], authors[j] = authors[j], authors[i] })
	authors = authors[:queries]

	for _, middle := range []string{"PUBLISHED_IN", "HAS_TERM"} {
		b.Run(middle, func(b *testing.B) {
			q := similarity.Query{Measure: similarity.RelSim, Patterns: parse(b, "WRITES/"+middle+"/^"+middle+"/^WRITES"), K: k}
			rankings, ours := make([]similarity.Ranking, queries), math.Inf(1)
			var err error
			for range b.N * rounds {
				started := time.Now()
				for i, author := range authors {
					q.Node = author
					if rankings[i], err = similarity.Rank(b.Context(), served, q, defaults); err != nil {
						b.Fatal(err)
					}
				}
				ours = min(ours, time.Since(started).Seconds())
			}
			second, _ := served.Arcs(b.Context(), []string{middle})
			theirs := math.Inf(1)
			for way, run := range peer.Run[map[string]scipyRun](b, "pathsim.py", map[string]any{
				"nodes": served.Nodes, "steps": [][]graph.Arc{writes, second}, "queries": authors, "k": k, "rounds": rounds,
			}) {
				run.compare(b, rankings)
				b.ReportMetric(run.Seconds/queries*1e6, "µs-scipy-"+way)
				theirs = min(theirs, run.Seconds)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ours/queries*1e6, "µs")
			measure.AtLeast(b, target, theirs/ours, "times-scipy")
		})
	}
}

type scipyRun struct {
	Seconds float64
	Scores  [][]float64
}

func (run scipyRun) compare(b *testing.B, rankings []similarity.Ranking) {
	sameScore := func(r similarity.Result, score float64) bool { return math.Abs(r.Score-score) < 1e-10 }
	for i, ranking := range rankings {
		if !slices.EqualFunc(ranking.Results, run.Scores[i], sameScore) {
			b.Fatalf("query %d: got %v, and scipy %v", i, ranking.Results, run.Scores[i])
		}
	}
}
