package cli

import (
	"context"
	"errors"
	"os"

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
	if _, err := format.OutputOf(g.Format); err != nil {
		return err
	}
	dag, err := synth.Recipe{Family: g.Family, Nodes: g.Nodes, Probability: g.Probability, Links: g.Links, Seed: g.Seed, MaxEdges: g.MaxEdges}.Generate()
	if err != nil {
		return err
	}
	if g.Output == "" {
		return format.Write(ctx, c.Out, g.Format, dag.Send)
	}
	file, err := os.Create(g.Output)
	if err != nil {
		return err
	}
	if err := errors.Join(format.Write(ctx, file, g.Format, dag.Send), file.Close()); err != nil {
		return err
	}
	c.Notef("%s: %s, %s\n", g.Output, console.Count(dag.Nodes, "node"), console.Count(len(dag.Arcs), "edge"))
	return nil
}
