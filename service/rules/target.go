package rules

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// target decides whether a match extends to a rule's target. Neo4j extends each match
// by the part of the target that is connected to the source. Each disconnected part is
// read once, and joined in Go.
type target struct {
	denial bool
	// connected has no nodes if the target has no such part.
	connected    cypher.Selection
	disconnected []cypher.Selection
	// inGo holds the constraints that no part's statement decides.
	inGo []rules.Constraint
	// wanted are the columns that the rows of the source must have.
	wanted []join.Column

	// extender joins a match and its extension, side by side in row, with the
	// disconnected parts.
	extender *join.Join
	row      []any
}

func newTarget(r rules.Rule) *target {
	sourceVariables, where := r.Source.Variables(), r.Target.Where
	t := &target{denial: r.Denial, inGo: rules.Take(&where, func(c rules.Constraint) bool { return c.Within(sourceVariables) })}
	parts := r.Target.Parts(sourceVariables...)
	for i, part := range parts {
		variables := part.Variables()
		if part.Touches(sourceVariables) {
			variables = append(variables, sourceVariables...)
		}
		parts[i].Where = takeNative(&where, variables)
	}
	t.inGo = append(t.inGo, where...)
	t.wanted = columnsOf(rules.Operands(t.inGo))
	for _, part := range parts {
		own := slices.DeleteFunc(part.Variables(), func(variable string) bool { return slices.Contains(sourceVariables, variable) })
		if read := selection(part, own, t.wanted); part.Touches(sourceVariables) {
			t.connected = read
		} else {
			read.Distinct = true
			t.disconnected = append(t.disconnected, read)
		}
	}
	// Joined matches go back to Neo4j, which must be told the nodes and edges to start from.
	if len(r.Source.Parts()) > 1 {
		for _, variable := range t.connected.Pattern.Uses(sourceVariables) {
			t.wanted = append(t.wanted, join.Column{Var: variable})
		}
	}
	return t
}

// prepare reads and indexes the disconnected parts.
func (t *target) prepare(ctx context.Context, s *source) (err error) {
	defer trace.Phase(ctx, "target")()
	tables := make([]join.Table, len(t.disconnected))
	for i, part := range t.disconnected {
		if tables[i], err = s.readTable(ctx, part, nil); err != nil {
			return err
		}
	}
	t.extender, err = join.New(ctx, slices.Concat(s.columns, t.connected.Columns), tables, t.inGo, s.limits)
	return err
}

// holds takes the extensions that Neo4j has found for the match.
func (t *target) holds(ctx context.Context, match []any, extensions [][]any) (bool, error) {
	if t.denial {
		return false, nil
	}
	if len(t.connected.Pattern.Nodes) == 0 {
		return t.extender.Any(ctx, match)
	}
	for _, extension := range extensions {
		t.row = append(append(t.row[:0], match...), extension...)
		if found, err := t.extender.Any(ctx, t.row); found || err != nil {
			return found, err
		}
	}
	return false, nil
}
