package mining

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/base/workers"
)

// index is the part of a graph that one request mines, laid out for matching.
type index struct {
	*Graph
	// labels are sorted by name.
	labels []*label
	// edges are those that the request keeps. The field shadows that of Graph.
	edges   []edge
	out, in *adjacency
}

// label is the nodes that one variable can bind. The label with no name has
// them all; it exists only where some node has no label of its own.
type label struct {
	name  string
	nodes []int32
	// sets are the sets of labels that hold it, in rising order.
	sets []int32
	// The position of node v in nodes is offsets[setOf[v]] + rank[v], where rank is its
	// position among the nodes with the same set of labels. A set without this label has the offset -1.
	offsets, setOf, rank []int32

	table
}

func (l *label) position(node int32) int32 { return l.offsets[l.setOf[node]] + l.rank[node] }

// within reports whether every node of l also has the other label.
func (l *label) within(other *label) bool {
	return l == other || !slices.ContainsFunc(l.sets, func(set int32) bool { return other.offsets[set] < 0 })
}

// overlaps reports whether some node has both labels.
func (l *label) overlaps(other *label) bool {
	return slices.ContainsFunc(l.sets, func(set int32) bool { return other.offsets[set] >= 0 })
}

func newIndex(ctx context.Context, g *Graph, options PatternOptions) (*index, error) {
	defer trace.Phase(ctx, "index")()
	x := &index{Graph: g, labels: labelsOf(g, options.Labels)}
	keptSet, keptType := make([]bool, len(g.labelSets)), make([]bool, len(g.types))
	for _, l := range x.labels {
		for _, set := range l.sets {
			keptSet[set] = true
		}
	}
	for edgeType, name := range g.types {
		keptType[edgeType] = selects(options.EdgeTypes, name)
	}
	return x.withEdges(ctx, g.edges, func(e edge) bool {
		return keptType[e.edgeType] && keptSet[g.setOf[e.from]] && keptSet[g.setOf[e.to]]
	})
}

// selects reports whether a filter, which is empty for all, lets a name through.
func selects(filter []string, name string) bool {
	return len(filter) == 0 || slices.Contains(filter, name)
}

// withEdges returns an index of the same nodes, and of the edges that pass a test.
func (x *index) withEdges(ctx context.Context, edges []edge, keep func(edge) bool) (*index, error) {
	if drop := func(e edge) bool { return !keep(e) }; slices.ContainsFunc(edges, drop) {
		edges = slices.DeleteFunc(slices.Clone(edges), drop)
	}
	var sides [2]*adjacency
	err := workers.Each(ctx, len(sides), func(_ context.Context, i int) error {
		sides[i] = newAdjacency(x.nodeCount(), edges, i == 1)
		return nil
	})
	return &index{Graph: x.Graph, labels: x.labels, edges: edges, out: sides[0], in: sides[1]}, err
}

func labelsOf(g *Graph, filter []string) []*label {
	members, rank := make([][]int32, len(g.labelSets)), make([]int32, g.nodeCount())
	for node, set := range g.setOf {
		rank[node] = int32(len(members[set]))
		members[set] = append(members[set], int32(node))
	}
	unlabelled := slices.ContainsFunc(g.labelSets, func(names []string) bool { return len(names) == 0 })
	sets := map[string][]int32{}
	for set, names := range g.labelSets {
		if unlabelled {
			sets[""] = append(sets[""], int32(set))
		}
		for _, name := range names {
			sets[name] = append(sets[name], int32(set))
		}
	}
	var labels []*label
	for _, name := range slices.Sorted(maps.Keys(sets)) {
		if !selects(filter, name) {
			continue
		}
		l := &label{name: name, sets: sets[name], offsets: slices.Repeat([]int32{-1}, len(g.labelSets)), setOf: g.setOf, rank: rank}
		for _, set := range l.sets {
			l.offsets[set] = int32(len(l.nodes))
			l.nodes = append(l.nodes, members[set]...)
		}
		labels = append(labels, l)
	}
	return labels
}

// labelsOfSets lists, for each set of labels, the positions of its labels in x.labels.
func (x *index) labelsOfSets() [][]int32 {
	labels := make([][]int32, len(x.labelSets))
	for number, l := range x.labels {
		for _, set := range l.sets {
			labels[set] = append(labels[set], int32(number))
		}
	}
	return labels
}

// broader reports whether label a holds all nodes of label b and is to be
// preferred. Of two labels with the same nodes, that is the first by name.
func (x *index) broader(a, b int32) bool {
	wide, narrow := x.labels[a], x.labels[b]
	return narrow.within(wide) && (len(wide.nodes) > len(narrow.nodes) || a < b)
}

// relations counts the edges of each relation, which is a type between two labels.
// A relation is held as an edge whose ends are positions in x.labels.
func (x *index) relations() map[edge]int {
	bySet := map[edge]int{}
	for _, e := range x.edges {
		bySet[edge{x.setOf[e.from], e.edgeType, x.setOf[e.to]}]++
	}
	labels, counts := x.labelsOfSets(), map[edge]int{}
	for e, count := range bySet {
		for _, from := range labels[e.from] {
			for _, to := range labels[e.to] {
				counts[edge{from, e.edgeType, to}] += count
			}
		}
	}
	return counts
}

// isRestatement reports whether a relation has exactly the edges of one between broader labels.
func (x *index) isRestatement(counts map[edge]int, r edge) bool {
	for other := range int32(len(x.labels)) {
		if x.broader(other, r.from) && counts[edge{other, r.edgeType, r.to}] == counts[r] ||
			x.broader(other, r.to) && counts[edge{r.from, r.edgeType, other}] == counts[r] {
			return true
		}
	}
	return false
}

func compareEdges(a, b edge) int {
	return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(a.edgeType, b.edgeType))
}
