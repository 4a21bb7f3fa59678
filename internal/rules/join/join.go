// Package join matches the disconnected parts of a rule's pattern against each
// other in memory, without forming their cross product. The matches of each part are
// a Table, and the tables are joined by nested loops: an inner loop finds its rows
// by a hash of the equalities, and then by the filter of one distance.
//
// Start at All, which joins whole tables, or at New and Any, which test rows as they
// stream in. level.go is one loop, and check.go one constraint.
package join

import (
	"cmp"
	"context"
	"errors"

	"collider/internal/base/fault"
	"collider/internal/rules"
)

// StepsPerCheck is how many candidates a search tries between two looks at its
// context and its limits. It is a guess, meant to make the cost of looking negligible.
const StepsPerCheck = 256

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
	return fault.Limit("--max-unfiltered-pairs",
		"nothing narrows the join of the disconnected parts, which would compare more than %d pairs; "+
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
func ColumnsOf(variables []string, constraints []rules.Constraint) (columns []Column) {
	for _, variable := range variables {
		columns = append(columns, Column{Var: variable})
	}
	for _, operand := range rules.Operands(constraints) {
		if !operand.IsVariable() && operand.Within(variables) {
			columns = append(columns, Column{Var: operand.Var, Property: operand.Property})
		}
	}
	return columns
}

// Table holds the matches of one part. A missing property is nil.
type Table struct {
	Columns []Column
	Rows    [][]any
}

// Join extends an outer row by one row of each of its tables. The outer rows can
// come as a stream. It is not safe for concurrent use.
type Join struct {
	limits Limits
	// levels are the nested loops, outermost first. levels[0] holds the outer row.
	levels []*level
	// row is the outer row followed by the chosen row of each table.
	row []any
	// steps counts the rows tried, and unfiltered those that no index chose.
	steps, unfiltered int64
}

// New indexes the tables for the constraints. Each column that those read must
// be among the outer columns or in one table.
func New(ctx context.Context, outer []Column, tables []Table, where []rules.Constraint, limits Limits) (*Join, error) {
	j := &Join{limits: limits}
	outerTable := Table{Columns: outer, Rows: [][]any{make([]any, len(outer))}}
	for _, table := range append([]Table{outerTable}, tables...) {
		j.levels = append(j.levels, &level{Table: table, offset: len(j.row)})
		j.row = append(j.row, make([]any, len(table.Columns))...)
	}
	checks := make([]*check, len(where))
	for i, c := range where {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		checks[i] = newCheck(c, j.levels)
	}
	j.levels = orderLevels(j.levels, checks)
	return j, nil
}

// All yields each choice of one row from every table, side by side, that meets
// the constraints. The row that it yields is reused. It refuses at once a join
// whose first two loops alone would compare too many pairs.
func All(ctx context.Context, tables []Table, where []rules.Constraint, limits Limits, yield func(row []any) error) error {
	j, err := New(ctx, tables[0].Columns, tables[1:], where, limits)
	if err != nil {
		return err
	}
	if err := j.checkSize(tables[0].Rows); err != nil {
		return err
	}
	for _, row := range tables[0].Rows {
		if err := j.extend(ctx, row, yield); err != nil {
			return err
		}
	}
	return nil
}

// errFound ends the search of Any at its first extension.
var errFound = errors.New("an extension was found")

// Any reports whether the outer row has an extension that meets the constraints.
func (j *Join) Any(ctx context.Context, outer []any) (bool, error) {
	err := j.extend(ctx, outer, func([]any) error { return errFound })
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

// extend yields each extension of the outer row, and stops at yield's first error.
func (j *Join) extend(ctx context.Context, outer []any, yield func(row []any) error) error {
	if err := j.step(ctx); err != nil || !j.tryOuter(outer) {
		return err
	}
	copy(j.row, outer)
	return j.loop(ctx, j.levels[1:], yield)
}

// tryOuter makes a row the outer one, and reports whether it meets the constraints
// that read no table.
func (j *Join) tryOuter(outer []any) bool {
	for _, s := range j.levels[0].sides {
		s.values[0] = s.prepare(outer[s.column])
	}
	return allHold(j.levels[0].checks)
}

// loop runs the first of these levels, and the others inside it.
func (j *Join) loop(ctx context.Context, levels []*level, yield func([]any) error) error {
	if len(levels) == 0 {
		return yield(j.row)
	}
	l := levels[0]
	for _, row := range l.candidates() {
		l.current = row
		if !l.isIndexed() {
			j.unfiltered++
		}
		if err := j.step(ctx); err != nil {
			return err
		}
		if !allHold(l.checks) {
			continue
		}
		copy(j.row[l.offset:], l.Rows[row])
		if err := j.loop(ctx, levels[1:], yield); err != nil {
			return err
		}
	}
	return nil
}

// step counts a row, and now and then checks the limit and the context.
func (j *Join) step(ctx context.Context) error {
	j.steps++
	if j.steps%StepsPerCheck != 0 {
		return nil
	}
	return cmp.Or(j.limits.CheckPairs(float64(j.unfiltered)), ctx.Err())
}

// checkSize looks only at the first two levels, since it cannot know how many rows
// will reach the third.
func (j *Join) checkSize(outer [][]any) error {
	if len(j.levels) < 2 || j.levels[1].isIndexed() {
		return nil
	}
	accepted := 0
	for _, row := range outer {
		if j.tryOuter(row) {
			accepted++
		}
	}
	return j.limits.CheckPairs(float64(accepted) * float64(len(j.levels[1].candidates())))
}
