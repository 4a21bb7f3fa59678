package cypher

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"collider/cypher/compile"
	"collider/internal/base/lists"
	"collider/internal/base/workers"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// ErrNoID says that a node of an attached graph has no usable id. ReadDirectory
// tells which.
var ErrNoID = errors.New("a node has no id")

// Matcher runs the statements that a compile.Compiler with the same Scope, Summary and
// Rule writes; its conditions on those, and on the arguments, hold here too.
type Matcher struct {
	Runner  Runner
	Scope   Scope
	Summary *graph.Summary
	Rule    rules.Rule
}

func (m Matcher) compiler() compile.Compiler {
	return compile.Compiler{Scope: m.Scope, Summary: m.Summary, Rule: m.Rule}
}

// withDriverValues gives the parameters of a compiled statement the driver's types, in place.
func withDriverValues(statement Statement) Statement {
	for name, value := range statement.Params {
		statement.Params[name] = toDriver(value)
	}
	return statement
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
func (m Matcher) Rows(ctx context.Context, part Selection, nodes []int64, target Selection,
	each func(row []any, extensions [][]any) error) error {
	return m.Runner.Run(ctx, withDriverValues(m.compiler().Rows(part, nodes, target)), func(row Row) error {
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
func (m Matcher) Extend(ctx context.Context, columns []join.Column, matches [][]any, target Selection,
	each func(row []any, extensions [][]any) error) error {
	return m.Runner.Run(ctx, withDriverValues(m.compiler().Extend(columns, matches, target)), func(row Row) error {
		return each(matches[row.integer(0)], decodeExtensions(row[1]))
	})
}

// decodeExtensions reads a list of rows, or the flag that says whether there is an extension.
func decodeExtensions(value any) [][]any {
	if value == true {
		return [][]any{nil}
	}
	return lists.Map(as[[]any](value), func(row any) []any { return lists.Map(as[[]any](row), fromDriver) })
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
		// Most ids are unchanged, and storing one again would allocate.
		if row[i] != id {
			row[i] = id
		}
	}
	return nil
}

// Tally is the outcome of a rule.
type Tally struct {
	Matches, Violations int64
	// firstNodes are the refs that the source's first variable has in the first violations.
	firstNodes []int64
}

// Count validates a native rule on up to this many cores, and prepares for this many Examples.
func (m Matcher) Count(ctx context.Context, nodes []int64, examples, cores int) (tally Tally, err error) {
	statements := m.compiler().Count(nodes, examples, cores)
	shares := make([]Row, len(statements))
	group, ctx := workers.NewGroup(ctx)
	for i, statement := range statements {
		group.Go(func() (err error) {
			shares[i], err = lastRow(ctx, m.Runner, withDriverValues(statement))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Tally{}, err
	}
	var firstNodes []Row // each is [ref, id]
	for _, share := range shares {
		tally.Matches += share.integer(0)
		tally.Violations += share.integer(1)
		firstNodes = append(firstNodes, rowsOf(share[2])...)
	}
	// Neo4j has sorted each share. Only an imported graph has several, and its ids are texts.
	if len(shares) > 1 {
		slices.SortFunc(firstNodes, func(a, b Row) int { return cmp.Compare(a.text(1), b.text(1)) })
	}
	refs := slices.Compact(lists.Map(firstNodes, func(node Row) int64 { return node.integer(0) }))
	tally.firstNodes = refs[:min(len(refs), examples)]
	return tally, nil
}

// Examples returns the first of the violations that Count found. The columns
// begin with the ids of the source's nodes.
func (m Matcher) Examples(ctx context.Context, nodes []int64, tally Tally, columns []join.Column, limit int) (rows [][]any, err error) {
	err = m.Runner.Run(ctx, withDriverValues(m.compiler().Examples(nodes, tally.firstNodes, columns, limit)), func(row Row) error {
		rows = append(rows, row.list(0))
		return decode(row.list(0), columns)
	})
	return rows, err
}
