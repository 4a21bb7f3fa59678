package similarity

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/similarity"
	"collider/internal/similarity/pattern"
)

// parseRules reads the rules in one field of a request, whose targets must be
// edges between variables of their sources. A request has several texts, so an
// error names the field as its file.
func (s *Service) parseRules(ctx context.Context, field, text string) ([]rules.Rule, error) {
	ruleSet, err := s.rules.Parse(ctx, text)
	for i := 0; err == nil && i < len(ruleSet); i++ {
		_, err = pattern.Conclusions(ruleSet[i])
	}
	if known, ok := errors.AsType[*fault.Error](err); ok {
		known.File = field
	}
	return ruleSet, err
}

func (s *Service) parseOptionalRules(ctx context.Context, field, text string) ([]rules.Rule, error) {
	if blank(text) {
		return nil, nil
	}
	return s.parseRules(ctx, field, text)
}

// checkNames refuses a rule whose source names an edge type other than these, or
// a label that no node has.
func checkNames(field string, ruleSet []rules.Rule, types []string, summary *graph.Summary) error {
	for _, r := range ruleSet {
		if unknown := unknownName(r.Source, types, summary); unknown != nil {
			unknown.Detail = fmt.Sprintf("in rule %q: %s", r.Name, unknown.Detail)
			return unknown.At(field, 0, 0)
		}
	}
	return nil
}

func unknownName(source rules.Pattern, types []string, summary *graph.Summary) *fault.Error {
	for _, edge := range source.Edges {
		if edge.Type != "" && !slices.Contains(types, edge.Type) {
			return similarity.UnknownType(fault.InvalidRule, edge.Type, types)
		}
	}
	for _, node := range source.Nodes {
		if err := summary.CheckLabels(fault.InvalidRule, node.Labels...); err != nil {
			return err
		}
	}
	return nil
}
