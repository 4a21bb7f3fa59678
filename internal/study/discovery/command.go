// Package discovery runs experiments after those of Liu et al., "An Efficient Approach
// for Discovering Graph Entity Dependencies", on graphs from package shop. Start at
// Command.Run; experiments.go has a function for each experiment.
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

// Command is "collider bench discovery".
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
}

// runner holds the state of the command while it runs.
type runner struct {
	*Command
	console *console.Console
	// generated has the names of the graphs that were stored so far.
	generated []string
}

// Run runs each experiment in turn, and reports its outcome.
func (b *Command) Run(ctx context.Context, c *console.Console) error {
	if b.Repeats < 1 || len(b.Sizes) == 0 || slices.Min(b.Sizes) < shop.NodesPerRegion {
		return fmt.Errorf("--repeats must be above 0, and each of --sizes at least %d", shop.NodesPerRegion)
	}
	if slices.ContainsFunc(b.ErrorRates, func(rate float64) bool { return !(rate > 0 && rate <= 1) }) {
		return errors.New("each of --error-rates must be above 0 and at most 1")
	}
	if err := os.MkdirAll(b.Out, 0o755); err != nil {
		return err
	}
	rn := &runner{Command: b, console: c}
	// The graphs are deleted only at the end, since deleting would disturb the measurements.
	defer func() {
		for _, name := range rn.generated {
			rn.Discard(ctx, c, client.GraphPath(name, ""))
		}
	}()
	tables := map[string][]map[string]any{}
	experiments := []func(context.Context) (*outcome, error){rn.bySize, rn.bySupport, rn.byPatternSize, rn.byResolution, rn.byErrorRate}
	for _, experiment := range experiments {
		o, err := experiment(ctx)
		if err == nil {
			err = rn.publish(o)
		}
		if err != nil {
			return err
		}
		tables[o.name] = o.records()
	}
	c.Notef("Times are the server's, in ms. The CSV files and the plots are in %s.\n", b.Out)
	if b.JSON {
		c.PrintJSON(tables)
	}
	return nil
}

// outcome is the result of one experiment.
type outcome struct {
	// name is that of its files, and its key in the JSON output.
	name  string
	table *console.Table
	// plot gets the first column as its categories, and a series for each column in plotted.
	plot    output.Plot
	plotted []string
}

// records returns each row of the table as a map from heading to cell.
func (o *outcome) records() []map[string]any {
	records := make([]map[string]any, len(o.table.Rows))
	for i, row := range o.table.Rows {
		records[i] = map[string]any{}
		for column, cell := range row {
			records[i][o.table.Header[column]] = cell
		}
	}
	return records
}

// publish prints an outcome, and writes its CSV file and its plot.
func (rn *runner) publish(o *outcome) error {
	if len(o.table.Rows) == 0 {
		return nil
	}
	if !rn.JSON {
		rn.console.Printf("%s\n%s\n", o.plot.Title, o.table)
	}
	for _, row := range o.table.Rows {
		o.plot.Categories = append(o.plot.Categories, fmt.Sprint(row[0]))
	}
	for _, heading := range o.plotted {
		series := output.Series{Name: heading}
		for _, record := range o.records() {
			value, isNumber := record[heading].(float64)
			if !isNumber {
				value = math.NaN()
			}
			series.Y = append(series.Y, value)
		}
		o.plot.Series = append(o.plot.Series, series)
	}
	path := filepath.Join(rn.Out, o.name)
	return errors.Join(output.SaveCSV(path+".csv", o.table), o.plot.SaveLines(path+".png"))
}

// generate stores a shop of about this many nodes, and returns its name on the server.
func (rn *runner) generate(ctx context.Context, nodes int, errorRate float64) (string, *shop.Shop, error) {
	generated := shop.New(nodes/shop.NodesPerRegion, errorRate, rn.Seed)
	name := client.ScratchName("bench-shop")
	rn.generated = append(rn.generated, name)
	return name, generated, rn.Upload(ctx, rn.console, name, generated.Send)
}

// discover asks for all rules several times, and returns the reply whose mining took the median time.
func (rn *runner) discover(ctx context.Context, graph string, body api.DiscoverRequest, repeats int) (*api.DiscoverReply, error) {
	body.Limit = new(math.MaxInt32)
	body.Seed = rn.Seed
	var replies []*api.DiscoverReply
	for range repeats {
		reply, err := client.Call[api.DiscoverReply](ctx, rn.console, rn.Client, client.AsyncAnalysis(graph, "discover", body))
		if err != nil {
			return nil, err
		}
		replies = append(replies, reply)
	}
	slices.SortFunc(replies, func(a, b *api.DiscoverReply) int { return cmp.Compare(miningTime(a), miningTime(b)) })
	return replies[repeats/2], nil
}
