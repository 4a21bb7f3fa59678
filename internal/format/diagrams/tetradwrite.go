package diagrams

import (
	"bufio"
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

var tetradMarks = map[graph.EdgeMark]string{
	graph.Arrow: "-->", graph.Bidirected: "<->", graph.Line: "---", graph.CircleArrow: "o->", graph.Circles: "o-o",
}

// breaksTetrad matches what the text, which has no quotes, would take for something other than part of a name.
var breaksTetrad = regexp.MustCompile(`[;\n\r\x00\x{a0}]|^[\s\pZ\x{85}\v]|[\s\pZ\x{85}\v]$|^\(.+\)$|^\[.+\]$|(^|\s)[-<o]-[->o](\s|$)`)

// writeTetrad keeps a diagram's class, and which nodes are latent or selected.
func writeTetrad(out *bufio.Writer, g *graph.Graph) error {
	holds := func(id string) bool {
		return !breaksTetrad.MatchString(id) && !tetradHeading.MatchString(id+":")
	}
	if err := codec.CheckIDs(g, "tetrad", holds); err != nil {
		return err
	}
	names := make([]string, len(g.Nodes))
	for i, node := range g.Nodes {
		if names[i] = node.ID; node.Properties[graph.Latent] == true {
			names[i] = "(" + node.ID + ")"
		} else if node.Properties[graph.Selected] == true {
			names[i] = "[" + node.ID + "]"
		}
	}
	// Without a semicolon, spaces and commas would part names.
	if len(names) == 1 && strings.ContainsAny(names[0], " ,") {
		names = append(names, "")
	}
	fmt.Fprintf(out, "Graph Nodes:\n%s\n\nGraph Edges:\n", strings.Join(names, ";"))
	shown := graph.DAG
	for i, edge := range g.Edges {
		mark := g.Class.MarkOf(edge.Type)
		fmt.Fprintf(out, "%d. %s %s %s\n", i+1, g.Nodes[edge.From].ID, tetradMarks[mark], g.Nodes[edge.To].ID)
		switch {
		case mark.From == graph.Circle:
			shown = graph.PAG
		case mark == graph.Line:
			shown = graph.PDAG
		case mark == graph.Bidirected && shown == graph.DAG:
			shown = ""
		}
	}
	if class := cmp.Or(g.Class, graph.DAG); class != shown {
		fmt.Fprintf(out, "\nGraph Attributes:\n%s%s\n", tetradClass, class)
	}
	return nil
}
