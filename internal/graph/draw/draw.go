// Package draw turns a graph into an SVG picture. Start with [SVG]. It places the nodes
// where their file had them (positions.go) or in layers (layers.go, by Graphviz where
// that can), and then writes the markup (svg.go).
//
// The picture has no style attribute, style sheet or script, so a page with a
// strict content security policy can show it and colour it by these hooks:
//
//	<g class="node exposure latent" data-id="…">            title, rect, text
//	<g class="edge" data-from="…" data-to="…" data-type="…" data-mark="…">  title, path, polygon, circle, text
//
// A node has a class for each of its roles, and a <-> edge has "bidirected".
package draw

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// Limits bounds what one picture may hold.
type Limits struct {
	MaxNodes int `name:"max-drawn-nodes" default:"2000" help:"Most nodes in an SVG picture."`
	MaxEdges int `name:"max-drawn-edges" default:"10000" help:"Most edges in an SVG picture."`
}

// Check refuses a graph that is too large to draw.
func (l Limits) Check(nodes, edges int) error {
	const message = "a picture holds at most %d %s, and the graph has %d; export it as dot or graphml"
	switch {
	case nodes > l.MaxNodes:
		return fault.Limit("--max-drawn-nodes", message, l.MaxNodes, "nodes", nodes)
	case edges > l.MaxEdges:
		return fault.Limit("--max-drawn-edges", message, l.MaxEdges, "edges", edges)
	}
	return nil
}

// SVG draws a graph. When every node has a position, the nodes stand there, with
// y pointing down; otherwise causes stand above their effects, or to their left
// in a wide graph. Edges carry their types unless all are causal.
func SVG(ctx context.Context, w io.Writer, g *graph.Graph, limits Limits) error {
	if err := limits.Check(len(g.Nodes), len(g.Edges)); err != nil {
		return err
	}
	p := newPicture(g)
	if !p.placeAtPositions() {
		if err := p.placeInLayers(ctx); err != nil {
			return err
		}
	}
	_, err := w.Write(p.svg())
	return err
}

// Caption returns what people call a node: its caption, else its id.
func Caption(node graph.Node) string { return cmp.Or(graph.Caption(node.ID, node.Properties), node.ID) }

// Lengths are in points. Here and elsewhere in the package they are matters of taste.
const (
	nodeFont     = 14.0
	edgeFont     = 11.0
	boxHeight    = 30.0
	boxPadding   = 10.0
	arrowLength  = 10.0
	captionRunes = 36
)

// picture is a graph with a box for each node and a curve for each edge.
type picture struct {
	*graph.Graph
	boxes  []box
	curves []curve
}

type box struct {
	centre  point
	width   float64
	caption string
}

// curve is a chain of cubic Béziers that stops short of its arrowheads and circles.
type curve struct {
	points    []point
	caption   string
	captionAt point
}

func newPicture(g *graph.Graph) *picture {
	p := &picture{g, make([]box, len(g.Nodes)), make([]curve, len(g.Edges))}
	for i, node := range g.Nodes {
		caption := shorten(Caption(node))
		p.boxes[i] = box{caption: caption, width: max(textWidth(caption, nodeFont)+2*boxPadding, 36)}
	}
	if slices.ContainsFunc(g.Edges, func(edge graph.Edge) bool { return p.mark(edge).Type() != edge.Type }) {
		for i, edge := range g.Edges {
			p.curves[i].caption = shorten(edge.Type)
		}
	}
	return p
}

func (p *picture) mark(edge graph.Edge) graph.EdgeMark { return p.Class.MarkOf(edge.Type) }

// shorten puts text on one line of at most captionRunes.
func shorten(text string) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > captionRunes {
		return string(runes[:captionRunes-1]) + "…"
	}
	return string(runes)
}

// textWidth estimates the width of text in Helvetica, erring on the wide side.
func textWidth(text string, fontSize float64) (total float64) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth, strings.ContainsRune("W@…", r):
			total++
		case strings.ContainsRune("mwM%", r):
			total += 0.85
		case strings.ContainsRune(" iljtfrI.,:;'|!()-", r):
			total += 0.32
		case unicode.IsUpper(r):
			total += 0.72
		default:
			total += 0.57
		}
	}
	return total * fontSize
}
