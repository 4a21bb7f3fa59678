package robustness

import (
	"context"
	"errors"
	"strings"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

type Command struct {
	client.Client
	FourArea string  `type:"existingdir" placeholder:"FOLDER" help:"Folder with the four-area tables of DBLP, to measure beside the generated graphs."`
	Queries  int     `default:"100" help:"Query nodes for each graph."`
	Scale    float64 `default:"1" help:"Size of the generated graphs, in thousands of nodes."`
	Loss     float64 `default:"0.05" help:"Share of the edges that the lossy transformation drops."`
	Seed     uint64  `default:"1" help:"Seed for the graphs, the queries and the loss."`
	Out      string  `default:"bench-robustness" placeholder:"FOLDER" help:"Folder for the CSV file and the plots."`
}

func (r *Command) Run(ctx context.Context, c *console.Console) error {
	if r.Queries < 1 || !(r.Scale > 0 && r.Scale <= 1000) || !(r.Loss >= 0 && r.Loss <= 0.5) {
		return errors.New("--queries must be at least 1, --scale above 0 and at most 1000, and --loss from 0 to 0.5")
	}
	scenarios := Generate(r.Scale, r.Seed)
	if r.FourArea != "" {
		g, err := ReadFourArea(ctx, r.FourArea)
		if err != nil {
			return err
		}
		fourArea, err := FourArea(g)
		if err != nil {
			return err
		}
		scenarios = append([]Scenario{fourArea}, scenarios...)
	}
	results := Results{Loss: r.Loss}
	for _, scenario := range scenarios {
		c.Notef("Measuring %s: %s, %s\n", scenario.Name, console.Count(len(scenario.Graph.Nodes), "node"), console.Count(len(scenario.Graph.Edges), "edge"))
		rows, err := r.measure(ctx, c, scenario)
		if err != nil {
			return err
		}
		results.Rows = append(results.Rows, rows...)
	}
	write := results.WriteText
	if r.JSON {
		write = results.WriteJSON
	}
	if err := write(c.Out); err != nil {
		return err
	}
	files, err := results.Save(r.Out)
	if err == nil {
		c.Notef("Wrote %s\n", strings.Join(files, ", "))
	}
	return err
}

// measure stores a scenario's three graphs, ranks on each, and deletes them.
func (r *Command) measure(ctx context.Context, c *console.Console, s Scenario) ([]Row, error) {
	original := client.ScratchName("robustness")
	names := [...]string{Original: original, Transformed: original + "-transformed", Lossy: original + "-lossy"}
	for _, name := range names {
		defer r.Discard(ctx, c, client.GraphPath(name, ""))
	}
	if err := r.Upload(ctx, c, original, s.Graph.Send); err != nil {
		return nil, err
	}
	work := client.Analysis(original, "transform", api.TransformRequest{Into: names[Transformed], Rules: s.Rules, Keep: s.Keep, Inverse: s.Inverse})
	work.Async = true
	transformed, err := client.Call[api.TransformReply](ctx, c, r.Client, work)
	if err != nil {
		return nil, err
	}
	if transformed.Reason != "" {
		return nil, errors.New("the transformation is not invertible: " + transformed.Reason)
	}
	lossy, err := r.Download(ctx, transformed.Name)
	if err != nil {
		return nil, err
	}
	LoseEdges(lossy, r.Loss, r.Seed)
	if err := r.Upload(ctx, c, names[Lossy], lossy.Send); err != nil {
		return nil, err
	}
	translated, err := client.Call[api.TranslateReply](ctx, c, r.Client, client.Analysis(original, "translate", api.TranslateRequest{Pattern: s.Pattern, Inverse: s.Inverse}))
	if err != nil {
		return nil, err
	}
	return s.Measure(translated.Pattern, s.Queries(r.Queries, r.Seed), func(q Query) (ids []string, estimated bool, err error) {
		query := api.SimilarRequest{Node: api.ID(q.Node), Pattern: q.Pattern, Measure: string(q.Measure), Label: s.To, K: Depth, Seed: r.Seed}
		reply, err := client.Call[api.SimilarReply](ctx, c, r.Client, client.Analysis(names[q.Version], "similar", query))
		if err != nil {
			return nil, false, err
		}
		for _, result := range reply.Results {
			ids = append(ids, result.ID)
		}
		return ids, reply.ErrorBound > 0, nil
	})
}
