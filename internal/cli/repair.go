package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/dustin/go-humanize/english"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/service/rules"
)

type repairCommand struct {
	client.Client
	Graph     string   `arg:"" help:"Name of the graph."`
	Rules     ruleFile `arg:"" help:"File of rules, or - for standard input."`
	DryRun    bool     `help:"Show what would be added, and change nothing."`
	MaxRounds int      `default:"50" help:"Most passes over the rules that may add something."`
	Limit     int      `default:"10" help:"Most changes, and most unrepairable violations, listed for each rule."`
}

func (p *repairCommand) Run(ctx context.Context, c *console.Console) error {
	text, err := p.Rules.read(ctx, c)
	if err != nil {
		return err
	}
	r := client.Analysis(p.Graph, "repair", api.RepairRequest{Rules: text, DryRun: p.DryRun, MaxRounds: &p.MaxRounds, Limit: &p.Limit})
	r.Long = true
	reply, err := client.Show(ctx, c, p.Client, r, func(reply *api.RepairReply) {
		if reply.Converged {
			printRepair(c, reply.RepairReport)
		}
		for _, entry := range reply.Rules {
			warnOfRule(c, entry.Name, entry.Warnings)
		}
		c.Report(reply.Report)
	})
	if err == nil && !reply.Converged {
		return errors.New("the repair did not come to an end, so the graph is unchanged: " + console.Printable(reply.Reason))
	}
	return p.Rules.locate(err)
}

func printRepair(c *console.Console, r rules.RepairReport) {
	unrepairable := 0
	for _, entry := range r.Rules {
		printRepairedRule(c, r, entry)
		unrepairable += entry.Unrepairable
	}
	added := spellCounts(r.CreatedNodes, r.CreatedEdges, r.FilledProperties, r.AddedLabels)
	switch {
	case r.Rounds == 0:
		c.Printf("Nothing to add.")
	case r.DryRun:
		c.Printf("A repair would add %s.", added)
	default:
		c.Printf("Added %s.", added)
	}
	if unrepairable > 0 {
		c.Printf(" %s cannot be repaired.", console.Count(unrepairable, "violation"))
	}
	if c.Printf("\n"); r.Run != nil && r.Rounds > 0 {
		c.Printf("To take it back: collider undo %s\n", *r.Run)
	}
}

func printRepairedRule(c *console.Console, r rules.RepairReport, entry rules.RepairedRule) {
	rest := entry.Changes + entry.Unrepairable
	if rest == 0 {
		return
	}
	c.Printf("%s:\n", console.Printable(entry.Name))
	for _, change := range r.Changes {
		if change.Rule == entry.Name {
			c.Printf("  + %s\n", spellChange(change))
			rest--
		}
	}
	for _, failure := range r.Unrepairable {
		if failure.Rule == entry.Name {
			c.Printf("  ! %s: %s\n", spellMatch(entry.Source, failure.Match), console.Printable(failure.Reason))
			rest--
		}
	}
	if rest > 0 {
		printRest(c, int64(rest))
	}
}

func spellChange(change rules.RepairChange) string {
	element := "(" + strings.Join(append([]string{change.Node}, change.Labels...), ":") + ")"
	if edge := change.Edge; edge != nil {
		element = fmt.Sprintf("(%s)-[:%s]->(%s)", edge.From, edge.Type, edge.To)
	}
	return strings.TrimSpace(change.Kind + " " + console.Printable(element) + " " + spellValues(change.Properties))
}

// spellCounts spells "1 node and 3 edges".
func spellCounts(nodes, edges, properties, labels int) string {
	var parts []string
	for i, n := range []int{nodes, edges, properties, labels} {
		if n > 0 {
			parts = append(parts, console.Count(n, []string{"node", "edge", "property", "label"}[i]))
		}
	}
	return cmp.Or(english.WordSeries(parts, "and"), "nothing")
}

type undoCommand struct {
	client.Client
	ID string `arg:"" name:"run" help:"The run of the repair."`
}

func (u *undoCommand) Run(ctx context.Context, c *console.Console) error {
	r := client.Request{Method: http.MethodPost, Path: "/v1/runs/" + url.PathEscape(u.ID) + "/undo", Long: true}
	_, err := client.Show(ctx, c, u.Client, r, func(reply *api.UndoReply) {
		c.Printf("Removed %s from %s.\n", spellCounts(reply.DeletedNodes, reply.DeletedEdges, reply.RemovedProperties, reply.RemovedLabels), reply.Graph)
		c.Report(reply.Report)
	})
	return err
}
