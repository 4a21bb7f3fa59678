package join

import (
	"slices"

	"collider/internal/rules"
	"collider/internal/rules/distance"
)

// check is a constraint whose operands have been computed for every row, so that a
// row is not prepared anew for each pair that it is in.
type check struct {
	rules.Constraint
	// measure is nil for a plain comparison.
	measure     *distance.Measure
	left, right *side
}

// side is one operand of a check. It holds a value for each row of its level: the
// column's value after the operand's functions, prepared for the distance if any.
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
		return &side{level: &level{isOrdered: true, isConstant: true}, values: []any{s.prepare(operand.Value)}}
	}
	column := Column{Var: operand.Var, Property: operand.Property}
	s.level = levels[slices.IndexFunc(levels, func(l *level) bool { return slices.Contains(l.Columns, column) })]
	s.column = slices.Index(s.level.Columns, column)
	s.values = make([]any, len(s.level.Rows))
	for i, row := range s.level.Rows {
		s.values[i] = s.prepare(row[s.column])
	}
	s.level.sides = append(s.level.sides, s)
	return s
}

// value returns the value in the current row of its level.
func (s *side) value() any {
	return s.values[s.level.current]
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

// sides returns the operand that reads a level, if either does, and then the other.
func (c *check) sides(l *level) (own, other *side) {
	if c.left.level == l {
		return c.left, c.right
	}
	return c.right, c.left
}

// joins reports whether the check relates a level to one that comes before it.
func (c *check) joins(l *level) bool {
	own, other := c.sides(l)
	return own.level == l && other.level != l && other.level.isOrdered && !other.level.isConstant
}
