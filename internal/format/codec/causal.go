package codec

import (
	"fmt"
	"strings"

	"collider/internal/graph"
)

const NeedsDirections = "Collider needs a direction on every edge"

var VariableLabels = []string{graph.Variable}

func isCausal(edgeType string) bool {
	return edgeType == graph.Causes || edgeType == graph.SharesCause
}

// Variable returns a causal node. The properties, which it keeps, may be nil.
func Variable(name string, properties graph.Properties) graph.Node {
	name = graph.Normalize(name)
	if properties == nil {
		properties = graph.Properties{}
	}
	if properties[graph.Name] == nil {
		properties[graph.Name] = name
	}
	if position, ok := positionOf(properties[graph.Position]); ok {
		properties[graph.Position] = position
	}
	return graph.Node{ID: name, Labels: VariableLabels, Properties: properties}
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
	}
	position := strings.Join(parts, ",")
	_, _, ok := graph.Coordinates(position)
	return position, ok
}

// Mention adds the variable of this name unless the graph has it.
func (l *Loader) Mention(name string) error {
	if _, known := l.Numbers[name]; known {
		return nil
	}
	if _, known := l.Numbers[graph.Normalize(name)]; known {
		return nil
	}
	return l.AddNode(Variable(name, nil))
}

// Repeated records a causal edge, and reports whether the graph had it already.
func (l *Loader) Repeated(edge graph.Edge) bool {
	ends := [2]int32{edge.From, edge.To}
	if edge.Type == graph.SharesCause {
		ends = [2]int32{^min(edge.From, edge.To), max(edge.From, edge.To)}
	}
	before := len(l.arcs)
	if l.arcs[ends] = struct{}{}; len(l.arcs) > before {
		return false
	}
	if l.repeats++; l.repeats == 1 {
		l.firstRepeat = l.Line()
	}
	return true
}

// AddArc adds an edge between two nodes of a causal graph, where a repeated
// edge counts once.
func (l *Loader) AddArc(from, to, edgeType string, properties graph.Properties) error {
	edge, err := l.between(from, to, edgeType, properties)
	if err != nil || isCausal(edgeType) && l.Repeated(edge) {
		return err
	}
	return l.AddEdge(edge)
}
