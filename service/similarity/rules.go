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

// noOuterPattern is what encloses the source of a rule, as the source encloses the target.
var noOuterPattern rules.Pattern

// parseRules reads the rules in one field of a request. A request has several
// texts, so an error names the field as its file.
func (s *Service) parseRules(ctx context.Context, field, text string) (dependencies []pattern.Dependency, err error) {
	ruleSet, err := s.rules.Parse(ctx, text)
	if err == nil {
		dependencies, err = pattern.Dependencies(ruleSet)
	}
	if known, ok := errors.AsType[*fault.Error](err); ok {
		known.File = field
	}
	return dependencies, err
}

func (s *Service) parseOptionalRules(ctx context.Context, field, text string) ([]pattern.Dependency, error) {
	if blank(text) {
		return nil, nil
	}
	return s.parseRules(ctx, field, text)
}

// checkNames refuses a rule whose source names an edge type other than these, or
// a label that no node has.
func checkNames(field string, ruleSet []pattern.Dependency, types []string, summary *graph.Summary) error {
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

// withConcludedTypes returns these edge types and those in the targets of the
// rules, sorted and each once.
func withConcludedTypes(types []string, ruleSet []pattern.Dependency) []string {
	all := slices.Clone(types)
	for _, r := range ruleSet {
		for _, conclusion := range r.Conclusions {
			all = append(all, conclusion.Type)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}
