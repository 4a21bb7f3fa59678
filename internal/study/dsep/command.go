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
func (s *setSize) UnmarshalText(text []byte) (err error) {
	number, percent := strings.CutSuffix(string(text), "%")
	s.amount, err = strconv.ParseFloat(number, 64)
	if s.percent = percent; err != nil || !(s.amount >= 0) || percent && s.amount > 100 || !percent && s.amount != float64(int32(s.amount)) {
		return fmt.Errorf("%q is no size: give a number of nodes, such as 2, or a share, such as 10%%", text)
	}
	return nil
}

func (s setSize) of(nodes int) int {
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
		Repeats: 10, TimeLimit: 2 * time.Second,
	}
	if b.Preset == "paper" {
		sizes := []setSize{{0, false}, {1, false}, {2, false}, {1, true}, {2, true}, {5, true}, {10, true}, {20, true}, {50, true}, {80, true}}
		preset = Command{Generate: []string{"BA:8"}, XSizes: sizes[1:], ZSizes: sizes, Repeats: 10, TimeLimit: 10 * time.Minute}
		for _, nodes := range []string{"1000", "10000", "20000"} {
			preset.Generate = append(preset.Generate, "ER:"+nodes, "BA:"+nodes, "LF:"+nodes, "TR:"+nodes)
		}
	}
	if len(b.Graphs) == 0 {
		b.Generate = orPreset(b.Generate, preset.Generate)
	}
	b.XSizes, b.ZSizes = orPreset(b.XSizes, preset.XSizes), orPreset(b.ZSizes, preset.ZSizes)
	b.Repeats, b.TimeLimit = cmp.Or(b.Repeats, preset.Repeats), cmp.Or(b.TimeLimit, preset.TimeLimit)
	b.Methods = orPreset(b.Methods, []string{"cypher", "memory", "materialize", "in_place", "path_enumeration"})
}

func orPreset[T any](given, preset []T) []T {
	if len(given) > 0 {
		return given
	}
	return preset
}

// studied is a stored graph under study.
type studied struct {
	name, title string
	ids         []string
	edges       int
}

func (b *Command) Run(ctx context.Context, c *console.Console) error {
	b.applyPreset()
	if b.Repeats < 1 || b.TimeLimit <= 0 {
		return errors.New("--repeats and --time-limit must be above 0")
	}
	if err := os.MkdirAll(b.Out, 0o755); err != nil {
		return err
	}
	var graphs []studied
	for _, name := range b.Graphs {
		g, err := b.stored(ctx, name)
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
		// Only at the end, since deleting would disturb the measurements.
		defer b.Discard(ctx, c, client.GraphPath(g.name, ""))
		graphs = append(graphs, g)
	}

	var results dsepResults
	var err error
	for i := 0; err == nil && i < len(graphs); i++ {
		err = b.study(ctx, c, graphs[i], &results)
	}
	if len(results) == 0 {
		return cmp.Or(err, errors.New("there is nothing to measure: X needs a node, X and Z must fit in the graph, and paths are enumerated only up to --max-path-edges"))
	}
	// An interrupted study keeps what it has measured.
	if err := errors.Join(err, b.publish(c, results)); err != nil {
		return err
	}
	c.Notef("No two methods disagreed. Times are the server's, in ms; table.txt, results.csv and the plots are in %s.\n", b.Out)
	return nil
}

func (b *Command) generate(ctx context.Context, c *console.Console, recipe string) (studied, error) {
	family, size, _ := strings.Cut(recipe, ":")
	nodes, err := strconv.Atoi(size)
	if err != nil {
		return studied{}, fmt.Errorf("--generate takes a family and a number of nodes, such as BA:1000, not %q", recipe)
	}
	dag, err := synth.Recipe{
		Family: family, Nodes: nodes, Probability: synth.PaperProbability, Links: synth.PaperLinks, Seed: b.Seed, MaxEdges: b.MaxEdges,
	}.Generate()
	if err != nil {
		return studied{}, err
	}
	title := fmt.Sprintf("%s-%d", strings.ToUpper(family), nodes)
	g := studied{name: client.ScratchName("bench-" + title), title: title, ids: dag.Names(), edges: len(dag.Arcs)}
	return g, b.Upload(ctx, c, g.name, dag.Send)
}

func (b *Command) stored(ctx context.Context, name string) (studied, error) {
	content, err := b.Download(ctx, name)
	if err != nil {
		return studied{}, err
	}
	g := studied{name: name, title: name, edges: len(content.Edges)}
	for _, node := range content.Nodes {
		g.ids = append(g.ids, node.ID)
	}
	return g, nil
}
