package diagrams

import (
	"bufio"
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// dotWriter writes DOT or its dialect, dagitty.
type dotWriter struct{ dagitty bool }

func (w dotWriter) write(out *bufio.Writer, g *graph.Graph) error {
	class := cmp.Or(g.Class, graph.DAG)
	header, format := "digraph", "dot"
	if w.dagitty {
		header, format = string(class), "dagitty"
	}
	if class == graph.Undirected {
		header = "graph"
	}
	if err := codec.CheckIDs(g, format, codec.SurvivesAsText); err != nil {
		return err
	}
	fmt.Fprintln(out, header, "{")
	if header == "digraph" && class != graph.DAG {
		fmt.Fprintf(out, "  %s=%s\n", classAttribute, class)
	}
	for _, node := range g.Nodes {
		attributes := maps.Clone(node.Properties)
		if attributes[graph.Name] == node.ID {
			delete(attributes, graph.Name)
		}
		fmt.Fprintf(out, "  %s%s\n", dotName(node.ID), w.attributeList(attributes))
	}
	for _, edge := range g.Edges {
		arrow, attributes := w.arrowOf(class, edge)
		fmt.Fprintf(out, "  %s %s %s%s\n", dotName(g.Nodes[edge.From].ID), arrow, dotName(g.Nodes[edge.To].ID), w.attributeList(attributes))
	}
	fmt.Fprintln(out, "}")
	return nil
}

// drawnInDOT has the attributes that give -> another mark.
var drawnInDOT = map[graph.EdgeMark]graph.Properties{
	graph.Bidirected:  {"dir": "both"},
	graph.Line:        {"dir": "none"},
	graph.CircleArrow: {"dir": "both", "arrowtail": "odot"},
	graph.Circles:     {"dir": "both", "arrowtail": "odot", "arrowhead": "odot"},
}

func (w dotWriter) arrowOf(class graph.Class, edge graph.Edge) (string, graph.Properties) {
	mark, attributes := class.MarkOf(edge.Type), withoutDirection(maps.Clone(edge.Properties))
	if edge.Type != mark.Type() {
		attributes = merged(graph.Properties{"label": edge.Type}, attributes)
	}
	if w.dagitty || class == graph.Undirected {
		return mark.Dagitty(), attributes
	}
	return "->", merged(drawnInDOT[mark], attributes)
}

func (w dotWriter) attributeList(attributes graph.Properties) string {
	var items []string
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		value := attributes[name]
		text := codec.PlainText(value)
		_, lossless := codec.LosslessNumber(text)
		switch kind := codec.TypeName(value); {
		case w.dagitty && value == true && slices.Contains(graph.Roles, name):
			items = append(items, name)
			continue
		case codec.DagittyRole(name) != "":
			// A bare true or 1 would be read back as a role.
			text = dotString(text)
		case name == "dir" && value == "both", kind == "boolean":
			// These are written bare.
		case (kind == "long" || kind == "double") && lossless && !strings.Contains(text, "e") && (!w.dagitty || text[0] != '-'):
			// So is a number that the language can spell without quotes.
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
