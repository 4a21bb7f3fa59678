package chase

import (
	"collider/internal/graph"
	"collider/internal/rules"
)

// fillMode says which missing properties get a value.
type fillMode bool

const (
	// fixedValues fills in a property only if an equality leaves it one value.
	fixedValues fillMode = false
	// chosenValues also lets a new element copy the other operand of a distance
	// bound, or of an equality under functions. Other values would meet those too,
	// so this comes last, when no equality can fix the property any more.
	chosenValues fillMode = true
)

// propagate fills in missing properties from the target's constraints, until no
// more follow. It fails if two values that are present break a constraint.
func (r *repairer) propagate(mode fillMode) bool {
	for changed := true; changed; {
		changed = false
		for _, c := range r.rule.Target.Where {
			if !r.isBound(c.Left.Var) || !r.isBound(c.Right.Var) {
				continue
			}
			if r.value(c.Left) != nil && r.value(c.Right) != nil && !r.holds(c) {
				return r.explain(c)
			}
			filled := r.fillLeft(c, mode) || r.fillLeft(c.Mirror(), mode)
			changed = changed || filled
		}
	}
	return true
}

// fillLeft reports whether it has filled in the constraint's left operand.
func (r *repairer) fillLeft(c rules.Constraint, mode fillMode) bool {
	value, storable := r.valueForLeft(c, mode), true
	if list, isList := value.([]any); isList {
		value, storable = graph.StorableList(list)
	}
	if value == nil || !storable {
		return false
	}
	r.store.fill(r.rule.Name, r.bound[c.Left.Var], c.Left.Property, value)
	return true
}

// valueForLeft returns the value that the constraint gives to its left operand, or
// nil if it gives none or the operand has one already.
func (r *repairer) valueForLeft(c rules.Constraint, mode fillMode) any {
	isFixed := c.IsEquality() && len(c.Left.Functions) == 0
	mayChoose := mode == chosenValues && c.IsUpperBound() && !r.before.contains(r.bound[c.Left.Var])
	if (!isFixed && !mayChoose) || r.value(c.Left) != nil {
		return nil
	}
	right := r.value(c.Right)
	if value := c.Right.Apply(right); c.Holds(value, right) {
		return value
	}
	return nil
}

// explain fails with the reason why a constraint cannot be made to hold.
func (r *repairer) explain(c rules.Constraint) bool {
	left, right := r.value(c.Left), r.value(c.Right)
	oriented := c // with the missing operand on the left
	switch {
	case c.Left.IsVariable() && c.Op == rules.Equal:
		return r.fail("%s does not hold, and a repair merges nothing", c)
	case c.Left.IsVariable():
		return r.fail("%s does not hold, and a repair splits nothing", c)
	case left != nil && right != nil:
		return r.fail("%s does not hold for %s and %s, and a repair overwrites nothing", c, rules.Constant(left), rules.Constant(right))
	case left != nil:
		oriented = c.Mirror()
	}
	missing := rules.Property(oriented.Left.Var, oriented.Left.Property)
	// If the constraint gives the property a value, fillLeft has refused to store it.
	if value := r.valueForLeft(oriented, chosenValues); value != nil {
		return r.fail("%s is missing, and Neo4j cannot store %s exactly, because the items of a stored list have one type",
			missing, rules.Constant(value))
	}
	return r.fail("%s is missing, and %s does not fix its value", missing, c)
}
