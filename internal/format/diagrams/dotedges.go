package diagrams

import (
	"cmp"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

func isArrow(t codec.Token) bool {
	return t.Kind == codec.Symbol && slices.Contains(dotSyntax.Symbols, t.Text)
}

func isLetterO(t codec.Token) bool { return t.Kind == codec.Word && t.Text == "o" }

// link is one step of a chain: an arrow and the nodes after it.
type link struct {
	arrow codec.Token
	nodes []int32
}

// chain reads the rest of a statement such as a -> {b c} <- d [beta=1], and
// returns the nodes that it names.
func (p *dotParser) chain(outer blockState, first []int32) []int32 {
	var links []link
	for previous := first; isArrow(p.Next); {
		before := p.Last
		arrow := p.Take()
		meansCircle := arrow.Is("->") && isLetterO(before) && arrow.Attached || arrow.Is("<-") && isLetterO(p.Next) && p.Next.Attached
		if meansCircle && p.Class() == graph.PAG {
			p.Fail("dagitty writes a circle as @, as in a @-> b; if o is a node, put a space between it and the arrow")
		}
		nodes := p.operand(outer)
		if count := len(previous) * len(nodes); count > 1 {
			p.countCopies(count)
		}
		links = append(links, link{arrow, nodes})
		previous = nodes
		p.CheckEdges(len(links))
	}
	attributes := p.attributes()
	members := slices.Clone(first)
	previous := first
	for _, next := range links {
		p.connect(previous, next, attributes, outer.edge)
		members = append(members, next.nodes...)
		previous = next.nodes
	}
	return members
}

// countCopies counts edges or attributes that a group or a default produces. They have a
// limit of their own, because a few bytes of the file can ask for very many.
func (p *dotParser) countCopies(count int) {
	p.copies += count
	if limit := p.Limits.MaxGroupEdges; p.copies > limit {
		p.FailLimit("--max-group-edges", "the groups and defaults expand to more than %d edges and attributes", limit)
	}
}

// connect adds an edge from each of the tails to each node of the link.
func (p *dotParser) connect(tails []int32, next link, attributes, defaults graph.Properties) {
	mark := p.markOf(next.arrow, attributes, defaults)
	// An error about the edge names the line of its arrow.
	defer func(last codec.Token) { p.Last = last }(p.Last)
	p.Last = next.arrow
	for i := 0; i < len(tails)*len(next.nodes) && p.Err == nil; i++ {
		p.pending.hold(p.MarkedEdge(tails[i/len(next.nodes)], mark, next.nodes[i%len(next.nodes)], attributes), defaults)
	}
}

// markOf returns the edge as it is drawn, which DOT's dir can change.
func (p *dotParser) markOf(arrow codec.Token, attributes, defaults graph.Properties) graph.EdgeMark {
	attribute := func(name string) any {
		if value, given := attributes[name]; given {
			return value
		}
		return defaults[name]
	}
	if attribute("style") == "invis" {
		p.Warn("edges with style=invis were read as edges; remove those that only serve the layout")
	}
	if !arrow.Is("->") && (!arrow.Is("--") || p.dagitty || attribute("dir") == nil) {
		mark, _ := graph.ParseEdgeMark(arrow.Text)
		return mark
	}
	// causal-learn gives every edge dir=both, and tells the direction by the shapes of its ends.
	drawn, dir := graph.Arrow, attribute("dir")
	if dir != nil {
		drawn = p.MarkOfAttribute("dir", dir)
	} else if attribute("arrowhead") == nil {
		return p.StatedMark(attributes)
	}
	shape := func(end graph.End, name string) string {
		if end == graph.Tail {
			return ""
		}
		return codec.PlainText(cmp.Or(attribute(name), "normal"))
	}
	return codec.DrawnMark(shape(drawn.From, "arrowtail"), shape(drawn.To, "arrowhead"))
}

// withoutDirection removes the attributes that say which way an edge points.
func withoutDirection(attributes graph.Properties) graph.Properties {
	for _, name := range []string{"dir", "arrowhead", "arrowtail"} {
		delete(attributes, name)
	}
	return attributes
}
