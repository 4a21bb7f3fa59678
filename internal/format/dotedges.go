package format

import (
	"slices"

	"collider/internal/graph"
)

func isArrow(t token) bool { return t.kind == symbol && slices.Contains(dotSyntax.symbols, t.text) }

func (p *dotParser) atArrow() bool { return isArrow(p.next) }

// link is one step of a chain: an arrow and the nodes after it.
type link struct {
	arrow token
	nodes []int32
}

// chain reads the rest of a statement such as a -> {b c} <- d [beta=1], and
// returns the nodes that it names.
func (p *dotParser) chain(s scope, first []int32) []int32 {
	var links []link
	for previous := first; p.atArrow(); {
		arrow := p.take()
		if !arrow.is("->") && !arrow.is("<-") && !arrow.is("<->") {
			p.check(p.fail("the edge %s is not supported; %s, which is ->, <- or <->", arrow.text, needsDirections))
		}
		nodes := p.operand(s)
		if count := len(previous) * len(nodes); count > 1 {
			p.expand(count)
		}
		links, previous = append(links, link{arrow, nodes}), nodes
		p.check(p.checkEdges(len(links)))
	}
	attributes := p.attributes()
	members, previous := slices.Clone(first), first
	for _, next := range links {
		p.connect(previous, next, attributes, s.edge)
		members, previous = append(members, next.nodes...), next.nodes
	}
	return members
}

// expand accounts for copies that take a few bytes of the file to ask for, and
// reports whether they are within the limit.
func (p *dotParser) expand(count int) bool {
	if p.expanded += count; p.expanded > p.limits.MaxGroupEdges {
		p.check(p.exceed("--max-group-edges", "the groups and defaults expand to more than %d edges and attributes", p.limits.MaxGroupEdges))
	}
	return p.err == nil
}

func (p *dotParser) connect(tails []int32, next link, attributes, defaults graph.Properties) {
	arrow := p.direction(next.arrow, attributes, defaults)
	for i := 0; i < len(tails)*len(next.nodes) && p.err == nil; i++ {
		edge := graph.Edge{From: tails[i/len(next.nodes)], To: next.nodes[i%len(next.nodes)], Type: graph.Causes, Properties: attributes}
		switch arrow {
		case "<-":
			edge.From, edge.To = edge.To, edge.From
		case "<->":
			edge.Type = graph.SharesCause
		}
		p.check(p.drawn.arc(edge, defaults))
	}
}

// direction returns the arrow as it is drawn, which DOT's dir can change.
func (p *dotParser) direction(arrow token, attributes, defaults graph.Properties) string {
	attribute := func(name string) any {
		if value, given := attributes[name]; given {
			return value
		}
		return defaults[name]
	}
	if attribute("style") == "invis" {
		p.warn("edges with style=invis were read as edges; remove those that only serve the layout")
	}
	if !arrow.is("->") {
		return arrow.text
	}
	// causal-learn gives every edge dir=both, and says the rest in the shapes.
	dir, head, tail := attribute("dir"), attribute("arrowhead"), attribute("arrowtail")
	forward := dir != "back" && dir != "none" && head != "none"
	backward := (dir == "back" || dir == "both") && tail != "none"
	switch {
	case dir == "both" && (head == "odot" || tail == "odot"):
		p.check(p.failAt(arrow.line, "the edge has a circle at one end, as in a pag; %s", needsDirections))
	case forward && backward:
		return "<->"
	case backward:
		return "<-"
	case !forward:
		p.check(p.failAt(arrow.line, "the edge is undirected, as it is drawn without an arrowhead; %s", needsDirections))
	}
	return arrow.text
}

// withoutDirection removes the attributes that say which way an edge points.
func withoutDirection(attributes graph.Properties) graph.Properties {
	for _, name := range []string{"dir", "arrowhead", "arrowtail"} {
		delete(attributes, name)
	}
	return attributes
}

// diagram holds a causal graph until its file ends, since a node can gain
// attributes after an edge has named it. Defaults are shared until then.
type diagram struct {
	*loader
	graph.Graph
	nodeDefaults, edgeDefaults []graph.Properties
}

// node returns the number of the variable of this name, which may be new.
func (d *diagram) node(name string, defaults graph.Properties) (int32, error) {
	name, err := d.name("node name", name)
	if node, known := d.nodes[name]; known || err != nil {
		return node, err
	}
	d.Nodes, d.nodeDefaults = append(d.Nodes, graph.Node{ID: name}), append(d.nodeDefaults, defaults)
	return d.number(name)
}

func (d *diagram) set(node int32, name string, value any) {
	if d.Nodes[node].Properties == nil {
		d.Nodes[node].Properties = graph.Properties{}
	}
	d.Nodes[node].Properties[name] = value
}

func (d *diagram) arc(edge graph.Edge, defaults graph.Properties) error {
	if !d.repeated(edge) {
		d.Edges, d.edgeDefaults = append(d.Edges, edge), append(d.edgeDefaults, defaults)
	}
	return d.checkEdges(len(d.Edges))
}

func (d *diagram) send() error {
	for i, node := range d.Nodes {
		if err := d.sendNode(variable(node.ID, merged(d.nodeDefaults[i], node.Properties))); err != nil {
			return err
		}
	}
	for i, edge := range d.Edges {
		edge.Properties = withoutDirection(merged(d.edgeDefaults[i], edge.Properties))
		if err := d.addEdge(edge); err != nil {
			return err
		}
	}
	return nil
}
