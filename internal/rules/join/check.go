package join

import (
	"slices"

	"collider/internal/rules"
	"collider/internal/rules/distance"
)

// check is a constraint whose operands are computed once for each row.
type check struct {
	rules.Constraint
	measure     *distance.Measure
	left, right *side
}

// side holds an operand's value for each row of its level.
type side struct {
	level   *level
	column  int
	prepare func(any) any
	values  []any
}

func newCheck(c rules.Constraint, levels []*level) *check {
	measure := distance.Measures[c.Distance]
	return &check{c, measure, newSide(c.Left, measure, levels), newSide(c.Right, measure, levels)}
}

func newSide(operand rules.Operand, measure *distance.Measure, levels []*level) *side {
	s := &side{prepare: operand.Apply}
	if measure != nil {
		s.prepare = func(value any) any { return measure.Prepare(operand.Apply(value)) }
	}
	if operand.Var == "" {
		s.level, s.values = &level{placed: true, isConstant: true}, []any{s.prepare(operand.Value)}
		return s
	}
	column := Column{Var: operand.Var, Property: operand.Property}
	s.level = levels[slices.IndexFunc(levels, func(l *level) bool { return slices.Contains(l.Columns, column) })]
	s.column, s.values = slices.Index(s.level.Columns, column), make([]any, len(s.level.Rows))
	for i, row := range s.level.Rows {
		s.values[i] = s.prepare(row[s.column])
	}
	s.level.sides = append(s.level.sides, s)
	return s
}

func (s *side) value() any {
	return s.values[s.level.at]
}

func allHold(checks []*check) bool {
	for _, c := range checks {
		if !c.holds() {
			return false
		}
	}
	return true
}

func (c *check) holds() bool {
	if c.measure == nil {
		return c.Op.Holds(c.left.value(), c.right.value())
	}
	length, ok := c.measure.Between(c.left.value(), c.right.value())
	return ok && c.Op.Accepts(length.Compare(c.Threshold))
}

// sides returns the operand that lies in a level, if either does, and then the other.
func (c *check) sides(l *level) (own, other *side) {
	if c.left.level == l {
		return c.left, c.right
	}
	return c.right, c.left
}

// links reports whether the check relates a level to one that comes before it.
func (c *check) links(l *level) bool {
	own, other := c.sides(l)
	return own.level == l && other.level != l && other.level.placed && !other.level.isConstant
}
