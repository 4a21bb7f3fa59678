package rules

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// source finds the matches of a rule's source: Neo4j matches each connected part,
// and what it cannot decide is decided here.
type source struct {
	cypher.Matcher
	limits join.Limits
	// nodes, unless nil, are those of which a match must have one.
	nodes []int64

	parts []cypher.Selection
	rest  []rules.Constraint
	// columns are those of the parts, side by side.
	columns []join.Column
}

// newSource plans for rows that have the wanted columns, among others.
func newSource(matcher cypher.Matcher, limits join.Limits, nodes []int64, wanted []join.Column) *source {
	s := &source{Matcher: matcher, limits: limits, nodes: nodes, rest: matcher.Rule.Source.Where}
	patterns := matcher.Rule.Source.Parts()
	for i := range patterns {
		patterns[i].Where = takeNative(&s.rest, patterns[i].Variables())
	}
	wanted = slices.Concat(wanted, columnsOf(rules.Operands(s.rest)))
	if nodes != nil && len(patterns) > 1 {
		for _, node := range matcher.Rule.Source.Nodes {
			wanted = append(wanted, join.Column{Var: node.Var})
		}
	}
	for _, pattern := range patterns {
		part := selection(pattern, pattern.Variables(), wanted)
		s.parts, s.columns = append(s.parts, part), append(s.columns, part.Columns...)
	}
	return s
}

// takeNative takes the constraints that Neo4j can decide from these variables.
func takeNative(where *[]rules.Constraint, variables []string) []rules.Constraint {
	return rules.Take(where, func(c rules.Constraint) bool { return cypher.Native(c) && c.Within(variables) })
}

func columnsOf(operands []rules.Operand) []join.Column {
	columns := make([]join.Column, len(operands))
	for i, operand := range operands {
		columns[i] = join.Column{Var: operand.Var, Property: operand.Property}
	}
	return columns
}

func idColumns(variables []string) []join.Column {
	columns := make([]join.Column, len(variables))
	for i, variable := range variables {
		columns[i] = join.Column{Var: variable, ID: true}
	}
	return columns
}

// selection reads those of the wanted columns that belong to these variables.
func selection(pattern rules.Pattern, variables []string, wanted []join.Column) cypher.Selection {
	s := cypher.Selection{Pattern: pattern}
	for _, column := range wanted {
		if slices.Contains(variables, column.Var) && !slices.Contains(s.Columns, column) {
			s.Columns = append(s.Columns, column)
		}
	}
	return s
}

// positions returns where the rows have these columns.
func (s *source) positions(columns []join.Column) []int {
	at := make([]int, len(columns))
	for i, column := range columns {
		at[i] = slices.Index(s.columns, column)
	}
	return at
}

// each visits every match, with its extensions to the target if that has nodes.
// The row may be reused.
func (s *source) each(ctx context.Context, target cypher.Selection, visit func(row []any, extensions [][]any) error) error {
	if len(s.parts) > 1 {
		return s.eachJoined(ctx, target, visit)
	}
	defer trace.Phase(ctx, "match")()
	filter, err := join.New(ctx, s.columns, nil, s.rest, s.limits)
	if err != nil {
		return err
	}
	return s.Rows(ctx, s.parts[0], s.nodes, target, func(row []any, extensions [][]any) error {
		if passes, err := filter.Any(ctx, row); err != nil || !passes {
			return err
		}
		return visit(row, extensions)
	})
}

// matchesPerStatement is how many joined matches go back to Neo4j at once.
const matchesPerStatement = 10000

func (s *source) eachJoined(ctx context.Context, target cypher.Selection, visit func([]any, [][]any) error) error {
	joins, err := s.readJoins(ctx)
	if err != nil {
		return err
	}
	var batch [][]any
	endJoin := trace.Phase(ctx, "join")
	defer func() { endJoin() }()
	extend := func() error {
		endJoin()
		endTarget := trace.Phase(ctx, "target")
		err := s.Extend(ctx, s.columns, batch, target, visit)
		endTarget()
		batch, endJoin = batch[:0], trace.Phase(ctx, "join")
		return err
	}
	for _, tables := range joins {
		err := join.All(ctx, tables, s.rest, s.limits, func(row []any) error {
			if len(target.Pattern.Nodes) == 0 {
				return visit(row, nil)
			}
			if batch = append(batch, slices.Clone(row)); len(batch) < matchesPerStatement {
				return nil
			}
			return extend()
		})
		if err != nil {
			return err
		}
	}
	if len(batch) == 0 {
		return nil
	}
	return extend()
}

// readJoins returns the tables of one join or, with nodes, of one for each part
// that has any of them. A match belongs to the first such part, so none repeats.
func (s *source) readJoins(ctx context.Context) (joins [][]join.Table, err error) {
	defer trace.Phase(ctx, "match")()
	whole := make([]join.Table, len(s.parts))
	readWhole := func(except int) error {
		for i, part := range s.parts {
			if i != except && whole[i].Rows == nil && err == nil {
				whole[i], err = readTable(ctx, s.Matcher, part, nil, s.limits)
			}
		}
		return err
	}
	if s.nodes == nil {
		return [][]join.Table{whole}, readWhole(-1)
	}
	for i, part := range s.parts {
		touched, err := readTable(ctx, s.Matcher, part, s.nodes, s.limits)
		if err != nil {
			return nil, err
		} else if len(touched.Rows) == 0 {
			continue
		}
		if err := readWhole(i); err != nil {
			return nil, err
		}
		tables := slices.Clone(whole)
		for earlier := range i {
			tables[earlier] = s.untouched(tables[earlier])
		}
		tables[i], joins = touched, append(joins, tables)
	}
	return joins, nil
}

func (s *source) untouched(table join.Table) join.Table {
	nodes := slices.Sorted(slices.Values(s.nodes))
	table.Rows = slices.DeleteFunc(slices.Clone(table.Rows), func(row []any) bool {
		for i, column := range table.Columns {
			if column == (join.Column{Var: column.Var}) && s.Rule.Source.NodeIndex(column.Var) >= 0 {
				if _, touches := slices.BinarySearch(nodes, row[i].(int64)); touches {
					return true
				}
			}
		}
		return false
	})
	return table
}

func readTable(ctx context.Context, matcher cypher.Matcher, part cypher.Selection, nodes []int64, limits join.Limits) (join.Table, error) {
	table := join.Table{Columns: part.Columns, Rows: [][]any{}}
	err := matcher.Rows(ctx, part, nodes, cypher.Selection{}, func(row []any, _ [][]any) error {
		table.Rows = append(table.Rows, row)
		return limits.CheckRows(len(table.Rows))
	})
	return table, err
}
