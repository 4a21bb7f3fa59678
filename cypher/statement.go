package cypher

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"strings"
	"text/template"

	"collider/cypher/compile"
	"collider/internal/base/lists"
)

// Params are the parameters of a statement.
type Params = map[string]any

// Statement is a piece of Cypher with its parameters. Its name shows in errors,
// metrics and Neo4j's list of transactions.
type Statement = compile.Statement

// Row is one row of a result. Its methods read a column, and give the zero
// value for null.
type Row []any

func (r Row) text(i int) string   { return as[string](r[i]) }
func (r Row) integer(i int) int64 { return as[int64](r[i]) }
func (r Row) flag(i int) bool     { return as[bool](r[i]) }
func (r Row) list(i int) []any    { return as[[]any](r[i]) }

func as[T any](value any) T {
	typed, _ := value.(T)
	return typed
}

// listOf reads a list whose items are all of one type.
func listOf[T any](value any) []T {
	return lists.Map(as[[]any](value), as[T])
}

// rowsOf reads a list of lists.
func rowsOf(value any) []Row {
	return lists.Map(as[[]any](value), func(item any) Row { return as[[]any](item) })
}

// lastRow runs a statement and returns its last row, or nil when it has none.
func lastRow(ctx context.Context, runner Runner, statement Statement) (last Row, err error) {
	err = runner.Run(ctx, statement, func(row Row) error {
		last = row
		return nil
	})
	return last, err
}

// firstColumn runs a statement and returns the first value of each row.
func firstColumn[T any](ctx context.Context, runner Runner, statement Statement) (values []T, err error) {
	err = runner.Run(ctx, statement, func(row Row) error {
		values = append(values, as[T](row[0]))
		return nil
	})
	return values, err
}

//go:embed templates
var templateFiles embed.FS

// templates holds each file of templates/ under its path, less the extension.
var templates = func() *template.Template {
	all := template.New("").Option("missingkey=error")
	paths, _ := fs.Glob(templateFiles, "templates/*/*.cypher")
	for _, path := range paths {
		text, _ := templateFiles.ReadFile(path)
		name := strings.TrimSuffix(strings.TrimPrefix(path, "templates/"), ".cypher")
		template.Must(all.New(name).Parse(string(text)))
	}
	return all
}()

// render fills in a template, and names the statement after it. Every text in data
// must be Cypher that this package or a Scope has made, so that a user's names are quoted.
func render(name string, data any, params Params) Statement {
	var text strings.Builder
	if err := templates.ExecuteTemplate(&text, name, data); err != nil {
		panic(fmt.Sprintf("template %s: %v", name, err))
	}
	return Statement{Name: name, Text: text.String(), Params: params}
}
