package dsep

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"collider/api"
	"collider/internal/cli/console"
	"collider/internal/study/output"
)

// dsepResult is the timings of one method in one cell.
type dsepResult struct {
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
	Phases   map[string]spread `json:"phases"`
}

type spread struct {
	Mean      float64 `json:"mean_ms"`
	Deviation float64 `json:"sd_ms"`
}

// of fills in the statistics of trials. A trial whose total is an outlier is left
// out of every phase.
func (r dsepResult) of(trials []api.BaselineTrial) dsepResult {
	r.Runs, r.TimedOut, r.Phases = len(trials), trials[len(trials)-1].Answer == nil, map[string]spread{}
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
		// A phase that a trial did without took no time in it.
		times = append(times, make([]float64, r.Runs-r.Outliers-len(times))...)
		mean, deviation := stat.MeanStdDev(times, nil)
		if len(times) == 1 {
			deviation = 0
		}
		r.Phases[phase] = spread{mean, deviation}
	}
	return r
}

type dsepResults []dsepResult

// publish prints the results, and writes them to the folder.
func (b *Command) publish(c *console.Console, results dsepResults) error {
	text := results.table().String()
	if b.JSON {
		c.PrintJSON(map[string]any{"results": results})
	} else {
		c.Printf("%s", text)
	}
	return errors.Join(
		os.WriteFile(filepath.Join(b.Out, "table.txt"), []byte(text), 0o644),
		output.SaveCSV(filepath.Join(b.Out, "results.csv"), results.everyPhase()),
		results.savePlots(b.Out),
	)
}

// table has the paper's two phases and the total.
func (results dsepResults) table() *console.Table {
	table := console.NewTable("graph", "|X|", "|Z|", "method", "generation", "sd", "marking", "sd", "total", "sd", "runs", "outliers", "")
	for _, r := range results {
		row := []any{r.Graph, r.X, r.Z, r.Method}
		for _, phase := range []string{"generation", "marking", "total"} {
			if times, has := r.Phases[phase]; has {
				row = append(row, times.Mean, times.Deviation)
			} else {
				row = append(row, nil, nil)
			}
		}
		if row = append(row, r.Runs, r.Outliers, nil); r.TimedOut {
			row[len(row)-1] = "timed out: a lower bound"
		}
		table.Add(row...)
	}
	return table
}

func (results dsepResults) everyPhase() *console.Table {
	table := console.NewTable("graph", "nodes", "edges", "x", "z", "method", "phase", "mean_ms", "sd_ms", "runs", "outliers", "timed_out")
	for _, r := range results {
		for _, phase := range slices.Sorted(maps.Keys(r.Phases)) {
			table.Add(r.Graph, r.Nodes, r.Edges, r.X, r.Z, r.Method, phase, r.Phases[phase].Mean, r.Phases[phase].Deviation, r.Runs, r.Outliers, r.TimedOut)
		}
	}
	return table
}

// savePlots draws the methods over all graphs, and for each graph over the sizes
// of X and of Z.
func (results dsepResults) savePlots(folder string) error {
	graphOf := func(r dsepResult) string { return r.Graph }
	overview := results.plot("d-separation: time per question", "", graphOf)
	err := overview.SaveBars(filepath.Join(folder, "methods.png"))
	for _, name := range overview.Categories {
		own := slices.DeleteFunc(slices.Clone(results), func(r dsepResult) bool { return r.Graph != name })
		title := fmt.Sprintf("%s: %s, %s", name, console.Count(own[0].Nodes, "node"), console.Count(own[0].Edges, "edge"))
		err = errors.Join(err,
			own.plot(title, "Nodes in X", func(r dsepResult) string { return fmt.Sprint(r.X) }).SaveLines(filepath.Join(folder, name+"-by-x.png")),
			own.plot(title, "Nodes in Z", func(r dsepResult) string { return fmt.Sprint(r.Z) }).SaveLines(filepath.Join(folder, name+"-by-z.png")),
		)
	}
	return err
}

// plot gives each method, for each category, the geometric mean of its cells' totals.
func (results dsepResults) plot(title, axis string, categoryOf func(dsepResult) string) *output.Plot {
	plot := &output.Plot{Title: title, XLabel: axis, YLabel: "ms, geometric mean", LogY: true}
	var methods []string
	totals, cut := map[[2]string][]float64{}, map[string]bool{}
	for _, r := range results {
		category := categoryOf(r)
		if !slices.Contains(plot.Categories, category) {
			plot.Categories = append(plot.Categories, category)
		}
		if !slices.Contains(methods, r.Method) {
			methods = append(methods, r.Method)
		}
		key := [2]string{r.Method, category}
		totals[key], cut[r.Method] = append(totals[key], r.Phases["total"].Mean), cut[r.Method] || r.TimedOut
	}
	for _, method := range methods {
		series := output.Series{Name: method, Y: slices.Repeat([]float64{math.NaN()}, len(plot.Categories))}
		if cut[method] {
			series.Name += " (at least)"
		}
		for i, category := range plot.Categories {
			if times := totals[[2]string{method, category}]; len(times) > 0 {
				series.Y[i] = stat.GeometricMean(times, nil)
			}
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}
