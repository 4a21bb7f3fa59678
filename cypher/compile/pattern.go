package compile

import (
	"fmt"
	"slices"
	"strings"

	"collider/internal/rules"
)

// match spells a connected pattern, of which the variables in bound have their
// values already. One MATCH never binds an edge twice, so each edge gets its own.
func (c *compiler) match(p rules.Pattern, bound []string) string {
	var conditions []string
	labels := make([]string, len(p.Nodes))
	start := -1
	if !p.Touches(bound) {
		start = max(0, slices.IndexFunc(p.Nodes, func(n rules.Node) bool { return len(n.Labels) > 0 }))
	}
	for i, node := range p.Nodes {
		for _, label := range node.Labels {
			labels[i] += ":" + c.Scope.Name(label)
		}
		if !slices.Contains(bound, node.Var) {
			conditions = append(conditions, c.membership(node, i == start, &labels[i])...)
		}
	}
	node := func(i int) string {
		text := "(" + c.variables[p.Nodes[i].Var] + labels[i] + ")"
		labels[i] = ""
		return text
	}
	var lines []string
	for _, edge := range p.Edges {
		types, possible := c.types(edge)
		if lines = append(lines, "MATCH "+node(edge.From)+"-["+c.variables[edge.Var]+types+"]->"+node(edge.To)); !possible {
			conditions = append(conditions, "false")
		}
	}
	for i := range p.Nodes {
		if labels[i] != "" || len(lines) == 0 {
			lines = append(lines, "MATCH "+node(i))
		}
	}
	if conditions = append(conditions, c.constraints(p.Where)...); len(conditions) > 0 {
		lines = append(lines, "WHERE "+strings.Join(conditions, " AND "))
	}
	return strings.Join(lines, "\n")
}

// membership returns the conditions that keep a node inside the graph. No edge
// joins an imported node to anything outside its graph, so only the start of a
// pattern has to prove which it is.
func (c *compiler) membership(node rules.Node, isStart bool, labels *string) []string {
	v, attachment := c.variables[node.Var], c.Scope.Attachment
	switch {
	case attachment != nil && !slices.ContainsFunc(node.Labels, func(l string) bool { return slices.Contains(attachment.Labels, l) }):
		return []string{c.Scope.Owns(v)}
	case !isStart:
		return nil
	case attachment != nil:
		return []string{"NOT " + v + ":_ColliderNode"}
	case len(node.Labels) > 0:
		return []string{c.pin(c.Scope.Owns(v))}
	}
	*labels = ":_ColliderNode"
	return []string{c.pin(c.Scope.Owns(v)), c.Scope.ID(v) + " IS NOT NULL"}
}

// types spells an edge's type, and reports false for one outside an attached graph.
func (c *compiler) types(edge rules.Edge) (text string, possible bool) {
	if edge.Type == "" {
		return c.Scope.Types(), true
	}
	attachment := c.Scope.Attachment
	return c.Scope.Types(edge.Type), attachment == nil || len(attachment.EdgeTypes) == 0 || slices.Contains(attachment.EdgeTypes, edge.Type)
}

// source spells the matches of a connected pattern. It leaves the order to Neo4j
// if there is no summary.
func (c *compiler) source(p rules.Pattern, nodes []int64) string {
	switch {
	case nodes != nil:
		return c.touching(p, nodes)
	case c.Summary == nil:
		return c.match(p, nil)
	}
	return c.plan(p, rules.Pattern{}, -1).spell()
}

// touching spells the matches of a connected pattern that have one of these nodes.
// Each comes once: from the first of its variables that has such a node.
func (c *compiler) touching(p rules.Pattern, nodes []int64) string {
	list := c.constant(nodes)
	var branches, notEarlier []string
	for i, node := range p.Nodes {
		branch := c.startingAt(p, rules.Pattern{}, i, list)
		if i > 0 {
			branch += "\nWITH * WHERE " + strings.Join(notEarlier, " AND ")
		}
		branches = append(branches, branch+"\nRETURN "+c.list(p.Variables()))
		notEarlier = append(notEarlier, "NOT id("+c.variables[node.Var]+") IN "+list)
		// What a branch fetched ends with it.
		clear(c.values)
	}
	return "CALL () {\n" + indent(strings.Join(branches, "\nUNION ALL\n")) + "\n}"
}

// startingAt is source for the matches in which one node is among a list of
// refs, in a statement that goes on to decide this target.
func (c *compiler) startingAt(p, target rules.Pattern, node int, refs string) string {
	variable := p.Nodes[node].Var
	seek := fmt.Sprintf("MATCH (%s) WHERE id(%[1]s) IN %s\n%s\n", c.variables[variable], refs, barrier)
	if c.Summary == nil {
		return seek + c.match(p, []string{variable})
	}
	return seek + c.plan(p, target, node).spell(variable)
}

// holds spells a condition that is true when a match of the source extends to a
// target that is attached to it, and otherwise false or null.
func (c *compiler) holds(target rules.Pattern) string {
	source := c.Rule.Source.Variables()
	conditions := c.constraints(rules.Take(&target.Where, func(w rules.Constraint) bool { return w.Within(source) }))
	switch {
	case c.Rule.Denial:
		return "false"
	case c.explored != "":
		conditions = append(conditions, c.explored)
	case len(target.Nodes) > 0:
		conditions = append(conditions, "EXISTS {\n"+indent(c.match(c.simplify(target, source), source))+"\n}")
	case len(conditions) == 0:
		return "true"
	}
	return strings.Join(conditions, " AND ")
}
