package rules_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules/distance"
	"collider/internal/rules/join"
	"collider/internal/rules/ruletest"
	"collider/internal/testkit/measure"
)

// BenchmarkSamePaperJoin sets the join against a loop over all pairs that splits
// each title only once. That is timed twice: with the distance taken for every
// pair, and only for pairs of one year.
func BenchmarkSamePaperJoin(b *testing.B) {
	where := ruletest.Parse(b, samePaper)[0].Source.Where
	tables := []join.Table{
		{Columns: []join.Column{{Var: "d", Property: "year"}, {Var: "d", Property: "title"}}},
		{Columns: []join.Column{{Var: "a", Property: "year"}, {Var: "a", Property: "title"}}},
	}
	for _, n := range dblpACM(b).Nodes {
		table := &tables[slices.Index([]string{"Dblp", "Acm"}, n.Labels[0])]
		table.Rows = append(table.Rows, []any{n.Properties["year"], n.Properties["title"]})
	}
	var found [3]int
	allPairs := func(yearFirst bool) (pairs int) {
		jaccard := distance.Measures["jaccard"]
		var titles [2][]distance.Prepared
		var years [2][]int64
		for i, table := range tables {
			for _, row := range table.Rows {
				years[i], titles[i] = append(years[i], row[0].(int64)), append(titles[i], jaccard.Prepare(row[1]))
			}
		}
		for i, left := range titles[0] {
			for j, right := range titles[1] {
				if sameYear := years[0][i] == years[1][j]; sameYear || !yearFirst {
					if length, _ := jaccard.Between(left, right); length.Compare(0.3) <= 0 && sameYear {
						pairs++
					}
				}
			}
		}
		return pairs
	}
	ms := race(9, func() {
		found[0] = 0
		count := func([]any) error { found[0]++; return nil }
		if err := join.All(b.Context(), tables, where, settings.Defaults[join.Limits](), count); err != nil {
			b.Fatal(err)
		}
	}, func() { found[1] = allPairs(false) }, func() { found[2] = allPairs(true) })
	if found[0] != found[1] || found[0] != found[2] {
		b.Fatalf("the answers differ: %v", found)
	}
	b.ReportMetric(ms[0], "ms")
	measure.AtLeast(b, 20, ms[1]/ms[0], "times-all-pairs")
	b.ReportMetric(ms[2]/ms[0], "times-year-first")
}

// catalogues has two copies of each of n papers. The words of the titles follow
// Zipf's law, and every other copy has one more.
func catalogues(n int) graph.Source {
	return func(sink graph.Sink) error {
		random := rand.New(rand.NewPCG(1, 10))
		zipf := rand.NewZipf(random, 1.1, 2, 50000)
		for i := range n {
			var words []string
			for size := 6 + random.IntN(8); len(words) < size; {
				if word := fmt.Sprint("word", zipf.Uint64()); !slices.Contains(words, word) {
					words = append(words, word)
				}
			}
			title, year := strings.Join(words, " "), int64(1990+random.IntN(10))
			for label, title := range map[string]string{"Dblp": title, "Acm": title + strings.Repeat(" revisited", i%2)} {
				if err := sink.AddNode(node(fmt.Sprint(label, i), label, graph.Properties{"title": title, "year": year})); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func BenchmarkSamePaperAtScale(b *testing.B) {
	const papers = 100000
	s := start(b)
	name := s.Store(catalogues(papers))
	record := func(step string, work func() api.Report) {
		var report api.Report
		measure.AtMost(b, 1024, measure.PeakMiB(func() { report = work() }), "MiB-"+step)
		b.ReportMetric(report.TimingsMS["total"]/1000, "s-"+step)
		b.Log(step, report.TimingsMS)
	}
	var checked api.ValidateReply
	var repaired api.RepairReply
	record("validate", func() api.Report {
		checked = validate(s, name, api.ValidateRequest{Rules: samePaper})
		return checked.Report
	})
	record("repair", func() api.Report {
		repaired = repair(s, name, api.RepairRequest{Rules: samePaper})
		return repaired.Report
	})
	if pairs := checked.Rules[0].Violations; pairs < papers || int(pairs) != repaired.CreatedEdges {
		b.Fatalf("%d pairs were found and %d linked, of at least %d", pairs, repaired.CreatedEdges, papers)
	}
	record("undo", func() api.Report { return apitest.Decode[api.UndoReply](undo(s, repaired)).Report })
}
