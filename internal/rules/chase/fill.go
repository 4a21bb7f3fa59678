package chase

import (
	"collider/internal/graph"
	"collider/internal/rules"
)

// settle fills in the missing properties that the target's constraints fix, and
// reports false when two present values break one. Guessing is kept for last:
// it gives a new element a value that meets a distance, or an equality under
// functions, where other values would do as well.
func (m *mender) settle(guess bool) bool {
	for changed := true; changed; {
		changed = false
		for _, c := range m.rule.Target.Where {
			if !m.isBound(c.Left.Var) || !m.isBound(c.Right.Var) {
				continue
			}
			if m.value(c.Left) != nil && m.value(c.Right) != nil && !m.holds(c) {
				return m.explain(c)
			}
			changed = m.fillLeft(c, guess) || m.fillLeft(c.Mirror(), guess) || changed
		}
	}
	return true
}

func (m *mender) fillLeft(c rules.Constraint, guess bool) bool {
	if m.value(c.Left) != nil {
		return false
	}
	element, known := m.bound[c.Left.Var], m.value(c.Right)
	isFixed := c.IsEquality() && len(c.Left.Functions) == 0
	value := c.Right.Apply(known)
	if (!isFixed && (!guess || !c.IsUpperBound() || !m.isNew(element))) || !c.Holds(value, known) {
		return false
	}
	if list, isList := value.([]any); isList {
		stored, ok := graph.StorableList(list)
		if !ok {
			return false
		}
		value = stored
	}
	m.store.fill(m.rule.Name, element, c.Left.Property, value)
	return true
}

func (m *mender) isNew(e Element) bool {
	if e.IsEdge {
		return e.Position >= m.newEdges
	}
	return e.Position >= m.newNodes
}

// explain fails with the reason why a constraint cannot be made to hold.
func (m *mender) explain(c rules.Constraint) bool {
	left, right := rules.Property(c.Left.Var, c.Left.Property), rules.Property(c.Right.Var, c.Right.Property)
	switch a, b := m.value(c.Left), m.value(c.Right); {
	case c.Left.IsVariable() && c.Op == rules.Equal:
		return m.fail("%s does not hold, and a repair merges nothing", c)
	case c.Left.IsVariable():
		return m.fail("%s does not hold, and a repair splits nothing", c)
	case a == nil:
		return m.fail("%s is missing, and %s does not fix its value", left, c)
	case b == nil:
		return m.fail("%s is missing, and %s does not fix its value", right, c)
	default:
		return m.fail("%s does not hold for %s and %s, and a repair overwrites nothing", c, rules.Constant(a), rules.Constant(b))
	}
}
