package mining

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"collider/internal/graph"
)

// Graph is a property graph with every name and value replaced by a number.
// Values that a rule holds equal have the same number. It keeps no properties
// of edges, and never changes, so requests can share it.
type Graph struct {
	// labelSets are the distinct sets of labels, and setOf gives each node's.
	labelSets [][]string
	setOf     []int32

	types []string
	edges []edge

	properties []string
	values     []any
	// The cells of node v are cells[firstCell[v]:firstCell[v+1]].
	firstCell []int
	cells     []cell
	// informative holds the properties that, on some node with this set of labels,
	// do more than repeat the node's id.
	informative map[setProperty]bool

	valueBytes int64
}

// edge is an edge of a graph or of a pattern. Its type is a position in Graph.types.
type edge struct{ from, edgeType, to int32 }

// cell is one property of a node, as positions in Graph.properties and Graph.values.
type cell struct{ property, value int32 }

type setProperty struct{ set, property int32 }

// Load reads a graph.
func Load(source graph.Source) (*Graph, error) {
	l := loader{
		Graph: &Graph{firstCell: []int{0}, informative: map[setProperty]bool{}},
		sets:  numbering{}, typeNumbers: numbering{}, propertyNumbers: numbering{}, valueNumbers: numbering{},
	}
	return l.Graph, source(&l)
}

// Bytes estimates the memory that the graph takes.
func (g *Graph) Bytes() int64 {
	return int64(12*cap(g.setOf)+12*cap(g.edges)+8*cap(g.cells)) + g.valueBytes
}

func (g *Graph) nodeCount() int { return len(g.setOf) }

func (g *Graph) cellsOf(node int32) []cell { return g.cells[g.firstCell[node]:g.firstCell[node+1]] }

// loader is the graph.Sink that builds a Graph.
type loader struct {
	*Graph
	sets, typeNumbers, propertyNumbers, valueNumbers numbering
	key                                              []byte
}

func (l *loader) AddNode(node graph.Node) error {
	set := intern(l.sets, strings.Join(node.Labels, "\x00"), &l.labelSets, node.Labels)
	l.setOf = append(l.setOf, set)
	for _, name := range slices.Sorted(maps.Keys(node.Properties)) {
		value := node.Properties[name]
		if !graph.Equal(value, value) {
			continue // NaN meets no equality, and so counts as missing
		}
		c := cell{intern(l.propertyNumbers, name, &l.properties, name), l.numberOf(value)}
		l.cells = append(l.cells, c)
		if at := (setProperty{set, c.property}); !l.informative[at] && !repeatsID(node.ID, value) {
			l.informative[at] = true
		}
	}
	l.firstCell = append(l.firstCell, len(l.cells))
	return nil
}

func (l *loader) numberOf(value any) int32 {
	l.key = graph.AppendKey(l.key[:0], value)
	// Only a new value pays for a copy of its key.
	if number, known := l.valueNumbers[string(l.key)]; known {
		return number
	}
	l.valueBytes += int64(graph.SizeOf(value))
	return intern(l.valueNumbers, string(l.key), &l.values, value)
}

func (l *loader) AddEdge(e graph.Edge) error {
	l.edges = append(l.edges, edge{e.From, intern(l.typeNumbers, e.Type, &l.types, e.Type), e.To})
	return nil
}

// numbering gives each key its position in a list.
type numbering map[string]int32

// intern returns the position in items of the item with this key, and adds it if it is new.
func intern[T any](numbers numbering, key string, items *[]T, item T) int32 {
	number, known := numbers[key]
	if !known {
		number = int32(len(*items))
		numbers[key], *items = number, append(*items, item)
	}
	return number
}

// repeatsID reports whether a value is the id, with or without an ID space before it.
func repeatsID(id string, value any) bool {
	text := fmt.Sprint(value)
	return id == text || strings.HasSuffix(id, ":"+text)
}
