package chase

import (
	"slices"

	"collider/internal/graph"
)

// store is a graph that grows, with the indexes that matching needs. Additions
// can be rolled back until they are committed.
type store struct {
	*graph.Graph
	// original is the size of the graph before the chase.
	original size
	// out and in list the edges at each node.
	out, in [][]int32
	// labelled lists the nodes of each label, and all nodes under "".
	labelled map[string][]int32
	indexes  map[indexKey]*index

	changes []Change
	// undoLog has a function that takes back each uncommitted write, oldest first.
	undoLog []func()
	// revision counts the committed writes, so it tells whether the graph has changed.
	revision int
}

// size counts the nodes and edges of the graph at some moment.
type size struct{ nodes, edges int32 }

// contains reports whether the element existed at that moment.
func (s size) contains(e Element) bool {
	return (e.IsEdge && e.Position < s.edges) || (!e.IsEdge && e.Position < s.nodes)
}

func (s *store) size() size {
	return size{int32(len(s.Nodes)), int32(len(s.Edges))}
}

func newStore(g *graph.Graph) *store {
	s := &store{
		Graph: g, original: size{int32(len(g.Nodes)), int32(len(g.Edges))},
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

// hasLabel is true for the empty label, which stands for any node.
func (s *store) hasLabel(node int32, label string) bool {
	return label == "" || slices.Contains(s.Nodes[node].Labels, label)
}

// appendAt appends to one list of a map, in a way that can be rolled back.
func (s *store) appendAt(lists map[string][]int32, key string, node int32) {
	old := lists[key]
	lists[key] = append(old, node)
	s.undoLog = append(s.undoLog, func() { lists[key] = old })
}

// appendTo appends to a list in a way that can be rolled back. A function finds the
// list, because it may lie in a slice that has been reallocated by then.
func appendTo[T any](s *store, list func() *[]T, item T) {
	length := len(*list())
	*list() = append(*list(), item)
	s.undoLog = append(s.undoLog, func() { *list() = (*list())[:length] })
}

// recordChange leaves out what is added to a new element, which its Create covers.
func (s *store) recordChange(change Change) {
	if change.Kind == Create || s.original.contains(change.Element) {
		appendTo(s, func() *[]Change { return &s.changes }, change)
	}
}

func (s *store) addNode(ruleName string) Element {
	node := Element{Position: int32(len(s.Nodes))}
	appendTo(s, func() *[]graph.Node { return &s.Nodes }, graph.Node{})
	appendTo(s, func() *[][]int32 { return &s.out }, nil)
	appendTo(s, func() *[][]int32 { return &s.in }, nil)
	s.appendAt(s.labelled, "", node.Position)
	s.recordChange(Change{Kind: Create, Element: node, Rule: ruleName})
	return node
}

func (s *store) addEdge(ruleName string, edge graph.Edge) Element {
	added := Element{IsEdge: true, Position: int32(len(s.Edges))}
	appendTo(s, func() *[]graph.Edge { return &s.Edges }, edge)
	appendTo(s, func() *[]int32 { return &s.out[edge.From] }, added.Position)
	appendTo(s, func() *[]int32 { return &s.in[edge.To] }, added.Position)
	s.recordChange(Change{Kind: Create, Element: added, Rule: ruleName})
	return added
}

func (s *store) addLabel(ruleName string, node int32, label string) {
	if s.hasLabel(node, label) {
		return
	}
	// Nodes may share one list of labels, so the append must copy it.
	s.Nodes[node].Labels = slices.Clip(s.Nodes[node].Labels)
	appendTo(s, func() *[]string { return &s.Nodes[node].Labels }, label)
	s.appendAt(s.labelled, label, node)
	for _, x := range s.indexes {
		if x.label == label {
			s.addToIndex(x, node)
		}
	}
	s.recordChange(Change{AddLabel, Element{Position: node}, ruleName, label})
}

// fill sets a property that is missing.
func (s *store) fill(ruleName string, e Element, name string, value any) {
	if *s.properties(e) == nil {
		*s.properties(e) = graph.Properties{}
	}
	properties := *s.properties(e)
	properties[name] = value
	s.undoLog = append(s.undoLog, func() { delete(properties, name) })
	for _, x := range s.indexes {
		if !e.IsEdge && x.operand.Property == name && s.hasLabel(e.Position, x.label) {
			s.addToIndex(x, e.Position)
		}
	}
	s.recordChange(Change{Fill, e, ruleName, name})
}

// attempt calls try, and rolls back what it added if it returns false.
func (s *store) attempt(try func() bool) bool {
	mark := len(s.undoLog)
	if try() {
		return true
	}
	for _, undo := range slices.Backward(s.undoLog[mark:]) {
		undo()
	}
	s.undoLog = s.undoLog[:mark]
	return false
}

// commit makes the additions so far permanent.
func (s *store) commit() {
	s.revision += len(s.undoLog)
	s.undoLog = s.undoLog[:0]
	for _, x := range s.indexes {
		if x.near != nil {
			x.near.committed = len(x.near.nodes)
		}
	}
}
