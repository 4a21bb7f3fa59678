package rules

import (
	"context"

	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/service/catalog"
)

// Bindings streams the distinct ids that these node variables have in the matches
// of a rule's source. The slice that it passes is reused.
func (s *Service) Bindings(ctx context.Context, view *catalog.View, r rules.Rule, variables []string, each func(ids []string) error) error {
	matcher, err := newMatcher(ctx, view, []rules.Rule{r})
	if err != nil {
		return err
	}
	matcher.Rule = r.Named()
	wanted := idColumns(variables)
	matches := newSource(matcher, s.limits.Join, nil, wanted)
	for i := range matches.parts {
		matches.parts[i].Distinct = true
	}
	positions := matches.positions(wanted)
	ids := make([]string, len(variables))
	seen := map[string]bool{}
	var key []byte
	err = matches.each(ctx, cypher.Selection{}, func(row []any, _ [][]any) error {
		key = key[:0]
		for i, position := range positions {
			ids[i] = row[position].(string)
			key = graph.AppendKey(key, row[position])
		}
		// Neo4j returns distinct rows. Ids can repeat only if the rows also have the
		// columns of constraints that are decided in Go.
		if len(matches.inGo) > 0 {
			if seen[string(key)] {
				return nil
			}
			seen[string(key)] = true
		}
		return each(ids)
	})
	return rules.WithRuleName(r, explainNoID(ctx, view, err))
}
