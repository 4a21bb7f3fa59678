package compile

import (
	"strconv"

	"collider/internal/rules"
	"collider/internal/rules/distance"
	"collider/internal/rules/join"
)

// Native reports whether a constraint can be written in Cypher. Neo4j has no distances
// on text or lists, and its toLower and trim differ from those of the rule language.
// Whatever involves only constants is worked out here, and so is always native.
func Native(c rules.Constraint) bool {
	isPlain := func(o rules.Operand) bool { return o.Var == "" || len(o.Functions) == 0 }
	return c.Within(nil) || (isPlain(c.Left) && isPlain(c.Right) && (c.Distance == "" || c.Distance == distance.Difference))
}

// constraint returns the condition for a native constraint. A missing property makes it null.
func (b *builder) constraint(c rules.Constraint) string {
	if c.Within(nil) {
		return strconv.FormatBool(c.Holds(c.Left.Value, c.Right.Value))
	}
	left, right := b.operand(c.Left), b.operand(c.Right)
	if c.Distance == "" {
		return left + " " + string(c.Op) + " " + right
	}
	// The template binds d to [difference, rounding error]. As in distance.Length.Compare,
	// a difference counts as equal to the threshold if rounding could explain the gap.
	gap := "d[0] - " + b.constant(c.Threshold)
	slack := "(d[1] + " + b.constant(distance.Tolerance(c.Threshold)) + ")"
	var test string
	switch c.Op {
	case rules.Equal:
		test = "abs(" + gap + ") <= " + slack
	case rules.NotEqual:
		test = "abs(" + gap + ") > " + slack
	case rules.Less, rules.GreaterOrEqual:
		test = gap + " " + string(c.Op) + " -" + slack
	default:
		test = gap + " " + string(c.Op) + " " + slack
	}
	rounding := b.constant(distance.Rounding)
	return b.render("difference", gaps{"Left": left, "Right": right, "Test": test, "Rounding": rounding, "Day": distance.SecondsPerDay}).Text
}

func (b *builder) operand(o rules.Operand) string {
	switch {
	case o.Var == "":
		return b.constant(o.Apply(o.Value))
	case o.IsVariable():
		return b.variables[o.Var]
	}
	return b.column(join.Column{Var: o.Var, Property: o.Property})
}
