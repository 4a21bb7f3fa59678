package cli

import (
	"context"
	"slices"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/graph"
	"collider/service/causal"
)

type identifyCommand struct {
	causalFlags
	effectFlags
	Exclude []string `type:"nodes" placeholder:"NODE,..." help:"Nodes that the formula may not use."`
	LaTeX   bool     `name:"latex" help:"Print the formula in LaTeX."`
}

func (i *identifyCommand) Run(ctx context.Context, c *console.Console) error {
	query := api.IdentifyRequest{Ends: i.ends(), Exclude: i.Exclude, Arrows: i.arrows(), Freshness: i.freshness()}
	return client.Show(ctx, c, i.Client, client.AsyncAnalysis(i.Graph, "identify", query), func(reply *api.IdentifyReply) {
		verdict := "is identified"
		if !reply.Identifiable {
			verdict = "is not identifiable"
		}
		c.Printf("The total effect of %s on %s %s: %s.\n", c.Set(reply.Exposure), c.Set(reply.Outcome), verdict, console.Printable(reply.Reason))
		if i.LaTeX {
			reply.Formula = reply.LaTeX
		}
		printFormula(c, reply.Identification)
		if h := reply.Hedge; h != nil {
			c.Printf("The proof is a hedge: %s, and within it %s.\n", c.Set(h.Forest), c.Set(h.Subforest))
		}
	})
}

func printFormula(c *console.Console, found causal.Identification) {
	if found.Formula != "" {
		c.Printf("  %s\n", console.Printable(found.Formula))
	}
	if len(found.Free) > 0 {
		c.Printf("Any value of %s gives the same result.\n", c.Set(found.Free))
	}
}

// printOtherwise says whether an effect that has no adjustment set is identified in another way.
func printOtherwise(c *console.Console, found *causal.Identification) {
	switch {
	case found == nil:
	case !found.Identifiable:
		c.Printf("Nor is the effect identified in any other way: %s.\n", console.Printable(found.Reason))
	default:
		c.Printf("The effect is identified in another way: %s.\n", console.Printable(found.Reason))
		if printFormula(c, *found); found.Formula == "" {
			c.Printf("The formula is long; collider identify prints it.\n")
		}
	}
}

type pathsCommand struct {
	causalFlags
	X     []string        `short:"x" required:"" type:"nodes" placeholder:"NODE,..." help:"Nodes where the paths start."`
	Y     []string        `short:"y" required:"" type:"nodes" placeholder:"NODE,..." help:"Nodes where they end."`
	Z     []string        `short:"z" type:"nodes" placeholder:"NODE,..." help:"Nodes to condition on."`
	Kind  causal.PathKind `enum:"open,causal,biasing" default:"open" help:"open for all open paths, causal for those that carry the effect, or biasing for the others."`
	Limit int             `placeholder:"N" help:"Most paths to list."`
}

func (p *pathsCommand) Run(ctx context.Context, c *console.Console) error {
	query := api.PathsRequest{X: p.X, Y: p.Y, Z: p.Z, Kind: p.Kind, Limit: p.Limit, Arrows: p.arrows(), Freshness: p.freshness()}
	return client.Show(ctx, c, p.Client, client.AsyncAnalysis(p.Graph, "paths", query), func(reply *api.PathsReply) {
		noun, between := string(p.Kind)+" path", "from "+c.Set(p.X)+" to "+c.Set(p.Y)+" given "+c.Set(p.Z)
		switch paths := console.Count(len(reply.Paths.Paths), noun); {
		case reply.Truncated:
			c.Printf("The first %s %s; all of them use %s:\n", paths, between, console.Count(len(reply.Edges), "edge"))
		case len(reply.Paths.Paths) == 0:
			c.Printf("No %s leads %s.\n", noun, between)
		default:
			c.Printf("%s %s:\n", paths, between)
		}
		for _, path := range reply.Paths.Paths {
			c.Printf("  %-7s  %s\n", path.Kind, formatPath(c, &path.OpenPath))
			for _, collider := range path.Colliders {
				c.Printf("           the collider %s is opened by %s\n", c.Node(collider.Node), c.Node(collider.OpenedBy))
			}
		}
	})
}

type convertCommand struct {
	causalFlags
	To   causal.Form `required:"" enum:"cpdag,mag,pag,admg,moral,dag" help:"cpdag or pag for what data can tell; mag or admg to drop the latent nodes; moral; or dag for one member."`
	Into string      `placeholder:"NAME" help:"Store the result under this name, instead of listing its edges."`
}

func (v *convertCommand) Run(ctx context.Context, c *console.Console) error {
	query := api.ConvertRequest{To: v.To, Into: v.Into, Arrows: v.arrows(), Freshness: v.freshness()}
	return client.Show(ctx, c, v.Client, client.AsyncAnalysis(v.Graph, "convert", query), func(reply *api.ConvertReply) {
		if v.Into != "" {
			printStored(c, &api.StoredGraph{Graph: api.Graph{Name: v.Into, Class: reply.Class, Nodes: len(reply.Nodes), Edges: len(reply.Edges)}})
			return
		}
		c.Printf("%s as %s: %s\n", v.Graph, v.To, console.GraphSize(len(reply.Nodes), len(reply.Edges)))
		var marks []string
		for _, edge := range reply.Edges {
			c.Printf("  %s %s %s\n", c.Node(edge.From), edge.Mark, c.Node(edge.To))
			if !slices.Contains(marks, edge.Mark) {
				marks = append(marks, edge.Mark)
			}
		}
		for _, mark := range slices.Sorted(slices.Values(marks)) {
			if meaning := meaningOfMark[reply.Class][mark]; meaning != "" {
				c.Printf("a %s b: %s.\n", mark, meaning)
			}
		}
	})
}

var (
	ancestralMeanings = map[string]string{
		"->":  "a causes b, perhaps through other nodes, and they may share a hidden cause too",
		"<->": "neither causes the other; they share a hidden cause",
		"o->": "b does not cause a; a causes b, or they share a hidden cause, or both",
		"o-o": "either may cause the other, or they may share a hidden cause",
		"--":  "both affect the selection of the sample",
	}
	meaningOfMark = map[graph.Class]map[string]string{
		graph.DAG:        {"<->": "they share a hidden cause"},
		graph.PDAG:       {"--": "one causes the other, and the independencies do not tell which"},
		graph.MAG:        ancestralMeanings,
		graph.PAG:        ancestralMeanings,
		graph.Undirected: {"--": "they are dependent given all other nodes"},
	}
)
