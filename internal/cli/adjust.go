package cli

import (
	"context"
	"fmt"

	"collider/api"
	"collider/internal/causal"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// effectFlags name the exposure and the outcome of a causal effect.
type effectFlags struct {
	Exposure []string `short:"x" type:"nodes" placeholder:"NODE,..." help:"The causes; by default the nodes that the graph marks as exposure."`
	Outcome  []string `short:"y" type:"nodes" placeholder:"NODE,..." help:"What they affect; by default the nodes that the graph marks as outcome."`
}

func (f effectFlags) ends() api.Ends { return api.Ends{Exposure: f.Exposure, Outcome: f.Outcome} }

// formatEffect returns the phrase "for the total effect of {x} on {y}".
func formatEffect(c *console.Console, study api.Study) string {
	return fmt.Sprintf("for the %s effect of %s on %s", study.Effect, c.Set(study.Exposure), c.Set(study.Outcome))
}

type adjustCommand struct {
	causalFlags
	effectFlags
	Effect causal.Effect `enum:"total,direct" default:"total" help:"The effect to identify: total or direct."`
	Kind   causal.Kind   `help:"all (the default) for all minimal sets, smallest for one with the fewest nodes, canonical for every ancestor that a set may hold, or optimal for the most precise estimate."`
	setFlags
	IgnoreAdjusted bool `help:"Do not force the nodes that the graph marks as adjusted into every set."`
}

func (a *adjustCommand) Run(ctx context.Context, c *console.Console) error {
	if a.checksOneSet() {
		return a.check(ctx, c)
	}
	query := api.AdjustmentRequest{
		Ends: a.ends(), Effect: a.Effect, Kind: a.Kind, Exclude: a.Exclude, Limit: a.Limit, Arrows: a.arrows(), Freshness: a.freshness(),
	}
	if a.IgnoreAdjusted || len(a.Include) > 0 {
		// Any list, even an empty one, takes the place of the nodes that the graph marks.
		query.Include = append(api.IDs{}, a.Include...)
	}
	return client.Show(ctx, c, a.Client, client.Analysis(a.Graph, "adjustment-sets", query), func(reply *api.AdjustmentReply) {
		printSets(c, "adjustment set", formatEffect(c, reply.Study), reply.NodeSets)
		if reply.Guarantee != "" {
			c.Printf("What is sure: %s.\n", reply.Guarantee)
		}
		printOtherwise(c, reply.Identification)
	})
}

func (a *adjustCommand) check(ctx context.Context, c *console.Console) error {
	if err := a.refuseSearchFlags(a.Kind); err != nil {
		return err
	}
	query := api.AdjustmentCheckRequest{Ends: a.ends(), Effect: a.Effect, Z: a.Z, Arrows: a.arrows(), Freshness: a.freshness()}
	return client.Show(ctx, c, a.Client, client.Analysis(a.Graph, "adjustment-sets/check", query), func(reply *api.AdjustmentCheckReply) {
		set, effect := c.Set(a.Z), formatEffect(c, reply.Study)
		if reply.Valid {
			c.Printf("%s is a valid adjustment set %s.\n", set, effect)
		} else {
			c.Printf("%s is not a valid adjustment set %s.\n", set, effect)
			printReason(c, reply.Reason, reply.OpenPath)
		}
	})
}

type instrumentsCommand struct {
	causalFlags
	effectFlags
	Exclude []string `type:"nodes" placeholder:"NODE,..." help:"Nodes that may be no instrument, and in no instrument's set."`
	Limit   int      `placeholder:"N" help:"Most instruments to list."`
}

func (i *instrumentsCommand) Run(ctx context.Context, c *console.Console) error {
	query := api.InstrumentsRequest{Ends: i.ends(), Exclude: i.Exclude, Limit: i.Limit, Arrows: i.arrows(), Freshness: i.freshness()}
	return client.Show(ctx, c, i.Client, client.AsyncAnalysis(i.Graph, "instruments", query), func(reply *api.InstrumentsReply) {
		if len(reply.Instruments) == 0 {
			c.Printf("No instrument was found %s.\n", formatEffect(c, reply.Study))
		} else {
			c.Printf("%s %s:\n", console.Count(len(reply.Instruments), "instrument"), formatEffect(c, reply.Study))
		}
		for _, instrument := range reply.Instruments {
			c.Printf("  %s%s\n", c.Node(instrument.Node), formatGiven(c, ", given ", instrument.Z))
		}
		noteTruncated(c, reply.Truncated)
	})
}
