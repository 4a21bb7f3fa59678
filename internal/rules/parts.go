package rules

import (
	"slices"
)

// Parts returns the connected parts of a pattern, without constraints. The
// nodes that are in `joined`, if any, count as connected to each other.
func (p Pattern) Parts(joined ...string) []Pattern {
	group := make([]int, len(p.Nodes))
	firstJoined := slices.IndexFunc(p.Nodes, func(n Node) bool { return slices.Contains(joined, n.Var) })
	for i, node := range p.Nodes {
		if group[i] = i; slices.Contains(joined, node.Var) {
			group[i] = firstJoined
		}
	}
	for _, edge := range p.Edges {
		kept, merged := min(group[edge.From], group[edge.To]), max(group[edge.From], group[edge.To])
		for i := range group {
			if group[i] == merged {
				group[i] = kept
			}
		}
	}
	var parts []Pattern
	for first := range p.Nodes {
		if group[first] == first {
			parts = append(parts, p.induced(func(node int) bool { return group[node] == first }))
		}
	}
	return parts
}

func (p Pattern) induced(keep func(node int) bool) Pattern {
	var part Pattern
	position := make([]int, len(p.Nodes))
	for i, node := range p.Nodes {
		if keep(i) {
			position[i], part.Nodes = len(part.Nodes), append(part.Nodes, node)
		}
	}
	for _, edge := range p.Edges {
		if keep(edge.From) {
			edge.From, edge.To = position[edge.From], position[edge.To]
			part.Edges = append(part.Edges, edge)
		}
	}
	return part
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

// Take removes the constraints that pass a test from a list, and returns them.
// It leaves the list's memory as it was.
func Take(constraints *[]Constraint, test func(Constraint) bool) (taken []Constraint) {
	var left []Constraint
	for _, c := range *constraints {
		if test(c) {
			taken = append(taken, c)
		} else {
			left = append(left, c)
		}
	}
	*constraints = left
	return taken
}
