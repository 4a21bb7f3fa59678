// Package join matches the disconnected parts of a rule's pattern against each
// other in memory, without forming their cross product.
package join

import (
	"context"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/rules"
)

// Limits bound a join.
type Limits struct {
	MaxRows  int   `name:"max-join-rows" default:"5000000" help:"Most matches of one disconnected part of a rule, which a join holds in memory."`
	MaxPairs int64 `name:"max-unfiltered-pairs" default:"25000000" help:"Most pairs that a rule may compare when no equality or filter narrows its join."`
}

// CheckRows refuses a table of this many rows, if it is too large to hold.
func (l Limits) CheckRows(rows int) error {
	if rows <= l.MaxRows {
		return nil
	}
	return fault.Limit("--max-join-rows", "a part of the pattern has more than %d matches; narrow it with a label or a constraint", l.MaxRows)
}

// CheckPairs refuses this many comparisons with no filter, if they are too many.
func (l Limits) CheckPairs(pairs float64) error {
	if pairs <= float64(l.MaxPairs) {
		return nil
	}
	return fault.Limit("--max-unfiltered-pairs", "nothing narrows the join of the disconnected parts, which would compare more than %d pairs; "+
		"relate the parts by an edge, an equality, or an upper bound on jaccard, levenshtein or difference", l.MaxPairs)
}

// Column is a property of a variable or, with no Property, a string or an
// integer that identifies the node or edge itself.
type Column struct {
	Var, Property string
	// ID marks a column that holds a node's id, which no constraint reads.
	ID bool
}

// ColumnsOf returns a column for each variable itself, and then one for each of
// their properties that the constraints read.
func ColumnsOf(variables []string, constraints []rules.Constraint) []Column {
	var columns []Column
	for _, variable := range variables {
		columns = append(columns, Column{Var: variable})
	}
	for _, c := range constraints {
		for _, operand := range []rules.Operand{c.Left, c.Right} {
			column := Column{Var: operand.Var, Property: operand.Property}
			if slices.Contains(variables, column.Var) && !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// Table holds the matches of one part. A missing property is nil.
type Table struct {
	Columns []Column
	Rows    [][]any
}

// Join extends rows, which can come as a stream, by one row of each of its
// tables. It is not safe for concurrent use.
type Join struct {
	limits Limits
	// levels[0] stands for the row that is being extended.
	levels []*level
	row    []any
	// steps counts the rows tried, and unfiltered those that no index chose.
	steps, unfiltered int64
}

// New indexes the tables for the constraints. Each column that those read must
// be among the outer columns or in one table.
func New(ctx context.Context, outer []Column, tables []Table, where []rules.Constraint, limits Limits) (*Join, error) {
	j := &Join{limits: limits}
	waiting := make([]*level, len(tables)+1)
	for i, table := range append([]Table{{Columns: outer, Rows: [][]any{make([]any, len(outer))}}}, tables...) {
		waiting[i] = &level{Table: table, offset: len(j.row)}
		j.row = append(j.row, make([]any, len(table.Columns))...)
	}
	checks := make([]*check, len(where))
	for i, c := range where {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		checks[i] = newCheck(c, waiting)
	}
	j.levels = arrange(waiting, checks)
	return j, nil
}

// extend yields the outer row followed by one row of each table, for every
// choice that meets the constraints, until yield returns false. The row that it
// yields is reused. It reports whether yield stopped it.
func (j *Join) extend(ctx context.Context, outer []any, yield func(row []any) bool) (stopped bool, err error) {
	if err := j.step(ctx); err != nil || !j.admit(outer) {
		return false, err
	}
	copy(j.row, outer)
	return j.descend(ctx, j.levels[1:], yield)
}

// Any reports whether the outer row has an extension.
func (j *Join) Any(ctx context.Context, outer []any) (bool, error) {
	return j.extend(ctx, outer, func([]any) bool { return false })
}

// admit makes a row the outer one, and checks the constraints on it alone.
func (j *Join) admit(outer []any) bool {
	first := j.levels[0]
	for _, s := range first.sides {
		s.values[0] = s.prepare(outer[s.column])
	}
	return allHold(first.checks)
}

func (j *Join) descend(ctx context.Context, levels []*level, yield func([]any) bool) (stopped bool, err error) {
	if len(levels) == 0 {
		return !yield(j.row), nil
	}
	l := levels[0]
	for _, l.at = range l.candidates() {
		if !l.isIndexed() {
			j.unfiltered++
		}
		if err := j.step(ctx); err != nil {
			return false, err
		}
		if !allHold(l.checks) {
			continue
		}
		copy(j.row[l.offset:], l.Rows[l.at])
		if stopped, err := j.descend(ctx, levels[1:], yield); stopped || err != nil {
			return stopped, err
		}
	}
	return false, nil
}

func (j *Join) step(ctx context.Context) error {
	const between = 256
	if j.steps++; j.steps%between != 0 {
		return nil
	}
	if err := j.limits.CheckPairs(float64(j.unfiltered)); err != nil {
		return err
	}
	return ctx.Err()
}

// All yields each choice of one row from every table, side by side, that meets
// the constraints. The row that it yields is reused. A join that is plainly too
// large is refused before it starts.
func All(ctx context.Context, tables []Table, where []rules.Constraint, limits Limits, yield func(row []any) error) error {
	j, err := New(ctx, tables[0].Columns, tables[1:], where, limits)
	if err != nil {
		return err
	}
	if err := j.checkSize(tables[0].Rows); err != nil {
		return err
	}
	var failure error
	accept := func(row []any) bool {
		failure = yield(row)
		return failure == nil
	}
	for _, row := range tables[0].Rows {
		if _, err := j.extend(ctx, row, accept); err != nil {
			return err
		}
		if failure != nil {
			return failure
		}
	}
	return nil
}

// checkSize looks at the first two tables, since nothing is known yet of how
// many rows will reach the third.
func (j *Join) checkSize(outer [][]any) error {
	if len(j.levels) < 2 || j.levels[1].isIndexed() {
		return nil
	}
	admitted := 0
	for _, row := range outer {
		if j.admit(row) {
			admitted++
		}
	}
	return j.limits.CheckPairs(float64(admitted) * float64(len(j.levels[1].rows)))
}
