package cli

import (
	"context"
	"fmt"

	"collider/api"
	"collider/internal/causal"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// studyFlags name a cause and its effect.
type studyFlags struct {
	Exposure []string `short:"x" placeholder:"NODE" help:"The causes; by default the nodes that the graph marks as exposure."`
	Outcome  []string `short:"y" placeholder:"NODE" help:"What they affect; by default the nodes that the graph marks as outcome."`
}

func (f studyFlags) ends() api.Ends { return api.Ends{Exposure: f.Exposure, Outcome: f.Outcome} }

func forEffect(study api.Study) string {
	return fmt.Sprintf("for the %s effect of %s on %s", study.Effect, console.Set(study.Exposure), console.Set(study.Outcome))
}

type adjustCommand struct {
	causalGraph
	studyFlags
	Effect causal.Effect `enum:"total,direct" default:"total" help:"The effect to identify: total or direct."`
	Kind   causal.Kind   `help:"all (the default) for all minimal sets, smallest for one with the fewest nodes, or canonical for every ancestor that a set may hold."`
	setFlags
	IgnoreAdjusted bool `help:"Do not force the nodes that the graph marks as adjusted into every set."`
}

func (a *adjustCommand) Run(ctx context.Context, c *console.Console) error {
	checks, err := a.checks(a.Kind)
	if err != nil {
		return err
	}
	if checks {
		return a.check(ctx, c)
	}
	query := api.AdjustmentRequest{Ends: a.ends(), Effect: a.Effect, Kind: a.Kind, Exclude: a.Exclude, Limit: a.Limit, Arrows: a.arrows()}
	if a.IgnoreAdjusted || len(a.Include) > 0 {
		query.Include = append(api.IDs{}, a.Include...)
	}
	_, err = client.Show(ctx, c, a.Client, client.Analysis(a.Graph, "adjustment-sets", query), func(reply *api.AdjustmentReply) {
		printSets(c, "adjustment set", forEffect(reply.Study), reply.NodeSets)
		c.Report(reply.Report)
	})
	return err
}

func (a *adjustCommand) check(ctx context.Context, c *console.Console) error {
	query := api.AdjustmentCheckRequest{Ends: a.ends(), Effect: a.Effect, Z: a.Z, Arrows: a.arrows()}
	_, err := client.Show(ctx, c, a.Client, client.Analysis(a.Graph, "adjustment-sets/check", query), func(reply *api.AdjustmentCheckReply) {
		if reply.Valid {
			c.Printf("%s is a valid adjustment set %s.\n", console.Set(a.Z), forEffect(reply.Study))
		} else {
			c.Printf("%s is not a valid adjustment set %s.\nReason: %s.\n", console.Set(a.Z), forEffect(reply.Study), console.Printable(reply.Reason))
		}
		c.Report(reply.Report)
	})
	return err
}

type instrumentsCommand struct {
	causalGraph
	studyFlags
	Limit int `placeholder:"N" help:"Most instruments to list."`
}

func (i *instrumentsCommand) Run(ctx context.Context, c *console.Console) error {
	query := client.Analysis(i.Graph, "instruments", api.InstrumentsRequest{Ends: i.ends(), Limit: i.Limit, Arrows: i.arrows()})
	query.Long = true
	_, err := client.Show(ctx, c, i.Client, query, func(reply *api.InstrumentsReply) {
		if len(reply.Instruments) == 0 {
			c.Printf("No instrument was found %s.\n", forEffect(reply.Study))
		} else {
			c.Printf("%s %s:\n", console.Count(len(reply.Instruments), "instrument"), forEffect(reply.Study))
		}
		for _, instrument := range reply.Instruments {
			c.Printf("  %s%s\n", console.Printable(instrument.Node), given(", given ", instrument.Z))
		}
		noteMore(c, reply.Truncated)
		c.Report(reply.Report)
	})
	return err
}
