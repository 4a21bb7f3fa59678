package format

import (
	"bufio"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// whole adapts a writer that must see all of a graph before its first byte.
func whole(write func(*bufio.Writer, *graph.Graph) error) func(context.Context, *bufio.Writer, graph.Source) error {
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

// checkIDs refuses a graph whose ids would not come back from a format.
func checkIDs(g *graph.Graph, format string, holds func(string) bool) error {
	for _, node := range g.Nodes {
		if !holds(node.ID) {
			return cannotHold(format, node.ID).About(node.ID)
		}
	}
	return nil
}

func cannotHold(format, name string) *fault.Error {
	return fault.New(fault.InvalidRequest, "%s cannot hold the control character in %s; export the graph as json", format, quote(name))
}

// survivesAsText is false for what reading a text file would change or refuse.
func survivesAsText(text string) bool { return !strings.ContainsAny(text, "\r\x00") }

// plainText spells a value for a format that has no types.
func plainText(value any) string {
	switch value := value.(type) {
	case float64:
		return graph.FormatFloat(value)
	case graph.Tagged:
		return value.Text
	case []any:
		items := make([]string, len(value))
		for i, item := range value {
			items[i] = plainText(item)
		}
		return strings.Join(items, ";")
	}
	return fmt.Sprint(value)
}

// diagramWriter writes DOT or its dialect, dagitty.
type diagramWriter struct{ dagitty bool }

func (w diagramWriter) write(out *bufio.Writer, g *graph.Graph) error {
	header, format := "digraph", "dot"
	if w.dagitty {
		header, format = "dag", "dagitty"
	}
	if err := checkIDs(g, format, survivesAsText); err != nil {
		return err
	}
	fmt.Fprintln(out, header, "{")
	for _, node := range g.Nodes {
		attributes := maps.Clone(node.Properties)
		if attributes[graph.Name] == node.ID {
			delete(attributes, graph.Name)
		}
		fmt.Fprintf(out, "  %s%s\n", dotName(node.ID), w.attributeList(attributes))
	}
	for _, edge := range g.Edges {
		arrow, attributes := w.arrowOf(edge)
		fmt.Fprintf(out, "  %s %s %s%s\n", dotName(g.Nodes[edge.From].ID), arrow, dotName(g.Nodes[edge.To].ID), w.attributeList(attributes))
	}
	fmt.Fprintln(out, "}")
	return nil
}

func (w diagramWriter) arrowOf(edge graph.Edge) (string, graph.Properties) {
	attributes := withoutDirection(maps.Clone(edge.Properties))
	switch {
	case edge.Type == graph.SharesCause && w.dagitty:
		return "<->", attributes
	case edge.Type == graph.SharesCause:
		return "->", merged(graph.Properties{"dir": "both"}, attributes)
	case edge.Type != graph.Causes:
		return "->", merged(graph.Properties{"label": edge.Type}, attributes)
	}
	return "->", attributes
}

func (w diagramWriter) attributeList(attributes graph.Properties) string {
	var items []string
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		value := attributes[name]
		text := plainText(value)
		_, isNumber := losslessNumber(text)
		switch kind := typeName(value); {
		case w.dagitty && value == true && slices.Contains(graph.Roles, name):
			items = append(items, name)
			continue
		case name == "dir" && value == "both", kind == "boolean" && roleAliases[name] == "":
		case (kind == "long" || kind == "double") && isNumber && !strings.Contains(text, "e") && (!w.dagitty || text[0] != '-'):
		default:
			text = dotString(text)
		}
		items = append(items, dotName(name)+"="+text)
	}
	if len(items) == 0 {
		return ""
	}
	return " [" + strings.Join(items, ",") + "]"
}

var (
	bareName   = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	dotKeyword = regexp.MustCompile(`(?i)^(node|edge|graph|digraph|subgraph|strict)$`)
	dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\x00", "\ufffd")
)

func dotName(name string) string {
	if bareName.MatchString(name) && !dotKeyword.MatchString(name) {
		return name
	}
	return dotString(name)
}

func dotString(text string) string { return `"` + dotEscaper.Replace(text) + `"` }
