package rules

import (
	"context"
	"encoding/binary"

	"collider/cypher"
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
	at, ids, seen := matches.positions(wanted), make([]string, len(variables)), map[string]bool{}
	var key []byte
	err = matches.each(ctx, cypher.Selection{}, func(row []any, _ [][]any) error {
		key = key[:0]
		for i := range ids {
			ids[i] = row[at[i]].(string)
			key = append(binary.AppendUvarint(key, uint64(len(ids[i]))), ids[i]...)
		}
		// Rows are distinct already, unless they have further columns.
		if len(matches.rest) > 0 {
			if seen[string(key)] {
				return nil
			}
			seen[string(key)] = true
		}
		return each(ids)
	})
	return rules.WithRuleName(r, explainNoID(ctx, view, err))
}
