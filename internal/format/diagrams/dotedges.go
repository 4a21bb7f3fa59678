package diagrams

import (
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
	if !arrow.Is("->") {
		mark, _ := graph.ParseEdgeMark(arrow.Text)
		return mark
	}
	// causal-learn gives every edge dir=both, and tells the direction by the shapes of its ends.
	dir := attribute("dir")
	end := func(drawn bool, shape any) graph.End {
		switch {
		case !drawn || shape == "none":
			return graph.Tail
		case dir == "both" && shape == "odot":
			return graph.Circle
		}
		return graph.Arrowhead
	}
	return graph.EdgeMark{
		From: end(dir == "back" || dir == "both", attribute("arrowtail")),
		To:   end(dir != "back" && dir != "none", attribute("arrowhead")),
	}
}

// withoutDirection removes the attributes that say which way an edge points.
func withoutDirection(attributes graph.Properties) graph.Properties {
	for _, name := range []string{"dir", "arrowhead", "arrowtail"} {
		delete(attributes, name)
	}
	return attributes
}

// pendingGraph holds a diagram until its file ends, since a node can gain attributes after
// an edge has named it. The defaults are kept apart until then, so that nodes and edges
// can share them.
type pendingGraph struct {
	*codec.Loader
	nodes                      []graph.Node
	edges                      []graph.Edge
	nodeDefaults, edgeDefaults []graph.Properties
}

// node returns the number of the variable of this name, which may be new.
func (g *pendingGraph) node(name string, defaults graph.Properties) int32 {
	if node, known := g.Lookup(name); known {
		return node
	}
	name = g.NormalName("node name", name)
	g.nodes = append(g.nodes, graph.Node{ID: name})
	g.nodeDefaults = append(g.nodeDefaults, defaults)
	return g.NumberNode(name)
}

func (g *pendingGraph) set(node int32, name string, value any) {
	if g.nodes[node].Properties == nil {
		g.nodes[node].Properties = graph.Properties{}
	}
	g.nodes[node].Properties[name] = value
}

// hold keeps an edge until send, unless it repeats another.
func (g *pendingGraph) hold(edge graph.Edge, defaults graph.Properties) {
	if isNew := g.RecordCausalEdge(edge); isNew {
		g.edges = append(g.edges, edge)
		g.edgeDefaults = append(g.edgeDefaults, defaults)
	}
	g.CheckEdges(len(g.edges))
}

func (g *pendingGraph) send() {
	for i := 0; i < len(g.nodes) && g.Err == nil; i++ {
		g.SendNode(codec.Variable(g.nodes[i].ID, merged(g.nodeDefaults[i], g.nodes[i].Properties)))
	}
	for i := 0; i < len(g.edges) && g.Err == nil; i++ {
		edge := g.edges[i]
		edge.Properties = withoutDirection(merged(g.edgeDefaults[i], edge.Properties))
		g.AddEdge(edge)
	}
}
