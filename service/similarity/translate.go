package similarity

import (
	"context"
	"maps"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/similarity"
	"collider/internal/similarity/pattern"
)

// Translate rewrites a pattern for the schema that a transformation leads to,
// given the rules that lead back. The graph, which is the one before or the one
// after the transformation, serves only to check the names.
func (s *Service) Translate(ctx context.Context, name, text, inverseText string) (string, error) {
	info, err := s.catalog.Get(ctx, name)
	if err != nil {
		return "", err
	}
	defer trace.Phase(ctx, "translate")()
	p, err := pattern.Parse(text, s.limits.Pattern)
	if err != nil {
		return "", err
	}
	inverse, err := s.parseRules(ctx, "inverse", inverseText)
	if err != nil {
		return "", err
	}
	types := slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(concludedTypes(inverse), maps.Keys(info.Types)))))
	for _, step := range p.Steps() {
		if !slices.Contains(types, step.Type) {
			return "", similarity.UnknownType(fault.InvalidPattern, step.Type, types).At("", step.Line, step.Column)
		}
	}
	for _, r := range inverse {
		warnOfLabels(ctx, r, info.Summary)
	}
	translated, err := pattern.Translate(p, inverse, s.limits.Pattern)
	if err != nil {
		return "", err
	}
	return translated.String(), nil
}

// warnOfLabels warns of a label in a rule's source that its edge's type does not
// imply, since a pattern has no way to ask for it.
func warnOfLabels(ctx context.Context, r rules.Rule, summary *graph.Summary) {
	for _, edge := range r.Source.Edges {
		for end, node := range []int{edge.From, edge.To} {
			for _, label := range r.Source.Nodes[node].Labels {
				if group := summary.Types[edge.Type]; group != nil && countAtEnd(summary.Links, edge.Type, end, label) < group.Count {
					trace.Warn(ctx, "rule %q asks for the label %q, which a pattern cannot, and some edges of type %q lack it there; the scores may differ",
						r.Name, label, edge.Type)
				}
			}
		}
	}
}

// countAtEnd counts the edges of a type that have a label at their start (end 0)
// or their end (1). One with several labels at the other end counts for each.
func countAtEnd(links []graph.Link, edgeType string, end int, label string) (count int) {
	for _, link := range links {
		if link.Type == edgeType && []string{link.From, link.To}[end] == label {
			count += link.Count
		}
	}
	return count
}
