package compile

import (
	"embed"
	"fmt"
	"path"
	"slices"
	"strings"
	"text/template"

	"collider/internal/rules/join"
)

// compiler spells the pieces of one statement about one rule. The rule's
// variables become n0, n1, … and e0, e1, …, so that none of them reaches the
// text, and rules of one shape share a plan.
type compiler struct {
	Compiler
	variables map[string]string
	params    map[string]any
	// literal writes constants into the text, which is then never run here.
	literal bool

	// values spells the columns that were fetched ahead, and explored the test of
	// a target that was. fetches counts the variables that this took.
	values   map[join.Column]string
	explored string
	fetches  int
}

func (m Compiler) compiler() *compiler {
	c := &compiler{Compiler: m, variables: map[string]string{}, params: map[string]any{"generation": m.Scope.Generation}, values: map[join.Column]string{}}
	for i, node := range slices.Concat(m.Rule.Source.Nodes, m.Rule.Target.Nodes) {
		if c.variables[node.Var] == "" {
			c.variables[node.Var] = fmt.Sprint("n", i)
		}
	}
	for i, edge := range slices.Concat(m.Rule.Source.Edges, m.Rule.Target.Edges) {
		c.variables[edge.Var] = fmt.Sprint("e", i)
	}
	return c
}

func (c *compiler) list(variables []string) string {
	names := make([]string, len(variables))
	for i, variable := range variables {
		names[i] = c.variables[variable]
	}
	return strings.Join(names, ", ")
}

func (c *compiler) column(column join.Column) string {
	switch v := c.variables[column.Var]; {
	case c.values[column] != "":
		return c.values[column]
	case column.ID:
		return c.Scope.ID(v)
	case column.Property == "":
		return "id(" + v + ")"
	default:
		return v + "." + c.Scope.Name(column.Property)
	}
}

func (c *compiler) columns(columns []join.Column) string {
	texts := make([]string, len(columns))
	for i, column := range columns {
		texts[i] = c.column(column)
	}
	return strings.Join(texts, ", ")
}

func indent(text string) string {
	return "  " + strings.ReplaceAll(text, "\n", "\n  ")
}

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.ParseFS(templateFiles, "templates/*.cypher")).Option("missingkey=error")

func render(name string, data any, params map[string]any) Statement {
	var text strings.Builder
	if err := templates.ExecuteTemplate(&text, path.Base(name)+".cypher", data); err != nil {
		panic(fmt.Sprintf("template %s: %v", name, err))
	}
	return Statement{Name: name, Text: text.String(), Params: params}
}
