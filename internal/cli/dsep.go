package cli

import (
	"context"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/service/causal"
)

// causalFlags are the flags that all causal queries share.
type causalFlags struct {
	client.Client
	Graph     string   `arg:"" help:"Name of the graph."`
	EdgeTypes []string `placeholder:"TYPE" help:"Edge types that are causal arrows; by default all."`
	freshnessFlags
}

func (f causalFlags) arrows() api.Arrows { return api.Arrows{EdgeTypes: f.EdgeTypes} }

type dsepCommand struct {
	causalFlags
	X           []string      `short:"x" required:"" type:"nodes" placeholder:"NODE,..." help:"Nodes to ask about, by id or caption."`
	Y           []string      `short:"y" type:"nodes" placeholder:"NODE,..." help:"Nodes to test against them. Without any, all separated nodes are listed."`
	Z           []string      `short:"z" type:"nodes" placeholder:"NODE,..." help:"Nodes to condition on."`
	Explain     bool          `help:"Show an open path, and why it is open."`
	Engine      causal.Engine `help:"What searches the graph: cypher (the default), in Neo4j, or memory, on a copy in the server."`
	Materialize bool          `help:"Write the d-collision graph on a copy, and link to it in Neo4j Browser."`
}

func (d *dsepCommand) Run(ctx context.Context, c *console.Console) error {
	request := client.Analysis(d.Graph, "dsep", api.DsepRequest{
		DsepQuestion: api.DsepQuestion{X: d.X, Y: d.Y, Z: d.Z}, Arrows: d.arrows(),
		Engine: d.Engine, Explain: d.Explain, Materialize: d.Materialize, Freshness: d.freshness(),
	})
	request.Async = d.Materialize
	return client.Show(ctx, c, d.Client, request, func(reply *api.DsepReply) {
		switch {
		case reply.Separated == nil:
			c.Printf("d-separated from %s given %s: %s\n", c.Set(d.X), c.Set(reply.Z), console.Count(len(reply.SeparatedNodes), "node"))
			for _, id := range reply.SeparatedNodes {
				c.Printf("  %s\n", c.Node(id))
			}
		case *reply.Separated:
			c.Printf("%s and %s are d-separated given %s.\n", c.Set(d.X), c.Set(d.Y), c.Set(reply.Z))
		default:
			c.Printf("%s and %s are d-connected given %s.\n", c.Set(d.X), c.Set(d.Y), c.Set(reply.Z))
		}
		printOpenPath(c, reply.OpenPath)
		if reply.Run != "" {
			c.Printf("Run %s holds the d-collision graph. See it in Neo4j Browser:\n%s\n", reply.Run, reply.BrowserURL)
		}
	})
}

func printOpenPath(c *console.Console, path *causal.OpenPath) {
	if path != nil {
		c.Printf("  %s\nThis path is open: %s.\n", formatPath(c, path), console.Printable(path.Reason))
	}
}

// formatPath returns the text of a path, with captions.
func formatPath(c *console.Console, path *causal.OpenPath) string {
	text := c.Node(path.Nodes[0])
	for i, edge := range path.Edges {
		text += " " + edge + " " + c.Node(path.Nodes[i+1])
	}
	return text
}

// printReason prints why a set fails or none exists. The reason has only ids, so its path follows if that has captions.
func printReason(c *console.Console, reason string, path *causal.OpenPath) {
	c.Printf("Reason: %s.\n", console.Printable(reason))
	if path != nil && formatPath(c, path) != path.Text {
		c.Printf("  %s\n", formatPath(c, path))
	}
}
