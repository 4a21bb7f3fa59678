package diagrams

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Mermaid draws no circle opposite an arrowhead, so that link has it as text too.
var mermaidLinks = map[graph.EdgeMark]string{
	graph.Arrow: "-->", graph.Bidirected: "<-->", graph.Line: "---", graph.Circles: "o--o", graph.CircleArrow: `o-->|"` + circleArrowText +
		`"|`,
}

// mermaidStyles draw the roles.
var mermaidStyles = map[string]string{
	graph.Exposure: "fill:#d7efc1,color:#000", graph.Outcome: "fill:#c6e2ff,color:#000", graph.Adjusted: "stroke-width:3px",
	graph.Latent: "fill:#eee,color:#000,stroke-dasharray:4 3", graph.Selected: "stroke-width:3px,stroke-dasharray:1 2",
}

// mermaidReserved matches the ids that Mermaid takes for keywords, and those that stand in for a name.
var mermaidReserved = regexp.MustCompile(`(?i)^(end|graph|flowchart|subgraph|style|linkStyle|class|classDef|click|call|href|direction|` +
	`default|` +
	`interpolate|accTitle|accDescr|_self|_blank|_parent|_top|constructor|__proto__|` + mermaidStandIn + `.*)$`)

// writeMermaid keeps a diagram's class, roles and labels.
func writeMermaid(out *bufio.Writer, g *graph.Graph) error {
	// The references to these characters stand for others.
	holds := func(id string) bool {
		return !strings.ContainsFunc(id, func(r rune) bool { return r == 0 || r >= 0x80 && r <= 0x9f })
	}
	if err := codec.CheckIDs(g, "mermaid", holds); err != nil {
		return err
	}
	fmt.Fprintln(out, "flowchart LR")
	if !g.Class.IsDAG() {
		fmt.Fprintf(out, "  %s%s\n", mermaidClass, g.Class)
	}
	ids, holders := make([]string, len(g.Nodes)), map[string][]string{}
	for i, node := range g.Nodes {
		label, _ := node.Properties[graph.CaptionLabel].(string)
		if ids[i] = node.ID; !bareName.MatchString(node.ID) || mermaidReserved.MatchString(node.ID) {
			ids[i], label = fmt.Sprint(mermaidStandIn, i+1), node.ID
		}
		if label != "" {
			label = `["` + escapeMermaid(label) + `"]`
		}
		fmt.Fprintf(out, "  %s%s\n", ids[i], label)
		for _, role := range graph.Roles {
			if node.Properties[role] == true {
				holders[role] = append(holders[role], ids[i])
			}
		}
	}
	for _, edge := range g.Edges {
		mark := g.Class.MarkOf(edge.Type)
		link := mermaidLinks[mark]
		if edge.Type != mark.Type() {
			link += `|"` + escapeMermaid(edge.Type) + `"|`
		}
		fmt.Fprintf(out, "  %s %s %s\n", ids[edge.From], link, ids[edge.To])
	}
	for _, role := range graph.Roles {
		if len(holders[role]) > 0 {
			fmt.Fprintf(out, "  classDef %s %s\n  class %s %[1]s\n", role, mermaidStyles[role], strings.Join(holders[role], ","))
		}
	}
	return nil
}

// escapeMermaid writes as a character reference whatever could be markup, or would be trimmed.
func escapeMermaid(text string) string {
	var escaped strings.Builder
	for i, r := range text {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(".,-/()?'", r) || r == ' ' && i > 0 && i < len(text)-1 {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, "#%d;", r)
		}
	}
	return escaped.String()
}
