package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"collider/internal/graph"
)

const needsDirections = "Collider needs a direction on every edge"

var variableLabels = []string{graph.Variable}

func isCausal(edgeType string) bool {
	return edgeType == graph.Causes || edgeType == graph.SharesCause
}

// variable returns a causal node. The properties, which it keeps, may be nil.
func (l *loader) variable(name string, properties graph.Properties) graph.Node {
	name = graph.Normalize(name)
	if properties == nil {
		properties = graph.Properties{}
	}
	if other, named := properties[graph.Name]; named && graph.Normalize(fmt.Sprint(other)) != name {
		properties["given_name"] = other
		l.warn("a variable's name is its id, so the attribute name was kept as given_name")
	}
	properties[graph.Name] = name
	if position, ok := positionOf(properties[graph.Position]); ok {
		properties[graph.Position] = position
	}
	return graph.Node{ID: name, Labels: variableLabels, Properties: properties}
}

// positionOf returns "x,y" for a pair of numbers, as a list or as text.
func positionOf(value any) (string, bool) {
	var parts []string
	switch value := value.(type) {
	case string:
		parts = strings.Split(strings.TrimSuffix(value, "!"), ",")
	case []any:
		for _, item := range value {
			parts = append(parts, fmt.Sprint(item))
		}
	}
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
		if number, err := strconv.ParseFloat(parts[i], 64); err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return "", false
		}
	}
	return strings.Join(parts, ","), len(parts) == 2
}

// mention adds the variable of this name unless the graph has it.
func (l *loader) mention(name string) error {
	if _, known := l.nodes[name]; known {
		return nil
	}
	if _, known := l.nodes[graph.Normalize(name)]; known {
		return nil
	}
	return l.addNode(l.variable(name, nil))
}

// repeated records a causal edge, and reports whether the graph had it already.
func (l *loader) repeated(edge graph.Edge) bool {
	ends := [2]int32{edge.From, edge.To}
	if edge.Type == graph.SharesCause {
		ends = [2]int32{^min(edge.From, edge.To), max(edge.From, edge.To)}
	}
	before := len(l.arcs)
	if l.arcs[ends] = struct{}{}; len(l.arcs) > before {
		return false
	}
	if l.repeats++; l.repeats == 1 {
		l.firstRepeat = l.line()
	}
	return true
}

// addArc adds an edge between two nodes of a causal graph, where a repeated
// edge counts once.
func (l *loader) addArc(from, to, edgeType string, properties graph.Properties) error {
	edge, err := l.between(from, to, edgeType, properties)
	if err != nil || isCausal(edgeType) && l.repeated(edge) {
		return err
	}
	return l.addEdge(edge)
}

// diagram holds a causal graph until its file ends, for the formats in which a
// node can gain attributes after an edge has named it.
type diagram struct {
	*loader
	graph.Graph
}

// node returns the number of the variable of this name, which may be new.
func (d *diagram) node(name string) (node int32, isNew bool, err error) {
	if name, err = d.name("node name", name); err != nil {
		return 0, false, err
	}
	if node, known := d.nodes[name]; known {
		return node, false, nil
	}
	d.Nodes = append(d.Nodes, graph.Node{ID: name})
	node, err = d.number(name)
	return node, true, err
}

// set gives a node a property.
func (d *diagram) set(node int32, name string, value any) error {
	if d.Nodes[node].Properties == nil {
		d.Nodes[node].Properties = graph.Properties{}
	}
	name, err := d.schemaName("property name", name)
	d.Nodes[node].Properties[name] = value
	return err
}

func (d *diagram) arc(edge graph.Edge) error {
	if !isCausal(edge.Type) || !d.repeated(edge) {
		d.Edges = append(d.Edges, edge)
	}
	return d.checkEdges(len(d.Edges))
}

func (d *diagram) send() error {
	for _, node := range d.Nodes {
		if err := d.sendNode(d.variable(node.ID, node.Properties)); err != nil {
			return err
		}
	}
	for _, edge := range d.Edges {
		if err := d.addEdge(edge); err != nil {
			return err
		}
	}
	return nil
}
