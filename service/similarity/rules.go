package similarity

import (
	"errors"
	"slices"

	"collider/internal/fault"
	"collider/internal/pattern"
	"collider/internal/rule"
	"collider/internal/similarity"
)

// parseRules reads the rules in one field of a request, whose targets must be
// edges between variables of their sources. A request has several texts, so an
// error names the field as its file.
func (s *Service) parseRules(field, text string) ([]rule.Rule, error) {
	rules, err := rule.Parse(text, s.ruleLimits)
	for i := 0; err == nil && i < len(rules); i++ {
		_, err = pattern.Conclusions(rules[i])
	}
	if known, ok := errors.AsType[*fault.Error](err); ok {
		known.File = field
	}
	return rules, err
}

// checkTypes refuses a rule whose source has an edge of none of these types.
func checkTypes(rules []rule.Rule, types []string) error {
	for _, r := range rules {
		for _, edge := range r.Source.Edges {
			if edge.Type != "" && !slices.Contains(types, edge.Type) {
				unknown := similarity.UnknownType(fault.InvalidRule, edge.Type, types)
				unknown.Detail = "in rule " + fault.List([]string{r.Name}) + ": " + unknown.Detail
				return unknown
			}
		}
	}
	return nil
}
