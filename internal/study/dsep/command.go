// Package dsep times d-separation as Palmiotto, Bonifati and Mauri do in "Enabling
// d-separation in Graph Databases". It puts the same random questions to every engine
// and baseline, for each cell: a graph, a size of X and a size of Z. The graphs come
// from internal/causal/synth. Start at Command.Run.
package dsep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"collider/internal/causal/synth"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// Command is "collider bench dsep".
type Command struct {
	client.Client
	Graphs       []string      `arg:"" optional:"" help:"Stored graphs to study; by default generated ones, which are deleted afterwards."`
	Preset       string        `enum:"quick,paper" default:"quick" help:"Defaults for the next six flags: quick takes minutes, and paper days."`
	Generate     []string      `placeholder:"FAMILY:NODES" help:"Graphs to generate, such as BA:1000."`
	XSizes       []setSize     `name:"x-sizes" placeholder:"SIZE" help:"Sizes of X, as nodes or as shares such as 10%."`
	ZSizes       []setSize     `name:"z-sizes" placeholder:"SIZE" help:"Sizes of Z."`
	Repeats      int           `placeholder:"N" help:"Random questions for each pair of sizes. The outlier rule needs nine or more."`
	TimeLimit    time.Duration `placeholder:"DURATION" help:"For each question to a baseline. Running out of it ends the baseline's cell."`
	Methods      []string      `enum:"cypher,memory,materialize,in_place,path_enumeration" placeholder:"METHOD" help:"Some of cypher, memory, materialize, in_place and path_enumeration."`
	MaxPathEdges int           `default:"50" help:"Most edges in a graph whose paths are enumerated."`
	MaxEdges     int           `default:"5000000" env:"COLLIDER_MAX_GENERATED_EDGES" help:"Most edges in a generated graph."`
	Seed         uint64        `default:"1" help:"Seed of the graphs and the questions."`
	Out          string        `default:"bench-dsep" placeholder:"FOLDER" help:"Folder for the table, the CSV file and the plots."`
}

// setSize is a number of nodes, or a percentage of them.
type setSize struct {
	amount  float64
	percent bool
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *setSize) UnmarshalText(text []byte) error {
	number, percent := strings.CutSuffix(string(text), "%")
	amount, err := strconv.ParseFloat(number, 64)
	isShare := percent && amount >= 0 && amount <= 100
	isCount := !percent && amount >= 0 && amount == float64(int32(amount))
	if err != nil || !isShare && !isCount {
		return fmt.Errorf("%q is no size: give a number of nodes, such as 2, or a share, such as 10%%", text)
	}
	*s = setSize{amount, percent}
	return nil
}

// inGraphOf returns the size in a graph of so many nodes, rounded down.
func (s setSize) inGraphOf(nodes int) int {
	if s.percent {
		return int(s.amount * float64(nodes) / 100)
	}
	return int(s.amount)
}

// applyPreset fills in the flags that were not given.
func (b *Command) applyPreset() {
	preset := Command{
		Generate: []string{"BA:8", "ER:1000", "BA:1000", "LF:1000", "TR:1000"},
		XSizes:   []setSize{{1, false}, {10, true}}, ZSizes: []setSize{{0, false}, {2, true}, {20, true}},
		TimeLimit: 2 * time.Second,
	}
	if b.Preset == "paper" {
		sizes := []setSize{{0, false}, {1, false}, {2, false}, {1, true}, {2, true}, {5, true}, {10, true}, {20, true}, {50, true}, {80, true}}
		preset = Command{Generate: []string{"BA:8"}, XSizes: sizes[1:], ZSizes: sizes, TimeLimit: 10 * time.Minute}
		for _, nodes := range []string{"1000", "10000", "20000"} {
			preset.Generate = append(preset.Generate, "ER:"+nodes, "BA:"+nodes, "LF:"+nodes, "TR:"+nodes)
		}
	}
	if len(b.Graphs) == 0 {
		b.Generate = orPreset(b.Generate, preset.Generate)
	}
	b.XSizes = orPreset(b.XSizes, preset.XSizes)
	b.ZSizes = orPreset(b.ZSizes, preset.ZSizes)
	b.Repeats = cmp.Or(b.Repeats, 10)
	b.TimeLimit = cmp.Or(b.TimeLimit, preset.TimeLimit)
	b.Methods = orPreset(b.Methods, []string{"cypher", "memory", "materialize", "in_place", "path_enumeration"})
}

func orPreset[T any](given, preset []T) []T {
	if len(given) > 0 {
		return given
	}
	return preset
}

// storedGraph is a graph on the server that questions are asked about.
type storedGraph struct {
	// name is the one on the server, and title the one in the results.
	name, title string
	ids         []string
	edges       int
}

// Run measures every cell of every graph, and reports the results.
func (b *Command) Run(ctx context.Context, c *console.Console) error {
	b.applyPreset()
	if b.Repeats < 1 || b.TimeLimit <= 0 {
		return errors.New("--repeats and --time-limit must be above 0")
	}
	if err := os.MkdirAll(b.Out, 0o755); err != nil {
		return err
	}
	var graphs []storedGraph
	for _, name := range b.Graphs {
		g, err := b.readStored(ctx, name)
		if err != nil {
			return err
		}
		graphs = append(graphs, g)
	}
	for _, recipe := range b.Generate {
		g, err := b.generate(ctx, c, recipe)
		if err != nil {
			return err
		}
		// The graphs are deleted only at the end, since deleting would disturb the measurements.
		defer b.Discard(ctx, c, client.GraphPath(g.name, ""))
		graphs = append(graphs, g)
	}

	rn := &runner{Command: b, console: c}
	var err error
	for i := 0; err == nil && i < len(graphs); i++ {
		err = rn.measureGraph(ctx, graphs[i])
	}
	if len(rn.results) == 0 {
		return cmp.Or(err, errors.New("there is nothing to measure: X needs a node, X and Z must fit in the graph, "+
			"and paths are enumerated only up to --max-path-edges"))
	}
	// What was measured is reported even after an error or an interrupt.
	if err := errors.Join(err, b.publish(c, rn.results)); err != nil {
		return err
	}
	c.Notef("No two methods disagreed. Times are the server's, in ms; table.txt, results.csv and the plots are in %s.\n", b.Out)
	return nil
}

// generate stores the graph that a recipe such as "BA:1000" describes.
func (b *Command) generate(ctx context.Context, c *console.Console, recipe string) (storedGraph, error) {
	family, size, _ := strings.Cut(recipe, ":")
	nodes, err := strconv.Atoi(size)
	if err != nil {
		return storedGraph{}, fmt.Errorf("--generate takes a family and a number of nodes, such as BA:1000, not %q", recipe)
	}
	dag, err := synth.Recipe{
		Family: family, Nodes: nodes, Probability: synth.PaperProbability, Links: synth.PaperLinks, Seed: b.Seed, MaxEdges: b.MaxEdges,
	}.Generate()
	if err != nil {
		return storedGraph{}, err
	}
	title := fmt.Sprintf("%s-%d", strings.ToUpper(family), nodes)
	g := storedGraph{name: client.ScratchName("bench-" + title), title: title, ids: dag.Names(), edges: len(dag.Arcs)}
	return g, b.Upload(ctx, c, g.name, dag.Send)
}

func (b *Command) readStored(ctx context.Context, name string) (storedGraph, error) {
	content, err := b.Download(ctx, name)
	if err != nil {
		return storedGraph{}, err
	}
	g := storedGraph{name: name, title: name, edges: len(content.Edges)}
	for _, node := range content.Nodes {
		g.ids = append(g.ids, node.ID)
	}
	return g, nil
}
