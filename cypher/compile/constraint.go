package compile

import (
	"fmt"
	"strconv"

	"collider/internal/rules"
	"collider/internal/rules/distance"
	"collider/internal/rules/join"
)

// Native reports whether Neo4j can decide a constraint. It has no distances on
// text or lists, and its toLower and trim differ from those of the rule language.
func Native(c rules.Constraint) bool {
	isPlain := func(o rules.Operand) bool { return o.Var == "" || len(o.Functions) == 0 }
	return c.Within(nil) || (isPlain(c.Left) && isPlain(c.Right) && (c.Distance == "" || c.Distance == distance.Difference))
}

func (c *compiler) constraints(where []rules.Constraint) []string {
	conditions := make([]string, len(where))
	for i, w := range where {
		conditions[i] = c.constraint(w)
	}
	return conditions
}

// constraint spells a native constraint. A missing property makes it null.
func (c *compiler) constraint(w rules.Constraint) string {
	if w.Within(nil) {
		return strconv.FormatBool(w.Holds(w.Left.Value, w.Right.Value))
	}
	left, right := c.operand(w.Left), c.operand(w.Right)
	if w.Distance == "" {
		return left + " " + string(w.Op) + " " + right
	}
	// As in distance.Length.Compare, a gap that rounding could explain is no gap.
	gap, slack := "d[0] - "+c.constant(w.Threshold), "(d[1] + "+c.constant(distance.Tolerance(w.Threshold))+")"
	var test string
	switch w.Op {
	case rules.Equal:
		test = "abs(" + gap + ") <= " + slack
	case rules.NotEqual:
		test = "abs(" + gap + ") > " + slack
	case rules.Less, rules.GreaterOrEqual:
		test = gap + " " + string(w.Op) + " -" + slack
	default:
		test = gap + " " + string(w.Op) + " " + slack
	}
	return render("rules/difference", map[string]string{
		"Left": left, "Right": right, "Test": test,
		"Rounding": c.constant(distance.Rounding), "Day": strconv.Itoa(distance.SecondsPerDay),
	}, nil).Text
}

func (c *compiler) operand(o rules.Operand) string {
	switch {
	case o.Var == "":
		return c.constant(o.Apply(o.Value))
	case o.IsVariable():
		return c.variables[o.Var]
	default:
		return c.column(join.Column{Var: o.Var, Property: o.Property})
	}
}

func (c *compiler) constant(value any) string {
	if c.literal {
		return literal(value)
	}
	name := fmt.Sprint("p", len(c.params))
	c.params[name] = value
	return "$" + name
}
