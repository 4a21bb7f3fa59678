package robustness

import (
	"context"
	"errors"
	"strings"

	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// Command is "collider bench robustness".
type Command struct {
	client.Client
	FourArea string  `type:"existingdir" placeholder:"FOLDER" help:"Folder with the four-area tables of DBLP, to measure beside the generated graphs."`
	Queries  int     `default:"100" help:"Query nodes for each graph."`
	Scale    float64 `default:"1" help:"Size of the generated graphs, in thousands of nodes."`
	Loss     float64 `default:"0.05" help:"Share of the edges that the lossy transformation drops."`
	Seed     uint64  `default:"1" help:"Seed for the graphs, the queries and the loss."`
	Out      string  `default:"bench-robustness" placeholder:"FOLDER" help:"Folder for the CSV file and the plots."`
}

// Run measures each scenario, and reports the results.
func (b *Command) Run(ctx context.Context, c *console.Console) error {
	if b.Queries < 1 || !(b.Scale > 0 && b.Scale <= 1000) || !(b.Loss >= 0 && b.Loss <= 0.5) {
		return errors.New("--queries must be at least 1, --scale above 0 and at most 1000, and --loss from 0 to 0.5")
	}
	scenarios := Generate(b.Scale, b.Seed)
	if b.FourArea != "" {
		g, err := ReadFourArea(ctx, b.FourArea)
		if err != nil {
			return err
		}
		fourArea, err := FourArea(g)
		if err != nil {
			return err
		}
		scenarios = append([]Scenario{fourArea}, scenarios...)
	}
	results := Results{Loss: b.Loss}
	for _, scenario := range scenarios {
		c.Notef("Measuring %s: %s\n", scenario.Name, console.GraphSize(len(scenario.Graph.Nodes), len(scenario.Graph.Edges)))
		rows, err := b.measure(ctx, c, scenario)
		if err != nil {
			return err
		}
		results.Rows = append(results.Rows, rows...)
	}
	if b.JSON {
		c.PrintJSON(results)
	} else {
		results.print(c)
	}
	files, err := results.save(b.Out)
	if err == nil {
		c.Notef("Wrote %s\n", strings.Join(files, ", "))
	}
	return err
}
