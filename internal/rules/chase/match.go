package chase

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/rules"
	"collider/internal/rules/join"
)

// matcher binds variables to elements of the store, by backtracking. It serves one
// application of one rule.
type matcher struct {
	ctx    context.Context
	store  *store
	limits join.Limits
	bound  map[string]Element

	// steps counts the candidates tried, and unfiltered the nodes among them that
	// were paired with a partial match without the help of an index.
	steps, unfiltered int64
	// Once err is set, every search finds nothing.
	err error
}

// proceed counts a step, and reports whether the context and the limits allow more.
func (m *matcher) proceed() bool {
	m.steps++
	if m.steps%join.StepsPerCheck == 0 && m.err == nil {
		m.err = cmp.Or(m.ctx.Err(), m.limits.CheckPairs(float64(m.unfiltered)))
	}
	return m.err == nil
}

// isBound is also true for the empty variable of a constant.
func (m *matcher) isBound(variable string) bool {
	_, bound := m.bound[variable]
	return bound || variable == ""
}

// value returns an operand's value before its functions, or nil for a missing
// property. The value of a variable itself is its element's position.
func (m *matcher) value(operand rules.Operand) any {
	switch {
	case operand.Var == "":
		return operand.Value
	case operand.Property == "":
		return int64(m.bound[operand.Var].Position)
	default:
		return (*m.store.properties(m.bound[operand.Var]))[operand.Property]
	}
}

func (m *matcher) holds(c rules.Constraint) bool {
	return c.Holds(m.value(c.Left), m.value(c.Right))
}

func (m *matcher) allHold(constraints []rules.Constraint) bool {
	return !slices.ContainsFunc(constraints, func(c rules.Constraint) bool { return !m.holds(c) })
}

// with binds a variable to an element while next runs, and returns what next does.
// It returns false if the variable is bound to another element.
func (m *matcher) with(variable string, e Element, next func() bool) bool {
	if earlier, bound := m.bound[variable]; bound {
		return earlier == e && next()
	}
	m.bound[variable] = e
	defer delete(m.bound, variable)
	return next()
}

// withNode also checks the node's labels.
func (m *matcher) withNode(wanted rules.Node, node int32, next func() bool) bool {
	isLacking := func(label string) bool { return !m.store.hasLabel(node, label) }
	return !slices.ContainsFunc(wanted.Labels, isLacking) && m.with(wanted.Var, Element{Position: node}, next)
}

// withEdge binds an edge and both of its ends.
func (m *matcher) withEdge(wanted patternEdge, position int32, next func() bool) bool {
	edge := m.store.Edges[position]
	return m.withNode(wanted.from, edge.From, func() bool {
		return m.withNode(wanted.to, edge.To, func() bool { return m.with(wanted.Var, Element{true, position}, next) })
	})
}

// search calls found for each match of a plan until found returns true, and reports
// whether it did.
func (m *matcher) search(plan []stage, found func() bool) bool {
	if len(plan) == 0 {
		return found()
	}
	first := &plan[0]
	next := func() bool { return m.allHold(first.checks) && m.search(plan[1:], found) }
	switch {
	case first.edge != nil:
		return m.tryEdges(*first.edge, func(position int32) bool { return m.withEdge(*first.edge, position, next) })
	case first.node != nil:
		return m.tryNodes(*first.node, first.lookup, next)
	default:
		return next()
	}
}

// tryNodes binds a variable to each of its candidates until next returns true. They
// come from the lookup if there is one, and otherwise from a scan of one label.
func (m *matcher) tryNodes(wanted rules.Node, by *lookup, next func() bool) bool {
	candidates, isUnfiltered := m.store.labelled[firstLabel(wanted)], len(m.bound) > 0
	if node, bound := m.bound[wanted.Var]; bound {
		candidates, isUnfiltered = []int32{node.Position}, false
	} else if by != nil {
		candidates, isUnfiltered = by.index.candidates(by.key.Apply(m.value(by.key))), false
	}
	for _, node := range candidates {
		if isUnfiltered {
			m.unfiltered++
		}
		if !m.proceed() {
			break
		}
		if m.withNode(wanted, node, next) {
			return true
		}
	}
	return false
}

// tryEdges calls try for each edge that fits, until try returns true. At least one
// end of the wanted edge must be bound.
func (m *matcher) tryEdges(wanted patternEdge, try func(position int32) bool) bool {
	for _, position := range m.incident(wanted) {
		if !m.proceed() {
			break
		}
		if m.fits(wanted, position) && try(position) {
			return true
		}
	}
	return false
}

// incident returns the edges at the bound end. If both are bound, it takes the end
// that has fewer.
func (m *matcher) incident(wanted patternEdge) []int32 {
	from, hasFrom := m.bound[wanted.from.Var]
	to, hasTo := m.bound[wanted.to.Var]
	if !hasFrom || (hasTo && len(m.store.in[to.Position]) < len(m.store.out[from.Position])) {
		return m.store.in[to.Position]
	}
	return m.store.out[from.Position]
}

// fits reports whether an edge has the wanted type, and the ends that are bound.
func (m *matcher) fits(wanted patternEdge, position int32) bool {
	edge := &m.store.Edges[position]
	from, hasFrom := m.bound[wanted.from.Var]
	to, hasTo := m.bound[wanted.to.Var]
	return (wanted.Type == "" || wanted.Type == edge.Type) && (!hasFrom || from.Position == edge.From) && (!hasTo || to.Position == edge.To)
}

// eachMatch binds the variables of a source to each of its matches in turn. A source
// with disconnected parts is matched part by part, and the parts are then joined.
func (m *matcher) eachMatch(source rules.Pattern, visit func() error) error {
	parts := source.Parts()
	if len(parts) == 1 {
		return m.eachConnectedMatch(source, visit)
	}
	across := source.Where
	for i := range parts {
		parts[i].Where = rules.Take(&across, func(c rules.Constraint) bool { return c.Within(parts[i].Variables()) })
	}
	tables := make([]join.Table, len(parts))
	var columns []join.Column
	for i, part := range parts {
		tables[i].Columns = join.ColumnsOf(part.Variables(), across)
		columns = append(columns, tables[i].Columns...)
		if err := m.eachConnectedMatch(part, func() error { return m.addRow(&tables[i]) }); err != nil {
			return err
		}
	}
	return join.All(m.ctx, tables, across, m.limits, func(row []any) error {
		for i, column := range columns {
			if column.Property == "" {
				m.bound[column.Var] = Element{IsEdge: source.EdgeIndex(column.Var) >= 0, Position: int32(row[i].(int64))}
			}
		}
		return visit()
	})
}

func (m *matcher) eachConnectedMatch(connected rules.Pattern, visit func() error) (err error) {
	m.search(planSearch(m.store, connected, nil), func() bool {
		err = visit()
		return err != nil
	})
	return cmp.Or(err, m.err)
}

// addRow adds the bound match to a table.
func (m *matcher) addRow(table *join.Table) error {
	row := make([]any, len(table.Columns))
	for i, column := range table.Columns {
		row[i] = m.value(rules.Property(column.Var, column.Property))
	}
	table.Rows = append(table.Rows, row)
	return m.limits.CheckRows(len(table.Rows))
}
