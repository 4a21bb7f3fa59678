package codec

import (
	"bufio"
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// InMemory makes an Output.Write of a writer that needs the whole graph before its first
// byte.
func InMemory(write func(*bufio.Writer, *graph.Graph) error) func(context.Context, *bufio.Writer, graph.Source) error {
	return func(ctx context.Context, out *bufio.Writer, source graph.Source) error {
		var g graph.Graph
		if err := source(&g); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return write(out, &g)
	}
}

// CheckIDs refuses a graph with an id that the format cannot hold.
func CheckIDs(g *graph.Graph, format string, holds func(string) bool) error {
	for _, node := range g.Nodes {
		if !holds(node.ID) {
			return CannotHold(format, node.ID).About(node.ID)
		}
	}
	return nil
}

// CannotHold returns the error for a name that the format cannot spell.
func CannotHold(format, name string) *fault.Error {
	return fault.New(fault.InvalidRequest, "%s cannot hold the name %s; export the graph as json", format, Quote(name))
}

// SurvivesAsText reports whether the text would be read back unchanged from a file:
// reading turns a carriage return into a newline, and refuses a zero byte.
func SurvivesAsText(text string) bool { return !strings.ContainsAny(text, "\r\x00") }

// PlainText spells a value for a format that has no types.
func PlainText(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case float64:
		return graph.FormatFloat(value)
	case graph.Tagged:
		return value.Text
	case []any:
		items := make([]string, len(value))
		for i, item := range value {
			items[i] = PlainText(item)
		}
		return strings.Join(items, ";")
	}
	return fmt.Sprint(value)
}

// IsText reports whether bytes that an escape has made could have come from a file of text.
func IsText(text string) bool { return utf8.ValidString(text) && SurvivesAsText(text) }
