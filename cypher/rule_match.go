package cypher

import (
	"context"
	"errors"
	"fmt"
	"slices"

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

// Selection is a pattern, and what to read of each of its matches.
type Selection struct {
	Pattern rules.Pattern
	Columns []join.Column
	// Distinct leaves out repeated rows.
	Distinct bool
}

// Rows streams the matches of a part. If the target has nodes, each match comes
// with the rows of its extensions, or with one empty row if there is an extension
// and the target has no columns.
func (m Matcher) Rows(ctx context.Context, part Selection, nodes []int64, target Selection, each func(row []any, extensions [][]any) error) error {
	c := m.compiler()
	statement := render("rules/rows", map[string]any{
		"Source": c.source(part.Pattern, nodes), "Columns": c.columns(part.Columns),
		"Distinct": part.Distinct, "Extensions": c.extensions(target),
	}, c.params)
	return m.Runner.Run(ctx, statement, func(row Row) error {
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
	c := m.compiler()
	var bindings []string
	rows := make([][]any, len(matches))
	for i := range rows {
		rows[i] = []any{i}
	}
	for _, variable := range target.Pattern.Uses(m.Rule.Source.Variables()) {
		v, form := c.variables[variable], "MATCH (%s) WHERE id(%[1]s) = row[%d]"
		if m.Rule.Source.EdgeIndex(variable) >= 0 {
			form = "MATCH ()-[%s]->() WHERE id(%[1]s) = row[%d]"
		}
		bindings = append(bindings, fmt.Sprintf(form, v, len(bindings)+1))
		column := slices.Index(columns, join.Column{Var: variable})
		for i, match := range matches {
			rows[i] = append(rows[i], match[column])
		}
	}
	c.params["rows"] = rows
	statement := render("rules/extend", map[string]any{"Bindings": bindings, "Extensions": c.extensions(target)}, c.params)
	return m.Runner.Run(ctx, statement, func(row Row) error {
		return each(matches[row.integer(0)], decodeExtensions(row[1]))
	})
}

func (c *compiler) extensions(target Selection) string {
	switch {
	case len(target.Pattern.Nodes) == 0:
		return ""
	case len(target.Columns) == 0:
		return c.holds(target.Pattern)
	}
	return "COLLECT {\n" + indent(c.match(target.Pattern, c.Rule.Source.Variables())+"\nRETURN DISTINCT ["+c.columns(target.Columns)+"]") + "\n}"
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

// FindNodes returns the refs of the nodes with these ids, through an index if
// there is one, and reports whether it found them all.
func FindNodes(ctx context.Context, runner Runner, scope Scope, ids []string) (refs []int64, all bool, err error) {
	normal, missing := make([]string, len(ids)), map[string]bool{}
	for i, id := range ids {
		normal[i] = graph.Normalize(id)
		missing[normal[i]] = true
	}
	refs = []int64{}
	err = runner.Run(ctx, render("rules/find", scope, scope.params(Params{"ids": scope.storedIDs(normal)})), func(row Row) error {
		id, _ := idText(row[1])
		delete(missing, id)
		refs = append(refs, row.integer(0))
		return nil
	})
	return refs, len(missing) == 0, err
}

// Refs is FindNodes by way of the directory. An unknown id is an error.
func (d *Directory) Refs(ids []string) ([]int64, error) {
	nodes, err := d.Names.Resolve(ids...)
	return d.refsOf(nodes), err
}
