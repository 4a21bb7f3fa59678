package diagrams

import (
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

func isArrow(t codec.Token) bool {
	return t.Kind == codec.Symbol && slices.Contains(dotSyntax.Symbols, t.Text)
}

func (p *dotParser) atArrow() bool { return isArrow(p.Next) }

// link is one step of a chain: an arrow and the nodes after it.
type link struct {
	arrow codec.Token
	nodes []int32
}

// chain reads the rest of a statement such as a -> {b c} <- d [beta=1], and
// returns the nodes that it names.
func (p *dotParser) chain(s scope, first []int32) []int32 {
	var links []link
	for previous := first; p.atArrow(); {
		arrow := p.Take()
		if !arrow.Is("->") && !arrow.Is("<-") && !arrow.Is("<->") {
			p.Check(p.Fail("the edge %s is not supported; %s, which is ->, <- or <->", arrow.Text, codec.NeedsDirections))
		}
		nodes := p.operand(s)
		if count := len(previous) * len(nodes); count > 1 {
			p.expand(count)
		}
		links, previous = append(links, link{arrow, nodes}), nodes
		p.Check(p.CheckEdges(len(links)))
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
	if p.expanded += count; p.expanded > p.Limits.MaxGroupEdges {
		p.Check(p.Exceed("--max-group-edges", "the groups and defaults expand to more than %d edges and attributes", p.Limits.MaxGroupEdges))
	}
	return p.Err == nil
}

func (p *dotParser) connect(tails []int32, next link, attributes, defaults graph.Properties) {
	arrow := p.direction(next.arrow, attributes, defaults)
	for i := 0; i < len(tails)*len(next.nodes) && p.Err == nil; i++ {
		edge := graph.Edge{From: tails[i/len(next.nodes)], To: next.nodes[i%len(next.nodes)], Type: graph.Causes, Properties: attributes}
		switch arrow {
		case "<-":
			edge.From, edge.To = edge.To, edge.From
		case "<->":
			edge.Type = graph.SharesCause
		}
		p.Check(p.drawn.arc(edge, defaults))
	}
}

// direction returns the arrow as it is drawn, which DOT's dir can change.
func (p *dotParser) direction(arrow codec.Token, attributes, defaults graph.Properties) string {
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
		return arrow.Text
	}
	// causal-learn gives every edge dir=both, and says the rest in the shapes.
	dir, head, tail := attribute("dir"), attribute("arrowhead"), attribute("arrowtail")
	forward := dir != "back" && dir != "none" && head != "none"
	backward := (dir == "back" || dir == "both") && tail != "none"
	switch {
	case dir == "both" && (head == "odot" || tail == "odot"):
		p.Check(p.FailAt(arrow.Line, "the edge has a circle at one end, as in a pag; %s", codec.NeedsDirections))
	case forward && backward:
		return "<->"
	case backward:
		return "<-"
	case !forward:
		p.Check(p.FailAt(arrow.Line, "the edge is undirected, as it is drawn without an arrowhead; %s", codec.NeedsDirections))
	}
	return arrow.Text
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
	*codec.Loader
	graph.Graph
	nodeDefaults, edgeDefaults []graph.Properties
}

// node returns the number of the variable of this name, which may be new.
func (d *diagram) node(name string, defaults graph.Properties) (int32, error) {
	name, err := d.Name("node name", name)
	if node, known := d.Numbers[name]; known || err != nil {
		return node, err
	}
	d.Nodes, d.nodeDefaults = append(d.Nodes, graph.Node{ID: name}), append(d.nodeDefaults, defaults)
	return d.Number(name)
}

func (d *diagram) set(node int32, name string, value any) {
	if d.Nodes[node].Properties == nil {
		d.Nodes[node].Properties = graph.Properties{}
	}
	d.Nodes[node].Properties[name] = value
}

func (d *diagram) arc(edge graph.Edge, defaults graph.Properties) error {
	if !d.Repeated(edge) {
		d.Edges, d.edgeDefaults = append(d.Edges, edge), append(d.edgeDefaults, defaults)
	}
	return d.CheckEdges(len(d.Edges))
}

func (d *diagram) send() error {
	for i, node := range d.Nodes {
		if err := d.SendNode(codec.Variable(node.ID, merged(d.nodeDefaults[i], node.Properties))); err != nil {
			return err
		}
	}
	for i, edge := range d.Edges {
		edge.Properties = withoutDirection(merged(d.edgeDefaults[i], edge.Properties))
		if err := d.Loader.AddEdge(edge); err != nil {
			return err
		}
	}
	return nil
}
