// Package graph holds the shapes in which a graph passes between files, Neo4j
// and the algorithms, and the values that its properties can have.
//
// Start with [Node], [Edge] and [Sink] in this file: a graph travels as a stream.
// Algorithms number the nodes ([Names]) and work on [Adjacency] and [Set]. For
// property values, read value.go and then [Equal].
package graph

// Properties maps names to values. A value is a string, an int64, a float64, a
// bool, a Tagged, or an []any whose items are all of one of those types.
type Properties = map[string]any

// Node is a node of a property graph. Its ID is unique in the graph.
type Node struct {
	ID         string
	Labels     []string
	Properties Properties
}

// Edge is a directed edge. From and To are positions in the sequence of nodes.
type Edge struct {
	From, To   int32
	Type       string
	Properties Properties
}

// Sink receives a graph as a stream. Nodes and edges may alternate, but an edge
// comes after both its nodes. A sink may keep what it is given, so a sender
// never reuses a slice or a map that it goes on to change.
type Sink interface {
	AddNode(Node) error
	AddEdge(Edge) error
}

// Source sends a graph to a sink, and stops at the sink's first error.
type Source func(Sink) error

// Graph is a whole property graph in memory.
type Graph struct {
	Nodes []Node
	Edges []Edge
	Class Class
}

// SetClass is for SendClass.
func (g *Graph) SetClass(class Class) { g.Class = class }

// AddNode implements Sink.
func (g *Graph) AddNode(node Node) error {
	g.Nodes = append(g.Nodes, node)
	return nil
}

// AddEdge implements Sink.
func (g *Graph) AddEdge(edge Edge) error {
	g.Edges = append(g.Edges, edge)
	return nil
}

// Send is a Source that sends the class, all the nodes, and then all the edges.
func (g *Graph) Send(sink Sink) error {
	SendClass(sink, g.Class)
	for _, node := range g.Nodes {
		if err := sink.AddNode(node); err != nil {
			return err
		}
	}
	for _, edge := range g.Edges {
		if err := sink.AddEdge(edge); err != nil {
			return err
		}
	}
	return nil
}

// Tee returns a Sink that passes everything to one sink and then to another.
func Tee(first, second Sink) Sink { return tee{first, second} }

type tee struct{ first, second Sink }

func (t tee) SetClass(class Class) {
	SendClass(t.first, class)
	SendClass(t.second, class)
}

func (t tee) AddNode(node Node) error {
	if err := t.first.AddNode(node); err != nil {
		return err
	}
	return t.second.AddNode(node)
}

func (t tee) AddEdge(edge Edge) error {
	if err := t.first.AddEdge(edge); err != nil {
		return err
	}
	return t.second.AddEdge(edge)
}
