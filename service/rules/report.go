package rules

import (
	"errors"
	"fmt"

	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/rules/chase"
)

// RepairReport is the outcome of a repair. Its JSON form is the reply, and is
// stored as the result of the run.
type RepairReport struct {
	Run       *string `json:"run" doc:"The run, by which the repair can be undone; null for a dry run."`
	DryRun    bool    `json:"dry_run"`
	Converged bool    `json:"converged" doc:"Whether the rules came to rest. If not, nothing is kept and the counts are 0."`
	Reason    string  `json:"reason,omitempty" doc:"Why the repair was stopped, and which rules were still firing."`
	Rounds    int     `json:"rounds" doc:"The passes over the rules that added something."`

	CreatedNodes     int `json:"created_nodes"`
	CreatedEdges     int `json:"created_edges"`
	FilledProperties int `json:"filled_properties" doc:"Missing properties that were set on nodes and edges that existed."`
	AddedLabels      int `json:"added_labels" doc:"Labels that were added to nodes that existed."`

	Changes      []RepairChange  `json:"changes" doc:"The first changes of each rule, in the order in which they were made."`
	Unrepairable []RepairFailure `json:"unrepairable" doc:"The first violations of each rule that no addition mends."`
	Truncated    bool            `json:"truncated" doc:"Whether limit cut changes or unrepairable short. The counts are exact."`
	Rules        []RepairedRule  `json:"rules"`
}

// RepairChange is one addition to a graph.
type RepairChange struct {
	Kind       string         `json:"kind" enum:"node,edge,property,label" doc:"A new node or edge, or a property or label for one that existed."`
	Rule       string         `json:"rule"`
	Node       string         `json:"node,omitempty" doc:"The id of the node, unless the change is to an edge."`
	Edge       *RepairEdge    `json:"edge,omitempty"`
	Labels     []string       `json:"labels,omitempty" doc:"The labels that are added."`
	Properties PropertyValues `json:"properties,omitempty" doc:"The properties that are added, less generated_by_rule and generated_by_run."`
}

// RepairEdge is the edge of a change.
type RepairEdge struct {
	From string `json:"from"`
	Type string `json:"type"`
	To   string `json:"to"`
}

// RepairFailure is a violation that cannot be repaired by adding to the graph.
type RepairFailure struct {
	Rule   string            `json:"rule"`
	Match  map[string]string `json:"match" doc:"The id of each node of the source."`
	Reason string            `json:"reason"`
}

// RepairedRule is what one rule did in a repair.
type RepairedRule struct {
	RuleOutline
	Matches      int      `json:"matches" doc:"The matches of the source in the repaired graph."`
	Changes      int      `json:"changes"`
	Unrepairable int      `json:"unrepairable" doc:"The violations that remain."`
	Firing       bool     `json:"firing" doc:"Whether the rule was still adding when the repair was stopped."`
	Warnings     []string `json:"warnings"`
}

func (r *repair) newReport() *RepairReport {
	report := &RepairReport{
		DryRun: r.request.DryRun, Converged: r.result.Stop == nil, Rounds: r.result.Rounds,
		Changes: []RepairChange{}, Unrepairable: []RepairFailure{}, Rules: make([]RepairedRule, len(r.ruleSet)),
	}
	entries := map[string]*RepairedRule{}
	var firing []string
	for i, outcome := range r.result.Outcomes {
		name := r.ruleSet[i].Name
		report.Rules[i] = RepairedRule{Outline(r.ruleSet[i]), outcome.Matches, 0, outcome.Unrepairable, outcome.Firing, []string{}}
		entries[name] = &report.Rules[i]
		if outcome.Firing {
			firing = append(firing, name)
		}
		for _, failure := range outcome.Failures {
			report.Unrepairable = append(report.Unrepairable, RepairFailure{name, failure.Match, failure.Reason})
		}
		report.Truncated = report.Truncated || outcome.Unrepairable > len(outcome.Failures)
	}
	counts := map[string]int{}
	for _, change := range r.result.Changes {
		counts[changeKind(change.Kind, change.IsEdge)]++
		entries[change.Rule].Changes++
		if entries[change.Rule].Changes <= r.request.Limit {
			report.Changes = append(report.Changes, describeChange(&r.excerpt.Graph, change))
		}
	}
	report.Truncated = report.Truncated || len(r.result.Changes) > len(report.Changes)
	report.CreatedNodes, report.CreatedEdges = counts[nodeChange], counts[edgeChange]
	report.FilledProperties, report.AddedLabels = counts[propertyChange], counts[labelChange]
	const reason = "the limit on %s, %d, was reached (see %s); still firing: %s"
	if errors.Is(r.result.Stop, chase.ErrRounds) {
		report.Reason = fmt.Sprintf(reason, "rounds", r.request.MaxRounds, "max_rounds", fault.List(firing))
	} else if r.result.Stop != nil {
		report.Reason = fmt.Sprintf(reason, "changes", r.limits.MaxChanges, "--max-repair-changes", fault.List(firing))
	}
	return report
}

// The kinds of a RepairChange.
const (
	nodeChange     = "node"
	edgeChange     = "edge"
	propertyChange = "property"
	labelChange    = "label"
)

func changeKind(kind chase.Kind, isEdge bool) string {
	switch {
	case kind == chase.Fill:
		return propertyChange
	case kind == chase.AddLabel:
		return labelChange
	case isEdge:
		return edgeChange
	default:
		return nodeChange
	}
}

func describeChange(g *graph.Graph, change chase.Change) RepairChange {
	described := RepairChange{Kind: changeKind(change.Kind, change.IsEdge), Rule: change.Rule}
	var properties graph.Properties
	var labels []string
	if change.IsEdge {
		edge := g.Edges[change.Position]
		described.Edge = &RepairEdge{g.Nodes[edge.From].ID, edge.Type, g.Nodes[edge.To].ID}
		properties = edge.Properties
	} else {
		node := g.Nodes[change.Position]
		described.Node = node.ID
		labels, properties = node.Labels, node.Properties
	}
	switch change.Kind {
	case chase.AddLabel:
		described.Labels = []string{change.Name}
	case chase.Fill:
		described.Properties = PropertyValues{change.Name: graph.ForJSON(properties[change.Name])}
	case chase.Create:
		described.Labels, described.Properties = labels, PropertyValues{}
		for name, value := range properties {
			if name != chase.RuleProperty && name != chase.RunProperty {
				described.Properties[name] = graph.ForJSON(value)
			}
		}
	}
	return described
}
