package discovery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/study/output"
	"collider/internal/study/shop"
)

type Command struct {
	client.Client
	Sizes         []int     `default:"5000,10000,20000,40000" placeholder:"NODES" help:"Sizes of the generated graphs. The experiments that do not vary the size use the first."`
	Supports      []int     `default:"2,30,100,500,1000" placeholder:"N" help:"Values of min_support."`
	Resolutions   []float64 `default:"0.0003,0.003,0.03,0.1,0.3,1" placeholder:"GAMMA" help:"Resolutions to compare with mining the graph whole."`
	ErrorRates    []float64 `default:"0.005,0.01,0.02,0.05,0.1" placeholder:"SHARE" help:"Shares of nodes that get a wrong value."`
	MinConfidence float64   `default:"0.9" help:"Least confidence of the rules that are to find those."`
	Graph         string    `name:"on" placeholder:"GRAPH" help:"A stored graph for the experiments on support, patterns and communities, in place of a generated one."`
	Repeats       int       `default:"3" help:"Runs of each request; the one with the median time is reported."`
	Seed          uint64    `default:"1" help:"Seed of the graphs and the communities."`
	Out           string    `default:"bench-discovery" placeholder:"FOLDER" help:"Folder for the CSV files and the plots."`

	console   *console.Console
	generated []string
}

// finding is the outcome of one experiment.
type finding struct {
	table *console.Table
	// plot has a category for each row, from the first column, and a series for each of plotted.
	plot    output.Plot
	plotted []string
}

func (s *Command) Run(ctx context.Context, c *console.Console) error {
	if s.Repeats < 1 || len(s.Sizes) == 0 || slices.Min(s.Sizes) < shop.NodesPerRegion {
		return fmt.Errorf("--repeats must be above 0, and each of --sizes at least %d", shop.NodesPerRegion)
	}
	if slices.ContainsFunc(s.ErrorRates, func(rate float64) bool { return !(rate > 0 && rate <= 1) }) {
		return errors.New("each of --error-rates must be above 0 and at most 1")
	}
	if err := os.MkdirAll(s.Out, 0o755); err != nil {
		return err
	}
	s.console = c
	// Only at the end, since deleting would disturb the measurements.
	defer func() {
		for _, name := range s.generated {
			s.Discard(ctx, c, client.GraphPath(name, ""))
		}
	}()
	tables := map[string][]map[string]any{}
	for _, experiment := range []struct {
		name string
		run  func(context.Context) (*finding, error)
	}{{"size", s.bySize}, {"support", s.bySupport}, {"patterns", s.byPatternSize}, {"communities", s.byResolution}, {"errors", s.byErrorRate}} {
		f, err := experiment.run(ctx)
		if err == nil {
			err = s.publish(experiment.name, f)
		}
		if err != nil {
			return err
		}
		tables[experiment.name] = records(f.table)
	}
	c.Notef("Times are the server's, in ms. The CSV files and the plots are in %s.\n", s.Out)
	if s.JSON {
		c.PrintJSON(tables)
	}
	return nil
}

func records(table *console.Table) []map[string]any {
	rows := make([]map[string]any, len(table.Rows))
	for i, row := range table.Rows {
		rows[i] = map[string]any{}
		for column, cell := range row {
			rows[i][table.Header[column]] = cell
		}
	}
	return rows
}

func (s *Command) publish(name string, f *finding) error {
	if len(f.table.Rows) == 0 {
		return nil
	}
	if !s.JSON {
		s.console.Printf("%s\n%s\n", f.plot.Title, f.table)
	}
	for _, row := range f.table.Rows {
		f.plot.Categories = append(f.plot.Categories, fmt.Sprint(row[0]))
	}
	for _, heading := range f.plotted {
		series := output.Series{Name: heading}
		for _, row := range records(f.table) {
			value, isNumber := row[heading].(float64)
			if !isNumber {
				value = math.NaN()
			}
			series.Y = append(series.Y, value)
		}
		f.plot.Series = append(f.plot.Series, series)
	}
	return errors.Join(output.SaveCSV(filepath.Join(s.Out, name+".csv"), f.table), f.plot.SaveLines(filepath.Join(s.Out, name+".png")))
}

// generate stores a shop of about this many nodes, until the study ends.
func (s *Command) generate(ctx context.Context, nodes int, errorRate float64) (string, *shop.Shop, error) {
	generated, name := shop.New(nodes/shop.NodesPerRegion, errorRate, s.Seed), client.ScratchName("bench-shop")
	s.generated = append(s.generated, name)
	return name, generated, s.Upload(ctx, s.console, name, generated.Send)
}

// discover returns the reply, with all rules, whose mining took the median time.
func (s *Command) discover(ctx context.Context, graph string, body api.DiscoverRequest, repeats int) (*api.DiscoverReply, error) {
	body.Limit, body.Seed = new(math.MaxInt32), s.Seed
	r := client.Analysis(graph, "discover", body)
	r.Async = true
	replies := make([]*api.DiscoverReply, repeats)
	for i := range replies {
		var err error
		if replies[i], err = client.Call[api.DiscoverReply](ctx, s.console, s.Client, r); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(replies, func(a, b *api.DiscoverReply) int { return cmp.Compare(miningTime(a), miningTime(b)) })
	return replies[repeats/2], nil
}
