package chase

import (
	"context"
	"iter"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// matcher binds variables to elements of the store, by backtracking.
type matcher struct {
	store  *store
	limits join.Limits
	bound  map[string]Element

	// The rest belongs to one pass. Once err is set, every search finds nothing.
	ctx            context.Context
	steps, scanned int64
	err            error
}

func (m *matcher) begin(ctx context.Context) {
	m.ctx, m.steps, m.scanned, m.err = ctx, 0, 0, ctx.Err()
	m.bound = map[string]Element{}
}

// step reports whether the work may go on.
func (m *matcher) step() bool {
	const between = 256
	if m.steps++; m.steps%between == 0 && m.err == nil {
		if m.err = m.ctx.Err(); m.err == nil {
			m.err = m.limits.CheckPairs(float64(m.scanned))
		}
	}
	return m.err == nil
}

func (m *matcher) isBound(variable string) bool {
	_, bound := m.bound[variable]
	return bound || variable == ""
}

// value returns an operand's value before its functions, or nil.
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

// with binds a variable while a function runs, or checks it if it is bound.
func (m *matcher) with(variable string, e Element, next func() bool) bool {
	if earlier, bound := m.bound[variable]; bound {
		return earlier == e && next()
	}
	m.bound[variable] = e
	defer delete(m.bound, variable)
	return next()
}

func (m *matcher) withNode(wanted rules.Node, node int32, next func() bool) bool {
	return m.store.hasLabels(node, wanted.Labels) && m.with(wanted.Var, Element{Position: node}, next)
}

// search calls found for each match of a plan, until it returns true.
func (m *matcher) search(plan []stage, found func() bool) bool {
	if len(plan) == 0 {
		return found()
	}
	s := &plan[0]
	next := func() bool { return m.allHold(s.checks) && m.search(plan[1:], found) }
	switch {
	case s.link != nil:
		for edge := range m.edges(*s.link) {
			if m.withEdge(*s.link, edge, next) {
				return true
			}
		}
	case s.node != nil:
		for node := range m.nodes(*s.node, s.lookup) {
			if m.withNode(*s.node, node, next) {
				return true
			}
		}
	default:
		return next()
	}
	return false
}

func (m *matcher) withEdge(l link, position int32, next func() bool) bool {
	edge := m.store.Edges[position]
	return m.withNode(l.from, edge.From, func() bool {
		return m.withNode(l.to, edge.To, func() bool { return m.with(l.Var, Element{true, position}, next) })
	})
}

// nodes yields those that a variable might be bound to.
func (m *matcher) nodes(wanted rules.Node, by *lookup) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		nodes, isScan := m.store.labelled[firstLabel(wanted)], len(m.bound) > 0
		if node, bound := m.bound[wanted.Var]; bound {
			nodes, isScan = []int32{node.Position}, false
		} else if by != nil {
			nodes, isScan = by.index.candidates(by.key.Apply(m.value(by.key))), false
		}
		for _, node := range nodes {
			if isScan {
				m.scanned++
			}
			if !m.step() || !yield(node) {
				return
			}
		}
	}
}

// edges yields those that fit a link's type and its bound ends: one or both.
func (m *matcher) edges(l link) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, position := range m.incident(l) {
			if !m.step() || (m.fits(l, m.store.Edges[position]) && !yield(position)) {
				return
			}
		}
	}
}

// incident returns the edges at a link's bound end, or at the quieter of the two.
func (m *matcher) incident(l link) []int32 {
	from, hasFrom := m.bound[l.from.Var]
	to, hasTo := m.bound[l.to.Var]
	if !hasFrom || (hasTo && len(m.store.in[to.Position]) < len(m.store.out[from.Position])) {
		return m.store.in[to.Position]
	}
	return m.store.out[from.Position]
}

func (m *matcher) fits(l link, edge graph.Edge) bool {
	from, hasFrom := m.bound[l.from.Var]
	to, hasTo := m.bound[l.to.Var]
	return (l.Type == "" || l.Type == edge.Type) && (!hasFrom || from.Position == edge.From) && (!hasTo || to.Position == edge.To)
}

// eachMatch binds the variables of a source to each of its matches in turn.
func (m *matcher) eachMatch(source rules.Pattern, visit func() error) error {
	parts := source.Parts()
	if len(parts) == 1 {
		return m.each(source, visit)
	}
	tables, across := make([]join.Table, len(parts)), source.Where
	for i := range parts {
		parts[i].Where = rules.Take(&across, func(c rules.Constraint) bool { return c.Within(parts[i].Variables()) })
	}
	var columns []join.Column
	for i, part := range parts {
		var err error
		if tables[i], err = m.table(part, across); err != nil {
			return err
		}
		columns = append(columns, tables[i].Columns...)
	}
	return join.All(m.ctx, tables, across, m.limits, func(row []any) error {
		for i, column := range columns {
			if column.Property == "" {
				m.bound[column.Var] = Element{source.EdgeIndex(column.Var) >= 0, int32(row[i].(int64))}
			}
		}
		return visit()
	})
}

func (m *matcher) each(connected rules.Pattern, visit func() error) (err error) {
	m.search(planSearch(m.store, connected, nil), func() bool {
		err = visit()
		return err != nil
	})
	if err != nil {
		return err
	}
	return m.err
}

func (m *matcher) table(part rules.Pattern, across []rules.Constraint) (table join.Table, err error) {
	table.Columns = join.ColumnsOf(part.Variables(), across)
	err = m.each(part, func() error {
		row := make([]any, len(table.Columns))
		for i, column := range table.Columns {
			row[i] = m.value(rules.Property(column.Var, column.Property))
		}
		table.Rows = append(table.Rows, row)
		return m.limits.CheckRows(len(table.Rows))
	})
	return table, err
}
