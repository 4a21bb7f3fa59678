package graph

import "slices"

// Arc is an edge with nothing but its ends.
type Arc struct {
	From, To int32
}

// Adjacency holds the neighbours of every node in two arrays (compressed sparse
// rows): 4 bytes a node and 4 an edge.
type Adjacency struct {
	// Offsets[v] is where v's neighbours begin in Targets; the last is its length.
	Offsets []uint32
	Targets []int32
}

// NewAdjacency groups arcs by their start, in O(nodes + arcs). Parallel arcs are
// kept, and each row keeps the order of arcs.
func NewAdjacency(nodes int, arcs []Arc) Adjacency {
	return group(nodes, len(arcs), func(visit func(from, to int32)) {
		for _, arc := range arcs {
			visit(arc.From, arc.To)
		}
	})
}

// Reverse returns the adjacency with every arc turned round. Its rows are sorted.
func (a Adjacency) Reverse() Adjacency {
	return group(a.Len(), len(a.Targets), func(visit func(from, to int32)) {
		for v := range int32(a.Len()) {
			for _, w := range a.Of(v) {
				visit(w, v)
			}
		}
	})
}

// group is a counting sort of the arcs that each visits.
func group(nodes, arcs int, each func(visit func(from, to int32))) Adjacency {
	a := Adjacency{Offsets: make([]uint32, nodes+1), Targets: make([]int32, arcs)}
	each(func(from, _ int32) { a.Offsets[from+1]++ })
	for v := range nodes {
		a.Offsets[v+1] += a.Offsets[v]
	}
	next := slices.Clone(a.Offsets)
	each(func(from, to int32) {
		a.Targets[next[from]] = to
		next[from]++
	})
	return a
}

// Len returns the number of nodes.
func (a Adjacency) Len() int { return len(a.Offsets) - 1 }

// Of returns the neighbours of v. The caller must not change them.
func (a Adjacency) Of(v int32) []int32 { return a.Targets[a.Offsets[v]:a.Offsets[v+1]] }

// Bytes returns the memory that the arrays take.
func (a Adjacency) Bytes() int64 { return 4 * int64(len(a.Offsets)+len(a.Targets)) }
