package cypher

import (
	"context"
	"errors"

	"collider/cypher/compile"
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
