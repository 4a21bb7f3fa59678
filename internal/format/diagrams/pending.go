package diagrams

import (
	"collider/internal/format/codec"
	"collider/internal/graph"
)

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

// held finds a node that has not been sent yet, and so can still gain attributes.
func (g *pendingGraph) held(name string) (node int32, found bool) {
	node, found = g.Lookup(name)
	return node, found && int(node) < len(g.nodes)
}

func (g *pendingGraph) set(node int32, name string, value any) {
	if g.Err != nil {
		return
	}
	if g.nodes[node].Properties == nil {
		g.nodes[node].Properties = graph.Properties{}
	}
	g.nodes[node].Properties[name] = value
}

// connect holds an edge with a mark.
func (g *pendingGraph) connect(from int32, mark graph.EdgeMark, to int32, attributes graph.Properties) {
	g.hold(g.MarkedEdge(from, mark, to, attributes), nil)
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
		attributes := merged(g.nodeDefaults[i], g.nodes[i].Properties)
		g.MarkRoles(g.nodes[i].ID, attributes)
		g.SendNode(codec.Variable(g.nodes[i].ID, attributes))
	}
	for i := 0; i < len(g.edges) && g.Err == nil; i++ {
		edge := g.edges[i]
		edge.Properties = withoutDirection(merged(g.edgeDefaults[i], edge.Properties))
		g.AddEdge(edge)
	}
}
