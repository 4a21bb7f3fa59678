package main

import (
	"context"

	"collider/api"
	"collider/internal/report"
)

type dsepCommand struct {
	client
	Graph       string   `arg:"" help:"Name of the graph."`
	X           []string `short:"x" required:"" placeholder:"NODE" help:"Nodes to ask about."`
	Y           []string `short:"y" placeholder:"NODE" help:"Nodes to test against them. Without any, all separated nodes are listed."`
	Z           []string `short:"z" placeholder:"NODE" help:"Nodes to condition on."`
	EdgeTypes   []string `placeholder:"TYPE" help:"Edge types that are causal arrows; by default all."`
	Materialize bool     `help:"Write the d-collision graph on a copy, and link to it in Neo4j Browser."`
}

func (d *dsepCommand) Run(ctx context.Context, c *console) error {
	question := api.DsepRequest{DsepQuestion: api.DsepQuestion{X: d.X, Y: d.Y, Z: d.Z}, Arrows: api.Arrows{EdgeTypes: d.EdgeTypes}, Materialize: d.Materialize}
	_, err := show(ctx, c, d.client, analysis(d.Graph, "dsep", question), func(reply *api.DsepReply) {
		switch {
		case reply.Separated == nil:
			c.printf("d-separated from %s given %s: %s\n", set(d.X), set(reply.Z), count(len(reply.SeparatedNodes), "node"))
			for _, id := range reply.SeparatedNodes {
				c.printf("  %s\n", report.Printable(id))
			}
		case *reply.Separated:
			c.printf("%s and %s are d-separated given %s.\n", set(d.X), set(d.Y), set(reply.Z))
		default:
			c.printf("%s and %s are d-connected given %s.\n", set(d.X), set(d.Y), set(reply.Z))
		}
		if reply.Run != "" {
			c.printf("Run %s holds the d-collision graph. See it in Neo4j Browser:\n%s\n", reply.Run, reply.BrowserURL)
		}
		c.report(reply.Report)
	})
	return err
}
