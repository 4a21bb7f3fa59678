package robustness

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"collider/internal/cli/console"
	"collider/internal/study/output"
)

// Results are the rows of all scenarios.
type Results struct {
	// Loss is the share of the edges that the lossy graphs lack.
	Loss float64 `json:"loss"`
	Rows []Row   `json:"rows"`
}

// Row is the outcome for one method on one scenario: means over the queries.
type Row struct {
	Scenario  string `json:"scenario"`
	Method    string `json:"method"`
	Estimated bool   `json:"estimated"`
	// Invertible compares the transformed graph with the original, and Lossy does so
	// after the transformed graph has lost some edges.
	Invertible Distance `json:"invertible"`
	Lossy      Distance `json:"lossy"`
	// Before and After are the quality on the original and on the transformed
	// graph, where relevance is known.
	Before *Quality `json:"before,omitempty"`
	After  *Quality `json:"after,omitempty"`
}

// Distance is how far rankings moved.
type Distance struct {
	Top5  float64 `json:"kendall_top_5"`
	Top10 float64 `json:"kendall_top_10"`
	// Changed counts the queries whose rankings differ at all.
	Changed int `json:"changed"`
}

// Quality is how good rankings are.
type Quality struct {
	NDCG5  float64 `json:"ndcg_5"`
	NDCG10 float64 `json:"ndcg_10"`
	MRR    float64 `json:"mrr"`
}

func (r Results) lossTitle() string {
	return fmt.Sprintf("with %.3g%% of the edges lost as well", 100*r.Loss)
}

// print prints the paper's tables 2 and 3, and the quality of the rankings.
func (r Results) print(c *console.Console) {
	quality := console.NewTable("graph", "method", "nDCG@5", "after", "nDCG@10", "after", "MRR", "after")
	for _, row := range r.Rows {
		if a, b := row.Before, row.After; a != nil {
			quality.Add(row.Scenario, row.label(), fixed(a.NDCG5), fixed(b.NDCG5), fixed(a.NDCG10), fixed(b.NDCG10), fixed(a.MRR), fixed(b.MRR))
		}
	}
	c.Printf("Kendall distance across an invertible transformation (0 is the same order, 1 the reverse)\n%s", r.distances(Row.invertible))
	c.Printf("\nKendall distance %s\n%s", r.lossTitle(), r.distances(Row.lossy))
	c.Printf("\nQuality before and after the invertible transformation (1 is best)\n%s", quality)
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Estimated }) {
		c.Printf("\n* The scores are estimates, so a part of the distance is sampling error.\n")
	}
}

func (r Row) invertible() Distance { return r.Invertible }
func (r Row) lossy() Distance      { return r.Lossy }

func (r Row) label() string {
	if r.Estimated {
		return r.Method + "*"
	}
	return r.Method
}

func fixed(value float64) string { return fmt.Sprintf("%.3f", value) }

func (r Results) distances(distanceOf func(Row) Distance) *console.Table {
	table := console.NewTable("graph", "method", "top 5", "top 10", "rankings changed")
	for _, row := range r.Rows {
		d := distanceOf(row)
		table.Add(row.Scenario, row.label(), fixed(d.Top5), fixed(d.Top10), d.Changed)
	}
	return table
}

// save writes a CSV file and two plots into a folder, and returns their paths.
func (r Results) save(folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	prefix := filepath.Join(folder, "robustness")
	paths := []string{prefix + ".csv", prefix + "-invertible.png", prefix + "-lossy.png"}
	return paths, errors.Join(
		output.SaveCSV(paths[0], r.csvTable()),
		r.plot("How far rankings move across an invertible transformation", Row.invertible).SaveBars(paths[1]),
		r.plot("How far rankings move "+r.lossTitle(), Row.lossy).SaveBars(paths[2]),
	)
}

func (r Results) csvTable() *console.Table {
	table := console.NewTable(
		"graph", "method", "estimated", "kendall_top_5", "kendall_top_10", "changed",
		"lossy_kendall_top_5", "lossy_kendall_top_10", "lossy_changed",
		"ndcg_5_before", "ndcg_5_after", "ndcg_10_before", "ndcg_10_after", "mrr_before", "mrr_after",
	)
	for _, row := range r.Rows {
		quality := make([]any, 6)
		if a, b := row.Before, row.After; a != nil {
			quality = []any{a.NDCG5, b.NDCG5, a.NDCG10, b.NDCG10, a.MRR, b.MRR}
		}
		table.Add(append([]any{
			row.Scenario, row.Method, row.Estimated,
			row.Invertible.Top5, row.Invertible.Top10, row.Invertible.Changed, row.Lossy.Top5, row.Lossy.Top10, row.Lossy.Changed,
		}, quality...)...)
	}
	return table
}

// plot has a group of bars for each method, so that a method whose distances are all 0 is still named.
func (r Results) plot(title string, distanceOf func(Row) Distance) *output.Plot {
	plot := &output.Plot{Title: title, YLabel: "Kendall distance of the top 10"}
	for _, row := range r.Rows {
		plot.Set(row.Scenario, strings.Replace(row.Method, " on ", "\non ", 1), distanceOf(row).Top10)
	}
	return plot
}
