package rules

import (
	"cmp"
	"math"
	"math/big"
	"strconv"

	"collider/internal/graph"
	"collider/internal/rules/distance"
)

// Holds reports whether the constraint is met when its operands, before their
// functions, have these values. Nil is a missing property, which meets nothing.
func (c Constraint) Holds(left, right any) bool {
	left, right = c.Left.Apply(left), c.Right.Apply(right)
	if measure := distance.Measures[c.Distance]; measure != nil {
		length, ok := measure.Between(measure.Prepare(left), measure.Prepare(right))
		return ok && c.Op.Accepts(length.Compare(c.Threshold))
	}
	return c.Op.Holds(left, right)
}

// Holds compares two values as Cypher does, with false where Cypher has null.
func (op Op) Holds(left, right any) bool {
	if left == nil || right == nil {
		return false
	}
	if op == Equal || op == NotEqual {
		return graph.Equal(left, right) == (op == Equal)
	}
	sign, ok := order(left, right)
	return ok && op.Accepts(sign)
}

// Accepts reports whether the comparison holds for a result of cmp.Compare.
func (op Op) Accepts(sign int) bool {
	switch op {
	case Equal:
		return sign == 0
	case NotEqual:
		return sign != 0
	case Less:
		return sign < 0
	case LessOrEqual:
		return sign <= 0
	case Greater:
		return sign > 0
	default:
		return sign >= 0
	}
}

// IsUpperBound reports whether the constraint holds only for values that are
// equal, or within its threshold.
func (c Constraint) IsUpperBound() bool {
	return c.Op == Equal || (c.Distance != "" && !c.Op.Accepts(1))
}

// IsEquality reports whether the constraint is an equality of its two operands.
func (c Constraint) IsEquality() bool {
	return c.Op == Equal && c.Distance == ""
}

// HasFilter reports whether the constraint is a distance whose Index can find
// the values that may meet it.
func (c Constraint) HasFilter() bool {
	return c.Distance != "" && c.IsUpperBound() && c.Threshold < distance.Measures[c.Distance].FiltersBelow
}

// Mirror returns the same constraint with its operands in each other's place.
func (c Constraint) Mirror() Constraint {
	c.Left, c.Right = c.Right, c.Left
	if c.Distance == "" {
		c.Op = c.Op.Mirror()
	}
	return c
}

// order compares two values as Cypher's < does. It reports false for two values that
// have no order, such as those of different kinds.
func order(left, right any) (int, bool) {
	if kindOf(left) != kindOf(right) {
		return 0, false
	}
	switch left := left.(type) {
	case int64, float64:
		return orderNumbers(left, right)
	case string:
		return cmp.Compare(left, right.(string)), true
	case bool:
		// False comes before true, as the two words do.
		return cmp.Compare(strconv.FormatBool(left), strconv.FormatBool(right.(bool))), true
	case graph.Tagged:
		return orderTagged(left, right.(graph.Tagged))
	case []any:
		return orderLists(left, right.([]any))
	}
	return 0, false
}

// kindOf extends graph.Kind to the values that are not Tagged.
func kindOf(value any) graph.Kind {
	switch value := value.(type) {
	case int64, float64:
		return "number"
	case string:
		return "string"
	case bool:
		return "boolean"
	case graph.Tagged:
		return value.Kind
	case []any:
		return "list"
	}
	return ""
}

// orderNumbers is exact, also for an integer that no float can hold.
func orderNumbers(left, right any) (int, bool) {
	leftInteger, leftIsInteger := left.(int64)
	rightInteger, rightIsInteger := right.(int64)
	if leftIsInteger && rightIsInteger {
		return cmp.Compare(leftInteger, rightInteger), true
	}
	x, _ := distance.Number(left)
	y, _ := distance.Number(right)
	switch {
	case x != y:
		// Rounding an integer can make two numbers equal, but never reverses them.
		return cmp.Compare(x, y), !math.IsNaN(x) && !math.IsNaN(y)
	case graph.Equal(left, right):
		// In Neo4j -0.0 is equal to 0, and yet less than it.
		return cmp.Compare(math.Copysign(1, x), math.Copysign(1, y)), true
	case leftIsInteger:
		return new(big.Float).SetInt64(leftInteger).Cmp(big.NewFloat(y)), true
	default:
		return big.NewFloat(x).Cmp(new(big.Float).SetInt64(rightInteger)), true
	}
}

// orderTagged orders dates and times by instant, then by offset, and then by the name
// of the zone. Durations, points and bytes have no order, but each is equal to itself.
func orderTagged(left, right graph.Tagged) (int, bool) {
	a, ok := left.Time()
	b, _ := right.Time()
	if !ok {
		return 0, left == right
	}
	_, aOffset := a.Zone()
	_, bOffset := b.Zone()
	return cmp.Or(a.Compare(b), cmp.Compare(aOffset, bOffset), cmp.Compare(left.Text, right.Text)), true
}

func orderLists(left, right []any) (int, bool) {
	for i := range min(len(left), len(right)) {
		if sign, ok := order(left[i], right[i]); !ok || sign != 0 {
			return sign, ok
		}
	}
	return cmp.Compare(len(left), len(right)), true
}
