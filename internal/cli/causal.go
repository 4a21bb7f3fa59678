package cli

import (
	"context"
	"errors"
	"fmt"

	"collider/api"
	"collider/internal/causal"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

type causalCommands struct {
	Dsep           dsepCommand           `cmd:"" help:"Test d-separation, or list what is separated."`
	Separate       separateCommand       `cmd:"" help:"Find sets that d-separate two sets of nodes, or check one."`
	Adjust         adjustCommand         `cmd:"" help:"Find what to adjust for, or check a set."`
	Independencies independenciesCommand `cmd:"" help:"List the independencies that a graph implies."`
	Instruments    instrumentsCommand    `cmd:"" help:"Find instruments for an exposure and an outcome."`
	Blanket        blanketCommand        `cmd:"" help:"Find a node's Markov blanket."`
	Generate       generateCommand       `cmd:"" help:"Write a random DAG."`
}

// setFlags are the flags of the commands that find sets of nodes, or check one.
type setFlags struct {
	Include []string `placeholder:"NODE" help:"Nodes that every set must hold."`
	Exclude []string `placeholder:"NODE" help:"Nodes that no set may hold."`
	Limit   int      `placeholder:"N" help:"Most sets to list."`
	Z       []string `short:"z" placeholder:"NODE" help:"Check this set, instead of finding one."`
	Check   bool     `help:"Check the set of -z, even if it is empty."`
}

// checks reports whether a set is to be checked, and refuses the flags of a search then.
func (f setFlags) checks(kind causal.Kind) (bool, error) {
	checks := f.Check || len(f.Z) > 0
	if checks && (kind != "" || f.Limit != 0 || len(f.Include)+len(f.Exclude) > 0) {
		return false, errors.New("-z checks one set, so it does not go with --kind, --include, --exclude or --limit")
	}
	return checks, nil
}

// printSets prints each set on a line of its own, after a heading.
func printSets(c *console.Console, noun, of string, found api.NodeSets) {
	switch {
	case !found.Exists:
		c.Printf("No %s exists %s.\nReason: %s.\n", noun, of, console.Printable(found.Reason))
		return
	case found.Truncated:
		c.Printf("The first %s %s:\n", console.Count(len(found.Sets), noun), of)
	default:
		c.Printf("%s %s:\n", console.Count(len(found.Sets), noun), of)
	}
	for _, nodes := range found.Sets {
		if len(nodes) == 0 {
			c.Printf("  {}, the empty set\n")
		} else {
			c.Printf("  %s\n", console.Set(nodes))
		}
	}
}

type separateCommand struct {
	causalGraph
	X    []string    `short:"x" required:"" placeholder:"NODE" help:"Nodes on one side."`
	Y    []string    `short:"y" required:"" placeholder:"NODE" help:"Nodes on the other side."`
	Kind causal.Kind `help:"minimal (the default) for one minimal set, smallest for one with the fewest nodes, or all minimal ones."`
	setFlags
}

func (s *separateCommand) Run(ctx context.Context, c *console.Console) error {
	checks, err := s.checks(s.Kind)
	if err != nil {
		return err
	}
	if checks {
		return s.check(ctx, c)
	}
	query := api.SeparatorsRequest{X: s.X, Y: s.Y, Kind: s.Kind, Include: s.Include, Exclude: s.Exclude, Limit: s.Limit, Arrows: s.arrows()}
	_, err = client.Show(ctx, c, s.Client, client.Analysis(s.Graph, "separators", query), func(reply *api.SeparatorsReply) {
		printSets(c, "separator", fmt.Sprintf("for %s and %s", console.Set(s.X), console.Set(s.Y)), reply.NodeSets)
		c.Report(reply.Report)
	})
	return err
}

func (s *separateCommand) check(ctx context.Context, c *console.Console) error {
	query := api.SeparatorCheckRequest{X: s.X, Y: s.Y, Z: s.Z, Arrows: s.arrows()}
	_, err := client.Show(ctx, c, s.Client, client.Analysis(s.Graph, "separators/check", query), func(reply *api.SeparatorCheckReply) {
		switch {
		case reply.Minimal:
			c.Printf("%s separates %s from %s, and is minimal.\n", console.Set(s.Z), console.Set(s.X), console.Set(s.Y))
		case reply.Separates:
			c.Printf("%s separates %s from %s, and would without %s.\n", console.Set(s.Z), console.Set(s.X), console.Set(s.Y), console.Set(reply.Redundant))
		default:
			c.Printf("%s does not separate %s from %s.\n", console.Set(s.Z), console.Set(s.X), console.Set(s.Y))
		}
		printOpenPath(c, reply.OpenPath)
		c.Report(reply.Report)
	})
	return err
}

type independenciesCommand struct {
	causalGraph
	Kind  string `enum:"pairs,basis" default:"pairs" help:"pairs for every minimal separator of each pair of nodes, or basis for the local Markov basis."`
	Limit int    `placeholder:"N" help:"Most independencies to list."`
}

func (i *independenciesCommand) Run(ctx context.Context, c *console.Console) error {
	query := client.Analysis(i.Graph, "independencies", api.IndependenciesRequest{Kind: i.Kind, Limit: i.Limit, Arrows: i.arrows()})
	query.Long = true
	_, err := client.Show(ctx, c, i.Client, query, func(reply *api.IndependenciesReply) {
		if len(reply.Independencies) == 0 {
			c.Printf("The graph implies no independency among its observed nodes.\n")
		}
		for _, item := range reply.Independencies {
			c.Printf("%s _||_ %s%s\n", bare(item.X), bare(item.Y), given(" | ", item.Z))
		}
		noteMore(c, reply.Truncated)
		c.Report(reply.Report)
	})
	return err
}

func noteMore(c *console.Console, truncated bool) {
	if truncated {
		c.Notef("There are more: the list was cut at its limit.\n")
	}
}

// bare is set without its braces.
func bare(ids []string) string {
	braced := console.Set(ids)
	return braced[1 : len(braced)-1]
}

// given spells a conditioning set after its introduction, and an empty one as nothing.
func given(introduction string, ids []string) string {
	if len(ids) == 0 {
		return ""
	}
	return introduction + bare(ids)
}

type blanketCommand struct {
	causalGraph
	Node string `arg:"" help:"Id of the node."`
}

func (b *blanketCommand) Run(ctx context.Context, c *console.Console) error {
	query := api.MarkovBlanketRequest{Node: api.ID(b.Node), Arrows: b.arrows()}
	_, err := client.Show(ctx, c, b.Client, client.Analysis(b.Graph, "markov-blanket", query), func(reply *api.MarkovBlanketReply) {
		c.Printf("Markov blanket of %s: %s\n", console.Printable(b.Node), console.Set(reply.Nodes))
		c.Report(reply.Report)
	})
	return err
}
