package compile

import (
	"embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"collider/internal/base/lists"
	"collider/internal/rules/join"
)

// builder writes the pieces of one statement, and gathers its parameters. The pieces
// must be written in the order in which they appear, because a later one uses what an
// earlier one has prefetched.
type builder struct {
	Compiler
	// variables renames the rule's variables to n0, n1, … and e0, e1, …, so that none
	// of them reaches the text, and rules of one shape share a plan in Neo4j's cache.
	variables map[string]string
	params    Params
	// inline writes constants into the text as literals. Only BrowserQuery sets it.
	inline bool

	// prefetchedColumns has the expression that stands for each prefetched column.
	prefetchedColumns map[join.Column]string
	// prefetchedTarget, if set, is a condition on prefetched values that replaces the search for the target.
	prefetchedTarget string
	// prefetchCount numbers the variables v1, v2, … that hold prefetched values.
	prefetchCount int
}

func (c Compiler) newBuilder() *builder {
	variables := map[string]string{}
	for i, node := range slices.Concat(c.Rule.Source.Nodes, c.Rule.Target.Nodes) {
		if variables[node.Var] == "" {
			variables[node.Var] = fmt.Sprint("n", i)
		}
	}
	for i, edge := range slices.Concat(c.Rule.Source.Edges, c.Rule.Target.Edges) {
		variables[edge.Var] = fmt.Sprint("e", i)
	}
	params := Params{"generation": c.Scope.Generation}
	return &builder{Compiler: c, variables: variables, params: params, prefetchedColumns: map[join.Column]string{}}
}

// constant returns a new parameter that holds the value, or its literal if constants are inline.
func (b *builder) constant(value any) string {
	if b.inline {
		return literal(value)
	}
	name := fmt.Sprint("p", len(b.params))
	b.params[name] = value
	return "$" + name
}

// column returns the expression that reads a column.
func (b *builder) column(column join.Column) string {
	variable := b.variables[column.Var]
	switch {
	case b.prefetchedColumns[column] != "":
		return b.prefetchedColumns[column]
	case column.ID:
		return b.Scope.ID(variable)
	case column.Property == "":
		return "id(" + variable + ")"
	}
	return variable + "." + b.Scope.Name(column.Property)
}

func (b *builder) columns(columns []join.Column) string {
	return commaList(columns, b.column)
}

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.ParseFS(templateFiles, "templates/*.cypher")).Option("missingkey=error")

// gaps holds the pieces of Cypher that a template leaves open, by name.
type gaps map[string]any

// render fills in a template. It can fail only by a defect in this package.
func (b *builder) render(name string, pieces gaps) Statement {
	var text strings.Builder
	if err := templates.ExecuteTemplate(&text, name+".cypher", pieces); err != nil {
		panic(err)
	}
	return Statement{Name: "rules/" + name, Text: text.String(), Params: b.params}
}

func commaList[T any](items []T, text func(T) string) string {
	return strings.Join(lists.Map(items, text), ", ")
}

// subquery returns "keyword { body }", with the body indented on lines of its own.
func subquery(keyword, body string) string {
	return keyword + " {\n  " + strings.ReplaceAll(body, "\n", "\n  ") + "\n}"
}
