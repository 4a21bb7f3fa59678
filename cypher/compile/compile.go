// Package compile turns rules into Cypher text and plain values.
package compile

import (
	"fmt"
	"maps"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// Compiler writes the statements of one rule on one graph.
type Compiler struct {
	Scope   Scope
	Summary *graph.Summary
	Rule    rules.Rule
}

// Statement is Cypher with its parameters.
type Statement struct {
	Name   string
	Text   string
	Params map[string]any
}

// Selection is a pattern, and what to read of each of its matches.
type Selection struct {
	Pattern rules.Pattern
	Columns []join.Column
	// Distinct leaves out repeated rows.
	Distinct bool
}

// IsNative reports whether Neo4j can validate the whole rule by itself.
func (m Compiler) IsNative() bool {
	source, target := m.Rule.Source, m.Rule.Target
	return len(source.Parts()) == 1 &&
		!slices.ContainsFunc(target.Parts(source.Variables()...), func(p rules.Pattern) bool { return !p.Touches(source.Variables()) }) &&
		!slices.ContainsFunc(slices.Concat(source.Where, target.Where), func(c rules.Constraint) bool { return !Native(c) })
}

// worthSplitting is the cost of a route above which a count is shared out: some
// milliseconds of work.
const worthSplitting = 10000

// Count returns the statements that count matches and violations.
func (m Compiler) Count(nodes []int64, examples, cores int) []Statement {
	c, shares := m.compiler(), 1
	var matches string
	if nodes != nil || m.Summary == nil {
		matches = c.source(m.Rule.Source, nodes)
	} else {
		o := c.plan(m.Rule.Source, m.Rule.Target, -1)
		if o.countOnly, o.shared = true, cores > 1 && o.route.cost > worthSplitting; o.shared {
			shares = cores
		}
		matches = o.spell()
	}
	c.params["limit"], c.params["shares"] = examples, shares
	statement := render("rules/count", map[string]string{"Source": matches, "Holds": c.holds(m.Rule.Target), "FirstID": m.Scope.ID("n0")}, c.params)
	statements := make([]Statement, shares)
	for share := range statements {
		statements[share] = statement
		statements[share].Params = maps.Clone(statement.Params)
		statements[share].Params["share"] = share
	}
	return statements
}

// Examples returns the statement that lists the first violations.
func (m Compiler) Examples(nodes, culprits []int64, columns []join.Column, limit int) Statement {
	c, source := m.compiler(), m.Rule.Source
	c.params["limit"], c.params["culprits"] = limit, culprits
	var matches string
	if nodes == nil {
		matches = c.startingAt(source, m.Rule.Target, 0, "[culprit]")
	} else {
		matches, c.params["culprits"] = c.touching(source, nodes), []any{nil}
	}
	data := map[string]string{
		"Source": matches, "Holds": c.holds(m.Rule.Target), "Columns": c.columns(columns), "IDs": c.columns(columns[:len(source.Nodes)]),
	}
	return render("rules/examples", data, c.params)
}

// Rows returns the statement that lists the matches of a part.
func (m Compiler) Rows(part Selection, nodes []int64, target Selection) Statement {
	c := m.compiler()
	return render("rules/rows", map[string]any{
		"Source": c.source(part.Pattern, nodes), "Columns": c.columns(part.Columns),
		"Distinct": part.Distinct, "Extensions": c.extensions(target),
	}, c.params)
}

// Extend is Rows for matches that are known already.
func (m Compiler) Extend(columns []join.Column, matches [][]any, target Selection) Statement {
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
	return render("rules/extend", map[string]any{"Bindings": bindings, "Extensions": c.extensions(target)}, c.params)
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
