package compile

import (
	"fmt"
	"slices"
	"strings"

	"collider/internal/rules"
	"collider/internal/rules/join"
)

// worthFetching is how many rows must share a value for it to be fetched ahead.
const worthFetching = 2

// fetch ends a clause, and reads ahead for the node that it bound, if any.
func (o *ordered) fetch(node int, later []hop) {
	var fetched []string
	name := func(expression string) string {
		o.fetches++
		fetched = append(fetched, fmt.Sprint(expression, " AS v", o.fetches))
		return fmt.Sprint("v", o.fetches)
	}
	if node >= 0 && node == o.anchor {
		o.exploreTarget(name)
	}
	most := 0.0
	for _, h := range later {
		if most = max(most, h.found); h.near == node && h.before >= worthFetching*o.route.rows[node] {
			o.fetchNeighbours(h, name)
		}
	}
	if node >= 0 && most >= worthFetching*o.route.rows[node] {
		for _, column := range o.stillRead(o.pattern.Nodes[node].Var) {
			if column.Property != "" && o.values[column] == "" {
				o.values[column] = name(o.column(column))
			}
		}
	}
	if len(fetched) == 0 {
		o.lines = append(o.lines, barrier)
	} else {
		o.lines = append(o.lines, "WITH *, "+strings.Join(fetched, ", "))
	}
}

// stillRead returns what the constraints yet to be decided read of these variables.
func (o *ordered) stillRead(variables ...string) (columns []join.Column) {
	for _, operand := range rules.Operands(slices.Concat(o.waiting, o.target.Where)) {
		if operand.Within(variables) {
			columns = append(columns, join.Column{Var: operand.Var, Property: operand.Property})
		}
	}
	return columns
}

// exploreTarget finds, once for the anchor, whether the target exists or else at
// which nodes it can have its other end.
func (o *ordered) exploreTarget(name func(string) string) {
	target, anchor := o.attachedTarget(), o.pattern.Nodes[o.anchor].Var
	search := indent(o.match(o.simplify(target, []string{anchor}), []string{anchor}))
	others := slices.DeleteFunc(target.Uses(o.pattern.Variables()), func(variable string) bool { return variable == anchor })
	if len(others) == 0 {
		o.explored = name("EXISTS {\n" + search + "\n}")
		return
	}
	other := o.variables[others[0]]
	o.explored = other + " IN " + name("COLLECT {\n"+search+"\n  RETURN "+other+"\n}")
}

// fetchNeighbours lists the far ends of an edge that closes a cycle, so that most
// rows need not look for it; or the values at a leaf that is only counted.
func (o *ordered) fetchNeighbours(h hop, name func(string) string) {
	step := o.step(h)
	far, edge := step.Nodes[1].Var, step.Edges[0].Var
	columns := o.stillRead(far, edge)
	var item string
	switch {
	case h.closes && h.near != h.far:
		item = o.variables[far]
	case h.closes || !o.countOnly || h.far == 0 || o.target.NodeIndex(far) >= 0,
		slices.ContainsFunc(o.route.hops, func(other hop) bool { return other != h && (other.near == h.far || other.far == h.far) }),
		slices.ContainsFunc(columns, func(column join.Column) bool { return column.Property == "" }):
		return
	default:
		item = "[" + o.columns(columns) + "]"
	}
	list := name("COLLECT { " + o.match(step, []string{step.Nodes[0].Var}) + " RETURN " + item + " }")
	if o.lists[h.edge] = list; !h.closes {
		for i, column := range columns {
			o.values[column] = fmt.Sprint(list, "_item[", i, "]")
		}
	}
}
