package robustness

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"collider/internal/cli/console"
	"collider/internal/study/output"
)

// Results are the rows of all scenarios.
type Results struct {
	// Loss is the share of the edges that the lossy versions lack.
	Loss float64 `json:"loss"`
	Rows []Row   `json:"rows"`
}

// WriteJSON writes the results for a program.
func (r Results) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

func (r Results) lossTitle() string {
	return fmt.Sprintf("with %.3g%% of the edges lost as well", 100*r.Loss)
}

// WriteText writes the paper's tables 2 and 3, and the quality of the rankings.
func (r Results) WriteText(w io.Writer) error {
	quality := console.NewTable("graph", "method", "nDCG@5", "after", "nDCG@10", "after", "MRR", "after")
	for _, row := range r.Rows {
		if a, b := row.Before, row.After; a != nil {
			quality.Add(row.Scenario, row.label(), fixed(a.NDCG5), fixed(b.NDCG5), fixed(a.NDCG10), fixed(b.NDCG10), fixed(a.MRR), fixed(b.MRR))
		}
	}
	var text strings.Builder
	text.WriteString("Kendall distance across an invertible transformation (0 is the same order, 1 the reverse)\n")
	text.WriteString(r.distances(Row.invertible).String())
	text.WriteString("\nKendall distance " + r.lossTitle() + "\n")
	text.WriteString(r.distances(Row.lossy).String())
	text.WriteString("\nQuality before and after the invertible transformation (1 is best)\n")
	text.WriteString(quality.String())
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Estimated }) {
		text.WriteString("\n* The scores are estimates, so a part of the distance is sampling error.\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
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

func (r Results) distances(of func(Row) Distance) *console.Table {
	table := console.NewTable("graph", "method", "top 5", "top 10", "rankings changed")
	for _, row := range r.Rows {
		table.Add(row.Scenario, row.label(), fixed(of(row).Top5), fixed(of(row).Top10), of(row).Changed)
	}
	return table
}

// Save writes a CSV file and two plots into a folder, and returns their paths.
func (r Results) Save(folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	paths := []string{"robustness.csv", "robustness-invertible.png", "robustness-lossy.png"}
	for i, name := range paths {
		paths[i] = filepath.Join(folder, name)
	}
	return paths, errors.Join(
		output.SaveCSV(paths[0], r.table()),
		r.plot("How far rankings move across an invertible transformation", Row.invertible).SaveBars(paths[1]),
		r.plot("How far rankings move "+r.lossTitle(), Row.lossy).SaveBars(paths[2]),
	)
}

func (r Results) table() *console.Table {
	table := &console.Table{Header: []string{
		"graph", "method", "estimated", "kendall_top_5", "kendall_top_10", "changed", "lossy_kendall_top_5", "lossy_kendall_top_10", "lossy_changed",
		"ndcg_5_before", "ndcg_5_after", "ndcg_10_before", "ndcg_10_after", "mrr_before", "mrr_after",
	}}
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

// plot has a group of bars for each method, so that one at 0 still has its name.
func (r Results) plot(title string, of func(Row) Distance) *output.Plot {
	plot := &output.Plot{Title: title, YLabel: "Kendall distance of the top 10"}
	category := func(row Row) string { return strings.Replace(row.Method, " on ", "\non ", 1) }
	for _, row := range r.Rows {
		if !slices.Contains(plot.Categories, category(row)) {
			plot.Categories = append(plot.Categories, category(row))
		}
	}
	for i, row := range r.Rows {
		if i == 0 || row.Scenario != r.Rows[i-1].Scenario {
			plot.Series = append(plot.Series, output.Series{Name: row.Scenario, Y: slices.Repeat([]float64{math.NaN()}, len(plot.Categories))})
		}
		plot.Series[len(plot.Series)-1].Y[slices.Index(plot.Categories, category(row))] = of(row).Top10
	}
	return plot
}
