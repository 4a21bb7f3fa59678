package compile

import (
	"fmt"
	"slices"

	"collider/internal/rules"
	"collider/internal/rules/join"
)

// minRowsPerPrefetch is how many later rows must be expected to share a value for it to
// be prefetched. It was not measured: two is the fewest for which a read is saved.
const minRowsPerPrefetch = 2

// prefetch returns the items of a WITH, such as "n0.age AS v1", that read ahead for a node
// that has just been bound; later are the hops still to come. Neo4j works row by row, and
// would repeat a read for every row that the later hops make of one. So three things are
// read early, while the rows are few: the target, the node's neighbours, and its properties.
func (p *plan) prefetch(node int, later []hop) (items []string) {
	if node == noNode {
		return nil
	}
	store := func(expression string) (variable string) {
		p.prefetchCount++
		variable = fmt.Sprint("v", p.prefetchCount)
		items = append(items, expression+" AS "+variable)
		return variable
	}
	if node == p.anchor {
		p.prefetchTarget(store)
	}
	enoughRows := minRowsPerPrefetch * p.order.rowsAt[node]
	mostRows := 0.0
	for _, h := range later {
		mostRows = max(mostRows, h.rowsOut)
		if h.near == node && h.rowsIn >= enoughRows {
			p.prefetchNeighbours(h, store)
		}
	}
	if mostRows >= enoughRows {
		for _, column := range p.columnsStillNeeded(p.pattern.Nodes[node].Var) {
			if column.Property != "" && p.prefetchedColumns[column] == "" {
				p.prefetchedColumns[column] = store(p.column(column))
			}
		}
	}
	return items
}

// prefetchTarget searches for the target once from the anchor. If the target shares no
// other node with the source, it stores whether the target exists. Otherwise it stores
// the nodes that the other shared variable may have.
func (p *plan) prefetchTarget(store func(expression string) string) {
	target, anchor := p.searchedTarget(), p.pattern.Nodes[p.anchor].Var
	search := p.match(p.withoutImpliedLabels(target, []string{anchor}), []string{anchor})
	others := slices.DeleteFunc(target.Uses(p.pattern.Variables()), func(variable string) bool { return variable == anchor })
	if len(others) == 0 {
		p.prefetchedTarget = store(subquery("EXISTS", search))
		return
	}
	other := p.variables[others[0]]
	p.prefetchedTarget = other + " IN " + store(subquery("COLLECT", search+"\nRETURN "+other))
}

// prefetchNeighbours stores a list with an item for each edge that a later hop would
// follow, in two cases. If the hop closes a cycle, the items are the far ends, so that
// most rows need not look for the edge. If it leads to a leaf of which only properties
// are needed, the items are those properties, and the list replaces the hop.
func (p *plan) prefetchNeighbours(h hop, store func(expression string) string) {
	step := p.patternOf(h)
	near, far := step.Nodes[0].Var, step.Nodes[1].Var
	storeList := func(item string) string {
		return store("COLLECT { " + p.match(step, []string{near}) + " RETURN " + item + " }")
	}
	columns := p.columnsStillNeeded(far, step.Edges[0].Var)
	needsElement := slices.ContainsFunc(columns, func(column join.Column) bool { return column.Property == "" })
	switch {
	case h.closesCycle && h.near != h.far:
		p.neighbourLists[h.edge] = storeList(p.variables[far])
	case !h.closesCycle && p.endsAtUnusedLeaf(h) && !needsElement:
		p.neighbourLists[h.edge] = storeList("[" + p.columns(columns) + "]")
		for i, column := range columns {
			p.prefetchedColumns[column] = fmt.Sprint(p.neighbourLists[h.edge], "_item[", i, "]")
		}
	}
}

// endsAtUnusedLeaf reports whether a hop's far end is in no other hop, is not a node of
// the target, and is not returned.
func (p *plan) endsAtUnusedLeaf(h hop) bool {
	isReturned := !p.countOnly || h.far == 0
	isInTarget := p.target.NodeIndex(p.pattern.Nodes[h.far].Var) >= 0
	sharesFarEnd := func(other hop) bool { return other != h && (other.near == h.far || other.far == h.far) }
	return !isReturned && !isInTarget && !slices.ContainsFunc(p.order.hops, sharesFarEnd)
}

// columnsStillNeeded returns what the undecided constraints and the target's read of these variables.
func (p *plan) columnsStillNeeded(variables ...string) (columns []join.Column) {
	for _, operand := range rules.Operands(slices.Concat(p.undecided, p.target.Where)) {
		if operand.Within(variables) {
			columns = append(columns, join.Column{Var: operand.Var, Property: operand.Property})
		}
	}
	return columns
}
