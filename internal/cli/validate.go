package cli

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/service/rules"
)

type ruleCommands struct {
	Validate validateCommand `cmd:"" help:"Check a graph against rules; exit with 1 if it breaks any."`
	Repair   repairCommand   `cmd:"" help:"Add to a graph what its rules require."`
	Undo     undoCommand     `cmd:"" help:"Take back a repair."`
}

type validateCommand struct {
	client.Client
	Graph   string   `arg:"" help:"Name of the graph."`
	Rules   ruleFile `arg:"" help:"File of rules, or - for standard input."`
	Limit   int      `default:"10" help:"Most examples for each rule."`
	Nodes   []string `placeholder:"NODE" help:"Check only the matches that have one of these nodes."`
	Explain bool     `help:"Print, for each broken rule, a query that draws its violations in Neo4j Browser."`
}

func (v *validateCommand) Run(ctx context.Context, c *console.Console) error {
	text, err := v.Rules.read(ctx, c)
	if err != nil {
		return err
	}
	r := client.Analysis(v.Graph, "validate", api.ValidateRequest{Rules: text, Limit: &v.Limit, Nodes: v.Nodes, Explain: v.Explain})
	r.Long = v.Nodes == nil
	reply, err := client.Show(ctx, c, v.Client, r, func(reply *api.ValidateReply) {
		for _, verdict := range reply.Rules {
			printVerdict(c, verdict)
		}
		for _, verdict := range reply.Rules {
			warnOfRule(c, verdict.Name, verdict.Warnings)
		}
		c.Report(reply.Report)
	})
	if err == nil && !reply.Satisfied {
		return errViolations
	}
	return v.Rules.locate(err)
}

func printVerdict(c *console.Console, v api.RuleVerdict) {
	switch name := console.Printable(v.Name); {
	case v.Matches == 0:
		c.Printf("%s: no matches\n", name)
	case v.Violations == 0:
		c.Printf("%s: holds for %s\n", name, console.Count(v.Matches, "match"))
	default:
		c.Printf("%s: %s in %s\n", name, console.Count(v.Violations, "violation"), console.Count(v.Matches, "match"))
	}
	for i, example := range v.Examples {
		c.Printf("  %s\n", strings.TrimSpace(spellMatch(v.Source, example)+"  "+spellValues(v.ExampleValues[i])))
	}
	if v.Truncated && len(v.Examples) > 0 {
		printRest(c, v.Violations-int64(len(v.Examples)))
	}
	if v.Cypher != "" && v.Violations > 0 {
		for line := range strings.SplitSeq("\n"+v.Cypher, "\n") {
			c.Printf("%s\n", strings.TrimRight("    "+console.Printable(line), " "))
		}
		c.Printf("\n  See them in Neo4j Browser: %s\n\n", v.BrowserURL)
	}
}

func printRest(c *console.Console, rest int64) {
	c.Printf("  and %s more; see --limit\n", humanize.Comma(rest))
}

func warnOfRule(c *console.Console, name string, warnings []string) {
	for _, warning := range warnings {
		c.Notef("Warning: %s: %s\n", console.Printable(name), console.Printable(warning))
	}
}

// spellMatch spells "a=a1 p=keeper", in the order of the pattern.
func spellMatch(source rules.PatternOutline, ids map[string]string) string {
	var parts []string
	for _, node := range source.Nodes {
		parts = append(parts, console.Printable(node.Variable)+"="+console.Printable(ids[node.Variable]))
	}
	return strings.Join(parts, " ")
}

// spellValues spells `{name: "human"}`, or nothing for no values.
func spellValues(values map[string]any) string {
	if len(values) == 0 {
		return ""
	}
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if values[name] == nil || encoder.Encode(values[name]) != nil {
			text.WriteString("missing")
		}
		parts = append(parts, console.Printable(name)+": "+console.Printable(strings.TrimSpace(text.String())))
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
