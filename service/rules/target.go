package rules

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// target decides whether a match extends to a rule's target. Neo4j finds the
// part that is attached to the source; each free part is read once, and indexed.
type target struct {
	denial   bool
	attached cypher.Selection
	free     []cypher.Selection
	rest     []rules.Constraint
	// wanted are the columns that the rows of the source must have.
	wanted []join.Column

	index *join.Join
	row   []any
}

func newTarget(r rules.Rule) *target {
	known, where := r.Source.Variables(), r.Target.Where
	t := &target{denial: r.Denial, rest: rules.Take(&where, func(c rules.Constraint) bool { return c.Within(known) })}
	parts := r.Target.Parts(known...)
	for i, part := range parts {
		variables := part.Variables()
		if part.Touches(known) {
			variables = append(variables, known...)
		}
		parts[i].Where = takeNative(&where, variables)
	}
	t.rest = append(t.rest, where...)
	t.wanted = columnsOf(rules.Operands(t.rest))
	for _, part := range parts {
		own := slices.DeleteFunc(part.Variables(), func(variable string) bool { return slices.Contains(known, variable) })
		if read := selection(part, own, t.wanted); part.Touches(known) {
			t.attached = read
		} else {
			read.Distinct = true
			t.free = append(t.free, read)
		}
	}
	if len(r.Source.Parts()) > 1 {
		for _, variable := range t.attached.Pattern.Uses(known) {
			t.wanted = append(t.wanted, join.Column{Var: variable})
		}
	}
	return t
}

// prepare reads and indexes the free parts.
func (t *target) prepare(ctx context.Context, s *source) (err error) {
	defer trace.Phase(ctx, "target")()
	tables := make([]join.Table, len(t.free))
	for i, part := range t.free {
		if tables[i], err = readTable(ctx, s.Matcher, part, nil, s.limits); err != nil {
			return err
		}
	}
	t.index, err = join.New(ctx, slices.Concat(s.columns, t.attached.Columns), tables, t.rest, s.limits)
	return err
}

func (t *target) holds(ctx context.Context, match []any, extensions [][]any) (bool, error) {
	if t.denial {
		return false, nil
	}
	if len(t.attached.Pattern.Nodes) == 0 {
		return t.index.Any(ctx, match)
	}
	for _, extension := range extensions {
		t.row = append(append(t.row[:0], match...), extension...)
		if found, err := t.index.Any(ctx, t.row); found || err != nil {
			return found, err
		}
	}
	return false, nil
}
