package rules

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"collider/internal/base/suggest"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/service/catalog"
)

func matchedNothing(r rules.Rule, restricted bool) string {
	where := ""
	if restricted {
		where = " at these nodes"
	}
	if r.Denial {
		return "the rule matched nothing" + where + "; REQUIRE false asks for that, but a mistake in the pattern would look the same"
	}
	return "the rule matched nothing" + where + ", so nothing was checked"
}

// lacking words what the target, and perhaps the source, names and the graph lacks.
// It asks for an exact summary only when the rough one has a complaint.
func lacking(ctx context.Context, view *catalog.View, r rules.Rule, inSource bool) ([]string, error) {
	check := func(summary *graph.Summary) (warnings []string) {
		if inSource {
			warnings = Absent(summary, r.Source, rules.Pattern{})
		}
		for _, warning := range Absent(summary, r.Target, r.Source) {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
		return warnings
	}
	if rough, err := roughSummary(ctx, view); err != nil || len(check(rough)) == 0 {
		return nil, err
	}
	exact, err := view.Summary(ctx)
	if err != nil {
		return nil, err
	}
	return check(exact), nil
}

// roughSummary returns a summary that may be out of date. An exact one of an
// attached graph would cost a reading of all of it after every write.
func roughSummary(ctx context.Context, view *catalog.View) (*graph.Summary, error) {
	if view.Scope.Attachment == nil {
		return view.Summary(ctx)
	}
	summary, _, err := view.DB().LoadSummary(ctx, view.Entry)
	return summary, err
}

// Absent returns a warning, with the nearest name, for each label, edge type and
// property that a pattern names and a graph lacks. Outer is the source if the
// pattern is a target, and otherwise empty.
func Absent(summary *graph.Summary, p, outer rules.Pattern) []string {
	n := names{summary: summary}
	for _, node := range p.Nodes {
		for _, label := range node.Labels {
			if summary.Labels[label] == nil {
				n.warn("the graph has no label %q%s", label, hint(label, summary.Labels))
			}
		}
	}
	for _, edge := range p.Edges {
		n.checkEdge(edge.Type, labelsOf(p.Nodes[edge.From], outer), labelsOf(p.Nodes[edge.To], outer))
	}
	for _, operand := range rules.Operands(p.Where) {
		for _, owner := range []rules.Pattern{p, outer} {
			if i := owner.NodeIndex(operand.Var); i >= 0 && !operand.IsVariable() {
				n.checkNodeProperty(labelsOf(owner.Nodes[i], outer), operand.Property)
				break
			} else if i := owner.EdgeIndex(operand.Var); i >= 0 && !operand.IsVariable() {
				n.checkEdgeProperty(owner.Edges[i].Type, operand.Property)
			}
		}
	}
	return n.warnings
}

func labelsOf(node rules.Node, outer rules.Pattern) []string {
	if i := outer.NodeIndex(node.Var); i >= 0 {
		return slices.Concat(outer.Nodes[i].Labels, node.Labels)
	}
	return node.Labels
}

func hint[V any](name string, known map[string]V) string {
	return suggest.Hint(suggest.Nearest(name, maps.Keys(known)))
}

type names struct {
	summary  *graph.Summary
	warnings []string
}

func (n *names) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(n.warnings, warning) {
		n.warnings = append(n.warnings, warning)
	}
}

func (n *names) checkEdge(edgeType string, from, to []string) {
	exists := func(from, to []string) bool {
		return slices.ContainsFunc(n.summary.Links, func(l graph.Link) bool {
			return l.Type == edgeType && (len(from) == 0 || l.From == from[0]) && (len(to) == 0 || l.To == to[0])
		})
	}
	switch {
	case edgeType == "":
	case n.summary.Types[edgeType] == nil:
		n.warn("the graph has no edge of type %q%s", edgeType, hint(edgeType, n.summary.Types))
	case !exists(from, to) && exists(to, from):
		n.warn("every %q edge between such nodes points the other way; did you mean to turn the arrow round?", edgeType)
	}
}

func (n *names) checkNodeProperty(labels []string, property string) {
	if len(labels) == 0 && n.summary.NodeProperties[property] == 0 {
		n.warn("no node has the property %q%s", property, hint(property, n.summary.NodeProperties))
	}
	for _, label := range labels {
		if group := n.summary.Labels[label]; group != nil && group.Properties[property] == 0 {
			n.warn("no %q node has the property %q%s", label, property, hint(property, group.Properties))
		}
	}
}

func (n *names) checkEdgeProperty(edgeType, property string) {
	known := map[string]int{}
	for name, group := range n.summary.Types {
		if edgeType == "" || name == edgeType {
			maps.Copy(known, group.Properties)
		}
	}
	if known[property] == 0 && edgeType == "" {
		n.warn("no edge has the property %q%s", property, hint(property, known))
	} else if known[property] == 0 && n.summary.Types[edgeType] != nil {
		n.warn("no %q edge has the property %q%s", edgeType, property, hint(property, known))
	}
}
