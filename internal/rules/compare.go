package rules

import (
	"cmp"
	"math"
	"math/big"

	"collider/internal/graph"
	"collider/internal/rules/distance"
)

// Holds reports whether the constraint is met when its operands, before their
// functions, have these values. Nil is a missing property, which meets nothing.
func (c Constraint) Holds(left, right any) bool {
	left, right = c.Left.Apply(left), c.Right.Apply(right)
	if m := distance.Measures[c.Distance]; m != nil {
		length, ok := m.Between(m.Prepare(left), m.Prepare(right))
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
	if c.Left, c.Right = c.Right, c.Left; c.Distance == "" {
		c.Op = c.Op.Mirror()
	}
	return c
}

// order reports false for two values that have no order.
func order(left, right any) (int, bool) {
	if kindOf(left) != kindOf(right) {
		return 0, false
	}
	switch left := left.(type) {
	case string:
		return cmp.Compare(left, right.(string)), true
	case bool:
		return cmp.Compare(bit(left), bit(right.(bool))), true
	case graph.Tagged:
		return orderMoments(left, right.(graph.Tagged))
	case []any:
		return orderLists(left, right.([]any))
	default:
		sign, ok := orderNumbers(left, right)
		// Neo4j holds -0.0 to be equal to 0, and yet less.
		return cmp.Or(sign, cmp.Compare(bit(isNegative(right)), bit(isNegative(left)))), ok
	}
}

func isNegative(number any) bool {
	float, isFloat := number.(float64)
	integer, _ := number.(int64)
	return (isFloat && math.Signbit(float)) || integer < 0
}

func kindOf(value any) graph.Kind {
	switch value := value.(type) {
	case string:
		return "string"
	case bool:
		return "boolean"
	case graph.Tagged:
		return value.Kind
	case []any:
		return "list"
	default:
		return "number"
	}
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// orderNumbers is exact, also for an integer that no float can hold.
func orderNumbers(left, right any) (int, bool) {
	a, aIsInteger := left.(int64)
	b, bIsInteger := right.(int64)
	x, aIsFloat := left.(float64)
	y, bIsFloat := right.(float64)
	switch {
	case aIsInteger && bIsInteger:
		return cmp.Compare(a, b), true
	case math.IsNaN(x) || math.IsNaN(y):
		return 0, false
	case aIsFloat && bIsFloat:
		return cmp.Compare(x, y), true
	case aIsInteger && bIsFloat:
		return orderMixed(a, y), true
	case aIsFloat && bIsInteger:
		return -orderMixed(b, x), true
	default:
		return 0, false
	}
}

func orderMixed(integer int64, float float64) int {
	if sign := cmp.Compare(float64(integer), float); sign != 0 || math.Abs(float) < 0x1p53 {
		return sign
	}
	return new(big.Float).SetInt64(integer).Cmp(big.NewFloat(float))
}

// orderMoments orders by instant, offset and name of the zone. Durations, points
// and bytes have no order, but each is equal to itself.
func orderMoments(left, right graph.Tagged) (int, bool) {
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
