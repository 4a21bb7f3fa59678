package chase

import (
	"slices"

	"collider/internal/graph"
)

// store is a graph that grows, with the indexes that matching needs. Additions
// can be rolled back until they are committed.
type store struct {
	*graph.Graph
	// The elements before these positions were there before the chase.
	oldNodes, oldEdges int32
	out, in            [][]int32
	// labelled lists the nodes of each label, and all nodes under "".
	labelled map[string][]int32
	indexes  map[indexKey]*index

	changes []Change
	trail   []func()
	version int
}

func newStore(g *graph.Graph) *store {
	s := &store{
		Graph: g, oldNodes: int32(len(g.Nodes)), oldEdges: int32(len(g.Edges)),
		out: make([][]int32, len(g.Nodes)), in: make([][]int32, len(g.Nodes)),
		labelled: map[string][]int32{}, indexes: map[indexKey]*index{},
	}
	for i, node := range g.Nodes {
		s.labelled[""] = append(s.labelled[""], int32(i))
		for _, label := range node.Labels {
			s.labelled[label] = append(s.labelled[label], int32(i))
		}
	}
	for i, edge := range g.Edges {
		s.out[edge.From], s.in[edge.To] = append(s.out[edge.From], int32(i)), append(s.in[edge.To], int32(i))
	}
	return s
}

func (s *store) properties(e Element) *graph.Properties {
	if e.IsEdge {
		return &s.Edges[e.Position].Properties
	}
	return &s.Nodes[e.Position].Properties
}

func (s *store) hasLabel(node int32, label string) bool {
	return label == "" || slices.Contains(s.Nodes[node].Labels, label)
}

func (s *store) hasLabels(node int32, labels []string) bool {
	return !slices.ContainsFunc(labels, func(label string) bool { return !s.hasLabel(node, label) })
}

func (s *store) push(lists map[string][]int32, key string, node int32) {
	old := lists[key]
	lists[key] = append(old, node)
	s.trail = append(s.trail, func() { lists[key] = old })
}

// grow appends to a list until the next rollback.
func grow[T any](s *store, list func() *[]T, item T) {
	length := len(*list())
	*list() = append(*list(), item)
	s.trail = append(s.trail, func() { *list() = (*list())[:length] })
}

func (s *store) record(change Change) {
	isOld := change.Position < s.oldNodes
	if change.IsEdge {
		isOld = change.Position < s.oldEdges
	}
	if isOld || change.Kind == Create {
		grow(s, func() *[]Change { return &s.changes }, change)
	}
}

func (s *store) addNode(ruleName string) Element {
	node := Element{Position: int32(len(s.Nodes))}
	grow(s, func() *[]graph.Node { return &s.Nodes }, graph.Node{})
	grow(s, func() *[][]int32 { return &s.out }, nil)
	grow(s, func() *[][]int32 { return &s.in }, nil)
	s.push(s.labelled, "", node.Position)
	s.record(Change{Kind: Create, Element: node, Rule: ruleName})
	return node
}

func (s *store) addEdge(ruleName string, edge graph.Edge) Element {
	added := Element{IsEdge: true, Position: int32(len(s.Edges))}
	grow(s, func() *[]graph.Edge { return &s.Edges }, edge)
	grow(s, func() *[]int32 { return &s.out[edge.From] }, added.Position)
	grow(s, func() *[]int32 { return &s.in[edge.To] }, added.Position)
	s.record(Change{Kind: Create, Element: added, Rule: ruleName})
	return added
}

func (s *store) addLabel(ruleName string, node int32, label string) {
	if s.hasLabel(node, label) {
		return
	}
	// Nodes may share one list of labels.
	s.Nodes[node].Labels = slices.Clip(s.Nodes[node].Labels)
	grow(s, func() *[]string { return &s.Nodes[node].Labels }, label)
	s.push(s.labelled, label, node)
	for _, x := range s.indexes {
		if x.label == label {
			s.enter(x, node)
		}
	}
	s.record(Change{AddLabel, Element{Position: node}, ruleName, label})
}

// fill sets a property that is missing.
func (s *store) fill(ruleName string, e Element, name string, value any) {
	if *s.properties(e) == nil {
		*s.properties(e) = graph.Properties{}
	}
	properties := *s.properties(e)
	properties[name] = value
	s.trail = append(s.trail, func() { delete(properties, name) })
	for _, x := range s.indexes {
		if !e.IsEdge && x.operand.Property == name && s.hasLabel(e.Position, x.label) {
			s.enter(x, e.Position)
		}
	}
	s.record(Change{Fill, e, ruleName, name})
}

// attempt keeps what a function adds only if it returns true.
func (s *store) attempt(try func() bool) bool {
	mark := len(s.trail)
	if try() {
		return true
	}
	for _, undo := range slices.Backward(s.trail[mark:]) {
		undo()
	}
	s.trail = s.trail[:mark]
	return false
}

func (s *store) commit() {
	s.settle()
	s.version++
}

// settle puts what has been added beyond the reach of a rollback.
func (s *store) settle() {
	s.trail = s.trail[:0]
	for _, x := range s.indexes {
		if x.near != nil {
			x.near.settled = len(x.near.nodes)
		}
	}
}
