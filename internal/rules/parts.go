package rules

import (
	"slices"
)

// Parts returns the connected parts of a pattern, without constraints, in the order
// of their first nodes. The nodes that are in `joined`, if any, count as connected to
// each other.
func (p Pattern) Parts(joined ...string) []Pattern {
	first := p.firstConnected(joined)
	parts := make([]Pattern, len(p.Nodes))
	positionInPart := make([]int, len(p.Nodes))
	for i, node := range p.Nodes {
		part := &parts[first[i]]
		positionInPart[i] = len(part.Nodes)
		part.Nodes = append(part.Nodes, node)
	}
	for _, edge := range p.Edges {
		part := &parts[first[edge.From]]
		part.Edges = append(part.Edges, Edge{Var: edge.Var, Type: edge.Type, From: positionInPart[edge.From], To: positionInPart[edge.To]})
	}
	return slices.DeleteFunc(parts, func(part Pattern) bool { return len(part.Nodes) == 0 })
}

// firstConnected returns, for each node, the first node of its part. It takes
// O(nodes·edges), which suits the small size of a pattern.
func (p Pattern) firstConnected(joined []string) []int {
	first := make([]int, len(p.Nodes))
	firstJoined := slices.IndexFunc(p.Nodes, func(n Node) bool { return slices.Contains(joined, n.Var) })
	for i, node := range p.Nodes {
		first[i] = i
		if slices.Contains(joined, node.Var) {
			first[i] = firstJoined
		}
	}
	for _, edge := range p.Edges {
		kept, merged := min(first[edge.From], first[edge.To]), max(first[edge.From], first[edge.To])
		for i := range first {
			if first[i] == merged {
				first[i] = kept
			}
		}
	}
	return first
}

// Touches reports whether one of the pattern's nodes is among these variables.
func (p Pattern) Touches(variables []string) bool {
	return slices.ContainsFunc(p.Nodes, func(n Node) bool { return slices.Contains(variables, n.Var) })
}

// Uses returns those of these variables that are nodes of the pattern, or that
// its constraints read.
func (p Pattern) Uses(variables []string) []string {
	read := Operands(p.Where)
	return slices.DeleteFunc(slices.Clone(variables), func(variable string) bool {
		return p.NodeIndex(variable) < 0 && !slices.ContainsFunc(read, func(o Operand) bool { return o.Var == variable })
	})
}

// Within reports whether the constraint uses no variable but these.
func (c Constraint) Within(variables []string) bool {
	return c.Left.Within(variables) && c.Right.Within(variables)
}

// Within reports whether the operand is a constant, or uses one of these variables.
func (o Operand) Within(variables []string) bool {
	return o.Var == "" || slices.Contains(variables, o.Var)
}

// Take removes the constraints that pass a test from a list, and returns them. It
// does not write to the list's array, which the rule may still be using.
func Take(constraints *[]Constraint, test func(Constraint) bool) []Constraint {
	taken := slices.DeleteFunc(slices.Clone(*constraints), func(c Constraint) bool { return !test(c) })
	*constraints = slices.DeleteFunc(slices.Clone(*constraints), test)
	return taken
}
