package cypher

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"collider/cypher/compile"
	"collider/internal/base/workers"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// ErrNoID says that a node of an attached graph has no usable id. ReadDirectory
// tells which.
var ErrNoID = errors.New("a node has no id")

// Matcher runs the Cypher of one rule on one graph. Each pattern that it is
// given must be connected, and have only Native constraints. Where a method
// takes refs of nodes, it keeps the matches that have one of them; nil keeps all.
type Matcher struct {
	Runner Runner
	Scope  Scope
	// Summary must be exact, since the statements lean on it, or else nil.
	Summary *graph.Summary
	// Rule must be Named.
	Rule rules.Rule
}

func (m Matcher) compiler() compile.Compiler {
	return compile.Compiler{Scope: m.Scope, Summary: m.Summary, Rule: m.Rule}
}

// runnable gives a compiled statement's parameters the driver's types.
func runnable(compiled compile.Statement) Statement {
	for name, value := range compiled.Params {
		compiled.Params[name] = toDriver(value)
	}
	return Statement(compiled)
}

// IsNative reports whether Neo4j can validate the whole rule by itself.
func (m Matcher) IsNative() bool { return m.compiler().IsNative() }

// BrowserQuery returns a query that draws the rule's violations in Neo4j Browser.
func (m Matcher) BrowserQuery(nodes []int64, examples [][]string) string {
	return m.compiler().BrowserQuery(nodes, examples, BrowserNodes)
}

// Rows streams the matches of a part. If the target has nodes, each match comes
// with the rows of its extensions, or with one empty row if there is an extension
// and the target has no columns.
func (m Matcher) Rows(ctx context.Context, part Selection, nodes []int64, target Selection, each func(row []any, extensions [][]any) error) error {
	return m.Runner.Run(ctx, runnable(m.compiler().Rows(part, nodes, target)), func(row Row) error {
		if err := decode(row.list(0), part.Columns); err != nil {
			return err
		}
		if len(row) == 1 {
			return each(row.list(0), nil)
		}
		return each(row.list(0), decodeExtensions(row[1]))
	})
}

// Extend is Rows for matches that are known already. Their columns must identify
// each variable of the source that the target uses.
func (m Matcher) Extend(ctx context.Context, columns []join.Column, matches [][]any, target Selection, each func(row []any, extensions [][]any) error) error {
	return m.Runner.Run(ctx, runnable(m.compiler().Extend(columns, matches, target)), func(row Row) error {
		return each(matches[row.integer(0)], decodeExtensions(row[1]))
	})
}

func decodeExtensions(value any) [][]any {
	if value == true {
		return [][]any{nil}
	}
	rows := listOf[[]any](value)
	for i, row := range rows {
		rows[i] = mapItems(row, fromDriver)
	}
	return rows
}

// decode turns a row's values into those of package graph, in place.
func decode(row []any, columns []join.Column) error {
	for i, column := range columns {
		if !column.ID {
			row[i] = fromDriver(row[i])
			continue
		}
		id, ok := idText(row[i])
		if !ok {
			return ErrNoID
		}
		if row[i] != id {
			row[i] = id
		}
	}
	return nil
}

// Tally is the outcome of a rule.
type Tally struct {
	Matches, Violations int64
	// firstNodes are the nodes at which the first violations begin.
	firstNodes []int64
}

// Count validates a native rule, and prepares for this many Examples. Neo4j
// Community gives a statement one core, so up to cores statements each take a
// share of the nodes at which a costly match starts.
func (m Matcher) Count(ctx context.Context, nodes []int64, examples, cores int) (Tally, error) {
	statements := m.compiler().Count(nodes, examples, cores)
	rows := make([]Row, len(statements))
	group, ctx := workers.NewGroup(ctx)
	for share, statement := range statements {
		group.Go(func() (err error) {
			rows[share], err = one(ctx, m.Runner, runnable(statement))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Tally{}, err
	}
	return merge(rows, examples), nil
}

// merge adds up the shares of a count. Only an imported graph has several, and
// its ids are texts.
func merge(shares []Row, examples int) (tally Tally) {
	var firstNodes [][]any
	for _, row := range shares {
		tally.Matches, tally.Violations = tally.Matches+row.integer(0), tally.Violations+row.integer(1)
		firstNodes = append(firstNodes, listOf[[]any](row[2])...)
	}
	if len(shares) > 1 {
		slices.SortFunc(firstNodes, func(a, b []any) int { return cmp.Compare(Row(a).text(1), Row(b).text(1)) })
	}
	for _, firstNode := range firstNodes {
		tally.firstNodes = append(tally.firstNodes, Row(firstNode).integer(0))
	}
	tally.firstNodes = slices.Compact(tally.firstNodes)
	tally.firstNodes = tally.firstNodes[:min(len(tally.firstNodes), examples)]
	return tally
}

// Examples returns the first of the violations that Count found. The columns
// begin with the ids of the source's nodes.
func (m Matcher) Examples(ctx context.Context, nodes []int64, tally Tally, columns []join.Column, limit int) (rows [][]any, err error) {
	err = m.Runner.Run(ctx, runnable(m.compiler().Examples(nodes, tally.firstNodes, columns, limit)), func(row Row) error {
		rows = append(rows, row.list(0))
		return decode(row.list(0), columns)
	})
	return rows, err
}
