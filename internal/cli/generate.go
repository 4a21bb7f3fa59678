package cli

import (
	"context"
	"io"

	"collider/internal/causal/synth"
	"collider/internal/cli/console"
	"collider/internal/format"
)

type generateCommand struct {
	Family      string  `arg:"" help:"ER (Erdős–Rényi), BA (Barabási–Albert), LF (layered) or TR (tree)."`
	Nodes       int     `arg:"" help:"Number of nodes."`
	Seed        uint64  `default:"1" help:"The same seed gives the same graph."`
	Probability float64 `default:"0.0025" help:"For ER, the probability of each edge."`
	Links       int     `default:"3" help:"For BA, the edges that each new node brings."`
	MaxEdges    int     `default:"50000000" env:"COLLIDER_MAX_GENERATED_EDGES" help:"Refuse a graph with more edges, or more nodes, than this."`
	Format      string  `default:"csv" help:"Format of the file."`
	Output      string  `short:"o" placeholder:"FILE" help:"File to write; by default the standard output."`
}

func (g *generateCommand) Run(ctx context.Context, c *console.Console) error {
	// A wrong format should fail before the graph is generated and the file is created.
	if _, err := format.OutputOf(g.Format); err != nil {
		return err
	}
	recipe := synth.Recipe{Family: g.Family, Nodes: g.Nodes, Probability: g.Probability, Links: g.Links, Seed: g.Seed, MaxEdges: g.MaxEdges}
	dag, err := recipe.Generate()
	if err != nil {
		return err
	}
	err = writeOutput(c, g.Output, func(w io.Writer) error { return format.Write(ctx, w, g.Format, dag.Send) })
	if err == nil && g.Output != "" {
		c.Notef("%s: %s\n", g.Output, console.GraphSize(dag.Nodes, len(dag.Arcs)))
	}
	return err
}
