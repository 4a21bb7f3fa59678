package discovery

import (
	"cmp"
	"context"
	"fmt"
	"maps"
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

// miningPhases leaves out the reading of the graph, which only a first request pays for.
var miningPhases = []string{"index", "communities", "patterns", "matches", "dependencies", "cover"}

func miningTime(reply *api.DiscoverReply) (ms float64) {
	for _, phase := range miningPhases {
		ms += reply.TimingsMS[phase]
	}
	return ms
}

// timed starts a finding whose rows come from addTimed, with these columns first.
func timed(title string, columns ...string) *finding {
	return &finding{
		table:   console.NewTable(slices.Concat(columns, []string{"frequent", "skipped", "rules"}, miningPhases, []string{"total"})...),
		plot:    output.Plot{Title: title, XLabel: columns[0], YLabel: "ms", LogY: true},
		plotted: []string{"total", "matches", "dependencies", "patterns", "index", "cover"},
	}
}

func (f *finding) addTimed(reply *api.DiscoverReply, cells ...any) {
	cells = append(cells, reply.FrequentPatterns, len(reply.Skipped), reply.Total)
	for _, phase := range miningPhases {
		cells = append(cells, reply.TimingsMS[phase])
	}
	f.table.Add(append(cells, miningTime(reply))...)
}

// subject is the graph of the experiments that keep it fixed; bySize has generated one.
func (s *Command) subject() string { return cmp.Or(s.Graph, s.generated[0]) }

func (s *Command) bySize(ctx context.Context) (*finding, error) {
	f := timed("Time by phase against the size of the graph", "nodes", "edges")
	for _, nodes := range s.Sizes {
		name, generated, err := s.generate(ctx, nodes, 0)
		if err != nil {
			return nil, err
		}
		reply, err := s.discover(ctx, name, api.DiscoverRequest{}, s.Repeats)
		if err != nil {
			return nil, err
		}
		f.addTimed(reply, len(generated.Nodes), len(generated.Edges))
	}
	return f, nil
}

func (s *Command) bySupport(ctx context.Context) (*finding, error) {
	f := timed("Time by phase against the support", "min_support")
	for _, support := range s.Supports {
		reply, err := s.discover(ctx, s.subject(), api.DiscoverRequest{MinSupport: &support}, s.Repeats)
		if err != nil {
			return nil, err
		}
		f.addTimed(reply, support)
	}
	return f, nil
}

func (s *Command) byPatternSize(ctx context.Context) (*finding, error) {
	f := timed("Time by phase against the size of the patterns", "max_edges")
	for edges := range 4 {
		reply, err := s.discover(ctx, s.subject(), api.DiscoverRequest{MaxEdges: &edges}, s.Repeats)
		if err != nil {
			return nil, err
		}
		f.addTimed(reply, edges)
	}
	return f, nil
}

// byResolution counts as lost each rule of the whole graph that a partition does not give.
func (s *Command) byResolution(ctx context.Context) (*finding, error) {
	f := timed("Share of the patterns and rules that communities lose", "resolution", "parts", "patterns lost", "rules lost")
	f.plot.YLabel, f.plot.LogY, f.plotted = "share", false, []string{"patterns lost", "rules lost"}
	var whole *api.DiscoverReply
	for _, resolution := range append([]float64{0}, s.Resolutions...) {
		reply, err := s.discover(ctx, s.subject(), api.DiscoverRequest{MiningScope: api.MiningScope{Resolution: &resolution}}, s.Repeats)
		if err != nil {
			return nil, err
		}
		whole = cmp.Or(whole, reply)
		lost := slices.DeleteFunc(slices.Clone(whole.Rules), func(wanted api.DiscoveredRule) bool {
			return slices.ContainsFunc(reply.Rules, func(r api.DiscoveredRule) bool { return withoutName(r) == withoutName(wanted) })
		})
		f.addTimed(reply, fmt.Sprint(resolution), reply.Communities,
			shareOf(whole.FrequentPatterns-reply.FrequentPatterns, whole.FrequentPatterns), shareOf(len(lost), whole.Total))
	}
	return f, nil
}

func withoutName(r api.DiscoveredRule) string {
	_, rest, _ := strings.Cut(r.Text, "\n")
	return rest
}

// shareOf is an empty cell where there is no whole.
func shareOf(part, whole int) any {
	if whole == 0 {
		return nil
	}
	return float64(part) / float64(whole)
}

// byErrorRate mines a spoiled graph, validates the rules that have exceptions, and
// compares the nodes that those blame with the ones that were spoiled.
func (s *Command) byErrorRate(ctx context.Context) (*finding, error) {
	f := &finding{
		table:   console.NewTable("error rate", "wrong nodes", "rules with exceptions", "suspects", "precision", "recall"),
		plot:    output.Plot{Title: "Finding injected errors", XLabel: "error rate", YLabel: "share"},
		plotted: []string{"precision", "recall"},
	}
	for _, rate := range s.ErrorRates {
		name, generated, err := s.generate(ctx, s.Sizes[0], rate)
		if err != nil {
			return nil, err
		}
		reply, err := s.discover(ctx, name, api.DiscoverRequest{MinConfidence: &s.MinConfidence}, 1)
		if err != nil {
			return nil, err
		}
		broken := slices.DeleteFunc(reply.Rules, func(r api.DiscoveredRule) bool { return r.Exceptions == 0 })
		suspects, err := s.suspects(ctx, name, broken, peersOf(generated.Nodes))
		if err != nil {
			return nil, err
		}
		right := len(slices.DeleteFunc(slices.Clone(suspects), func(id string) bool { return !generated.Wrong[id] }))
		f.table.Add(fmt.Sprint(rate), len(generated.Wrong), len(broken), len(suspects), shareOf(right, len(suspects)), shareOf(right, len(generated.Wrong)))
	}
	return f, nil
}

// suspects returns the nodes that the rules blame, by way of validation.
func (s *Command) suspects(ctx context.Context, name string, ruleSet []api.DiscoveredRule, peers map[string]int) ([]string, error) {
	blamed := map[string]bool{}
	for _, found := range ruleSet {
		r := client.Analysis(name, "validate", api.ValidateRequest{Rules: found.Text, Limit: new(int(found.Exceptions))})
		r.Async = true
		reply, err := client.Call[api.ValidateReply](ctx, s.console, s.Client, r)
		if err != nil {
			return nil, err
		}
		parsed, err := rules.Parse(found.Text, settings.Defaults[rules.Limits]())
		if err != nil {
			return nil, err
		}
		for _, id := range blame(parsed[0].Target.Where[0], reply.Rules[0].Examples, peers) {
			blamed[id] = true
		}
	}
	return slices.Collect(maps.Keys(blamed)), nil
}

// blame picks, from each violation of an equality, the one of its two nodes that
// breaks the larger share of its matches. It takes the nodes of a label to have
// equally many, so that share is in proportion to a node's violations and its peers.
func blame(conclusion rules.Constraint, violations []map[string]string, peers map[string]int) (ids []string) {
	left, right := conclusion.Left.Var, cmp.Or(conclusion.Right.Var, conclusion.Left.Var)
	share := map[string]int{}
	for _, match := range violations {
		share[match[left]] += peers[match[left]]
		share[match[right]] += peers[match[right]]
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

// peersOf gives, by id, the number of nodes with the same label.
func peersOf(nodes []graph.Node) map[string]int {
	sizes, peers := map[string]int{}, map[string]int{}
	for _, node := range nodes {
		sizes[node.Labels[0]]++
	}
	for _, node := range nodes {
		peers[node.ID] = sizes[node.Labels[0]]
	}
	return peers
}
