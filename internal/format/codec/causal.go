package codec

import (
	"fmt"
	"strings"

	"collider/internal/graph"
)

// VariableLabels are the labels of a node of a causal diagram. Callers must not change
// them.
var VariableLabels = []string{graph.Variable}

// Variable returns a node of a causal diagram. It keeps and changes the properties, which
// may be nil.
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

// positionOf returns "x,y" for a pair of numbers, given as a list or as text. Graphviz
// ends a fixed position with "!".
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

// AddVariable adds a node of a causal diagram, with the roles that its attributes spell.
func (l *Loader) AddVariable(name string, attributes graph.Properties) {
	l.MarkRoles(name, attributes)
	l.AddNode(Variable(name, attributes))
}

// DistinctName returns a name for a node of a drawing, where two may show the same text.
// The second one gets its id in the file too.
func (l *Loader) DistinctName(text, id string) string {
	if _, taken := l.Lookup(text); !taken || text == id {
		return text
	}
	name := fmt.Sprintf("%s (%s)", text, id)
	l.WarnOnce("same text", "several nodes show the same text, so the later ones have their ids in their names, as in %s", Quote(name))
	return name
}

// WarnGroupAsNode is for a drawing in which an edge ends at a box around nodes.
func (l *Loader) WarnGroupAsNode() {
	l.WarnOnce("group", "an edge ends at a group or subgraph, which was read as a node apart from those in it")
}

// EnsureVariable adds the variable of this name unless the graph has it.
func (l *Loader) EnsureVariable(name string) {
	if _, known := l.Lookup(name); !known {
		l.AddVariable(name, nil)
	}
}

// RecordCausalEdge reports whether an edge of a causal diagram is new, and counts it for
// a warning if it is not. An edge whose type stands for no mark is always new.
func (l *Loader) RecordCausalEdge(edge graph.Edge) (isNew bool) {
	ends := graph.Arc{From: edge.From, To: edge.To}
	if edge.Type != graph.Causes {
		mark := l.Class().MarkOf(edge.Type)
		if mark.Type() != edge.Type {
			return true
		}
		if mark.IsSymmetric() {
			ends = graph.Arc{From: min(edge.From, edge.To), To: max(edge.From, edge.To)}
		}
	}
	known := l.causalEdges[edge.Type]
	if known == nil {
		known = map[graph.Arc]struct{}{}
		l.causalEdges[edge.Type] = known
	}
	// Comparing sizes takes one access to the map instead of two.
	before := len(known)
	if known[ends] = struct{}{}; len(known) > before {
		return true
	}
	if l.repeats == 0 {
		l.firstRepeatLine = l.Line()
	}
	l.repeats++
	return false
}

// AddCausalEdge adds an edge between two nodes of a causal graph, where a repeated
// edge counts once.
func (l *Loader) AddCausalEdge(from, to, edgeType string, properties graph.Properties) {
	l.addOnce(graph.Edge{From: l.Find(from), To: l.Find(to), Type: edgeType, Properties: properties})
}

func (l *Loader) addOnce(edge graph.Edge) {
	if isNew := l.RecordCausalEdge(edge); isNew {
		l.AddEdge(edge)
	}
}
