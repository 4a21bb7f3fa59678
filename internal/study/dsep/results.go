package dsep

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"collider/api"
	"collider/internal/cli/console"
	"collider/internal/study/output"
)

// result is the timings of one method in one cell.
type result struct {
	Graph    string `json:"graph"`
	Nodes    int    `json:"nodes"`
	Edges    int    `json:"edges"`
	X        int    `json:"x"`
	Z        int    `json:"z"`
	Method   string `json:"method"`
	Runs     int    `json:"runs"`
	Outliers int    `json:"outliers"`
	// TimedOut says that the last run was cut short, so the means are lower bounds.
	TimedOut bool              `json:"timed_out"`
	Phases   map[string]timing `json:"phases"`
}

// timing is the mean and the standard deviation of the times of one phase.
type timing struct {
	Mean      float64 `json:"mean_ms"`
	Deviation float64 `json:"sd_ms"`
}

// withStatistics fills in the statistics of trials. As in the paper, a trial whose
// total is an outlier is left out of every phase. One that timed out is always kept.
func (r result) withStatistics(trials []api.BaselineTrial) result {
	r.Runs = len(trials)
	r.TimedOut = trials[len(trials)-1].Answer == nil
	r.Phases = map[string]timing{}
	totals := make([]float64, len(trials))
	for i, trial := range trials {
		totals[i] = trial.TimingsMS["total"]
	}
	phases := map[string][]float64{}
	for i, outlier := range outliers(totals) {
		if outlier && trials[i].Answer != nil {
			r.Outliers++
			continue
		}
		for phase, ms := range trials[i].TimingsMS {
			phases[phase] = append(phases[phase], ms)
		}
	}
	for phase, times := range phases {
		// A trial that skipped a phase counts as 0 ms for it.
		times = append(times, make([]float64, r.Runs-r.Outliers-len(times))...)
		mean, deviation := stat.MeanStdDev(times, nil)
		if len(times) == 1 {
			deviation = 0
		}
		r.Phases[phase] = timing{mean, deviation}
	}
	return r
}

type results []result

// publish prints the results, and writes them to the folder.
func (b *Command) publish(c *console.Console, rs results) error {
	text := rs.textTable().String()
	if b.JSON {
		c.PrintJSON(map[string]any{"results": rs})
	} else {
		c.Printf("%s", text)
	}
	return errors.Join(
		os.WriteFile(filepath.Join(b.Out, "table.txt"), []byte(text), 0o644),
		output.SaveCSV(filepath.Join(b.Out, "results.csv"), rs.csvTable()),
		rs.savePlots(b.Out),
	)
}

// textTable has columns for the paper's two phases and the total.
func (rs results) textTable() *console.Table {
	table := console.NewTable("graph", "|X|", "|Z|", "method", "generation", "sd", "marking", "sd", "total", "sd", "runs", "outliers", "")
	for _, r := range rs {
		row := []any{r.Graph, r.X, r.Z, r.Method}
		for _, phase := range []string{"generation", "marking", "total"} {
			if times, has := r.Phases[phase]; has {
				row = append(row, times.Mean, times.Deviation)
			} else {
				row = append(row, nil, nil)
			}
		}
		note := ""
		if r.TimedOut {
			note = "timed out: a lower bound"
		}
		table.Add(append(row, r.Runs, r.Outliers, note)...)
	}
	return table
}

// csvTable has a row for every phase.
func (rs results) csvTable() *console.Table {
	table := console.NewTable("graph", "nodes", "edges", "x", "z", "method", "phase", "mean_ms", "sd_ms", "runs", "outliers", "timed_out")
	for _, r := range rs {
		for _, phase := range slices.Sorted(maps.Keys(r.Phases)) {
			times := r.Phases[phase]
			table.Add(r.Graph, r.Nodes, r.Edges, r.X, r.Z, r.Method, phase, times.Mean, times.Deviation, r.Runs, r.Outliers, r.TimedOut)
		}
	}
	return table
}

// savePlots draws the methods over all graphs, and for each graph over the sizes
// of X and of Z.
func (rs results) savePlots(folder string) error {
	overview := rs.plot("d-separation: time per question", "", func(r result) string { return r.Graph })
	err := overview.SaveBars(filepath.Join(folder, "methods.png"))
	for _, name := range overview.Categories {
		ofGraph := slices.DeleteFunc(slices.Clone(rs), func(r result) bool { return r.Graph != name })
		title := fmt.Sprintf("%s: %s", name, console.GraphSize(ofGraph[0].Nodes, ofGraph[0].Edges))
		byX := ofGraph.plot(title, "Nodes in X", func(r result) string { return fmt.Sprint(r.X) })
		byZ := ofGraph.plot(title, "Nodes in Z", func(r result) string { return fmt.Sprint(r.Z) })
		err = errors.Join(err, byX.SaveLines(filepath.Join(folder, name+"-by-x.png")), byZ.SaveLines(filepath.Join(folder, name+"-by-z.png")))
	}
	return err
}

// plot gives each method, for each category, the geometric mean of its cells' totals.
func (rs results) plot(title, axis string, categoryOf func(result) string) *output.Plot {
	plot := &output.Plot{Title: title, XLabel: axis, YLabel: "ms, geometric mean", LogY: true}
	type point struct{ series, category string }
	totals := map[point][]float64{}
	for _, r := range rs {
		at := point{r.Method, categoryOf(r)}
		if slices.ContainsFunc(rs, func(other result) bool { return other.Method == r.Method && other.TimedOut }) {
			at.series += " (at least)"
		}
		totals[at] = append(totals[at], r.Phases["total"].Mean)
		plot.Set(at.series, at.category, stat.GeometricMean(totals[at], nil))
	}
	return plot
}
