package discovery

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"collider/api"
	"collider/internal/base/settings"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/study/output"
)

// miningPhases are the phases that are timed. Reading the graph is not among them,
// since only the first request pays for it.
var miningPhases = []string{"index", "communities", "patterns", "matches", "dependencies", "cover"}

func miningTime(reply *api.DiscoverReply) (ms float64) {
	for _, phase := range miningPhases {
		ms += reply.TimingsMS[phase]
	}
	return ms
}

// newTimedOutcome returns an outcome whose rows come from addTimed. The given columns
// come before the counts and the times.
func newTimedOutcome(name, title string, columns ...string) *outcome {
	return &outcome{
		name:    name,
		table:   console.NewTable(slices.Concat(columns, []string{"frequent", "skipped", "rules"}, miningPhases, []string{"total"})...),
		plot:    output.Plot{Title: title, XLabel: columns[0], YLabel: "ms", LogY: true},
		plotted: []string{"total", "matches", "dependencies", "patterns", "index", "cover"},
	}
}

func (o *outcome) addTimed(reply *api.DiscoverReply, cells ...any) {
	cells = append(cells, reply.FrequentPatterns, len(reply.Skipped), reply.Total)
	for _, phase := range miningPhases {
		cells = append(cells, reply.TimingsMS[phase])
	}
	o.table.Add(append(cells, miningTime(reply))...)
}

// fixedGraph is the graph of the experiments that do not vary it: the one of --on, or
// else the first that bySize generated.
func (rn *runner) fixedGraph() string { return cmp.Or(rn.Graph, rn.generated[0]) }

func (rn *runner) bySize(ctx context.Context) (*outcome, error) {
	o := newTimedOutcome("size", "Time by phase against the size of the graph", "nodes", "edges")
	for _, nodes := range rn.Sizes {
		name, generated, err := rn.generate(ctx, nodes, 0)
		if err != nil {
			return nil, err
		}
		reply, err := rn.discover(ctx, name, api.DiscoverRequest{}, rn.Repeats)
		if err != nil {
			return nil, err
		}
		o.addTimed(reply, len(generated.Nodes), len(generated.Edges))
	}
	return o, nil
}

func (rn *runner) bySupport(ctx context.Context) (*outcome, error) {
	o := newTimedOutcome("support", "Time by phase against the support", "min_support")
	return o, rn.sweep(ctx, o, rn.Supports, func(support int) api.DiscoverRequest { return api.DiscoverRequest{MinSupport: &support} })
}

func (rn *runner) byPatternSize(ctx context.Context) (*outcome, error) {
	o := newTimedOutcome("patterns", "Time by phase against the size of the patterns", "max_edges")
	return o, rn.sweep(ctx, o, []int{0, 1, 2, 3}, func(edges int) api.DiscoverRequest { return api.DiscoverRequest{MaxEdges: &edges} })
}

// sweep times discovery on the fixed graph for each value of one parameter.
func (rn *runner) sweep(ctx context.Context, o *outcome, values []int, requestWith func(int) api.DiscoverRequest) error {
	for _, value := range values {
		reply, err := rn.discover(ctx, rn.fixedGraph(), requestWith(value), rn.Repeats)
		if err != nil {
			return err
		}
		o.addTimed(reply, value)
	}
	return nil
}

// byResolution measures what mining within communities loses. Its first request, at
// resolution 0, mines the graph whole; a rule of that reply which another lacks is lost.
func (rn *runner) byResolution(ctx context.Context) (*outcome, error) {
	o := newTimedOutcome("communities", "Share of the patterns and rules that communities lose",
		"resolution", "parts", "patterns lost", "rules lost")
	o.plot.YLabel, o.plot.LogY = "share", false
	o.plotted = []string{"patterns lost", "rules lost"}
	var whole *api.DiscoverReply
	for _, resolution := range append([]float64{0}, rn.Resolutions...) {
		reply, err := rn.discover(ctx, rn.fixedGraph(), api.DiscoverRequest{MiningScope: api.MiningScope{Resolution: &resolution}}, rn.Repeats)
		if err != nil {
			return nil, err
		}
		whole = cmp.Or(whole, reply)
		lost := slices.DeleteFunc(slices.Clone(whole.Rules), func(wanted api.DiscoveredRule) bool {
			return slices.ContainsFunc(reply.Rules, func(r api.DiscoveredRule) bool { return withoutName(r) == withoutName(wanted) })
		})
		o.addTimed(reply, fmt.Sprint(resolution), reply.Communities,
			shareOf(whole.FrequentPatterns-reply.FrequentPatterns, whole.FrequentPatterns), shareOf(len(lost), whole.Total))
	}
	return o, nil
}

// withoutName returns a rule's text without its first line. That line has the rule's
// name, which may differ between two replies.
func withoutName(r api.DiscoveredRule) string {
	_, rest, _ := strings.Cut(r.Text, "\n")
	return rest
}

// shareOf returns part/whole as a cell, which is empty if whole is 0.
func shareOf(part, whole int) any {
	if whole == 0 {
		return nil
	}
	return float64(part) / float64(whole)
}

// byErrorRate mines a graph with injected errors, validates the rules that have
// exceptions, and compares the nodes that they point to with those that are wrong.
func (rn *runner) byErrorRate(ctx context.Context) (*outcome, error) {
	o := &outcome{
		name:    "errors",
		table:   console.NewTable("error rate", "wrong nodes", "rules with exceptions", "suspects", "precision", "recall"),
		plot:    output.Plot{Title: "Finding injected errors", XLabel: "error rate", YLabel: "share"},
		plotted: []string{"precision", "recall"},
	}
	for _, rate := range rn.ErrorRates {
		name, generated, err := rn.generate(ctx, rn.Sizes[0], rate)
		if err != nil {
			return nil, err
		}
		reply, err := rn.discover(ctx, name, api.DiscoverRequest{MinConfidence: &rn.MinConfidence}, 1)
		if err != nil {
			return nil, err
		}
		broken := slices.DeleteFunc(reply.Rules, func(r api.DiscoveredRule) bool { return r.Exceptions == 0 })
		suspects, err := rn.suspects(ctx, name, broken, labelSizesOf(generated.Nodes))
		if err != nil {
			return nil, err
		}
		correct := len(slices.DeleteFunc(slices.Clone(suspects), func(id string) bool { return !generated.Wrong[id] }))
		o.table.Add(fmt.Sprint(rate), len(generated.Wrong), len(broken), len(suspects),
			shareOf(correct, len(suspects)), shareOf(correct, len(generated.Wrong)))
	}
	return o, nil
}

// suspects validates some rules, and returns the nodes that their violations are blamed on.
func (rn *runner) suspects(ctx context.Context, name string, ruleSet []api.DiscoveredRule, labelSize map[string]int) ([]string, error) {
	var blamed []string
	for _, found := range ruleSet {
		request := client.AsyncAnalysis(name, "validate", api.ValidateRequest{Rules: found.Text, Limit: new(int(found.Exceptions))})
		reply, err := client.Call[api.ValidateReply](ctx, rn.console, rn.Client, request)
		if err != nil {
			return nil, err
		}
		parsed, err := rules.Parse(found.Text, settings.Defaults[rules.Limits]())
		if err != nil {
			return nil, err
		}
		blamed = append(blamed, blame(parsed[0].Target.Where[0], reply.Rules[0].Examples, labelSize)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(blamed))), nil
}

// blame picks one of the two nodes in each violation of an equality: the one that
// violates it in the larger share of its own matches. The matches of a node are not
// known, so they are taken to be spread evenly over the nodes of its label. The share
// is then proportional to the node's violations times the size of its label.
func blame(conclusion rules.Constraint, violations []map[string]string, labelSize map[string]int) (ids []string) {
	left, right := conclusion.Left.Var, cmp.Or(conclusion.Right.Var, conclusion.Left.Var)
	share := map[string]int{}
	for _, match := range violations {
		share[match[left]] += labelSize[match[left]]
		share[match[right]] += labelSize[match[right]]
	}
	for _, match := range violations {
		if share[match[left]] >= share[match[right]] {
			ids = append(ids, match[left])
		} else {
			ids = append(ids, match[right])
		}
	}
	return ids
}

// labelSizesOf returns, by node id, the number of nodes with that node's label.
func labelSizesOf(nodes []graph.Node) map[string]int {
	byLabel, byID := map[string]int{}, map[string]int{}
	for _, node := range nodes {
		byLabel[node.Labels[0]]++
	}
	for _, node := range nodes {
		byID[node.ID] = byLabel[node.Labels[0]]
	}
	return byID
}
