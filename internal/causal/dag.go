// Package causal answers structural questions about a causal DAG in memory:
// d-separation, and the separators, adjustment sets, independencies and
// instruments that rest on it. No query searches over subsets.
//
// A set of nodes is a slice of node numbers. Sets come back rising, and the
// sets of one question must be disjoint.
package causal

import (
	"cmp"
	"runtime"
	"slices"

	"collider/internal/graph"
)

// Marks are the roles that a graph's file gave its nodes.
type Marks struct {
	Exposure, Outcome, Adjusted, Latent, Selected []int32
}

// DAG is an immutable causal graph, safe for concurrent use. It takes 8 bytes an
// edge and 8 a node, and 9 more a node for each search that runs at one time.
type DAG struct {
	Marks Marks

	// visible counts the graph's own nodes. The numbers from there on are hidden
	// common causes, one for each <-> edge, which appear in no answer.
	visible           int32
	parents, children graph.Adjacency
	idle              chan *scratch
}

// New builds a DAG on the nodes 0 to nodes-1. A repeated edge counts once. The
// answers mean nothing unless Cycle returns nil.
func New(nodes int, directed, bidirected []graph.Arc, marks Marks) *DAG {
	arcs, total := slices.Clip(directed), nodes
	for _, pair := range distinctPairs(bidirected) {
		arcs = append(arcs, graph.Arc{From: int32(total), To: pair.From}, graph.Arc{From: int32(total), To: pair.To})
		total++
	}
	parents := graph.NewAdjacency(total, arcs).Reverse()
	previous := graph.Arc{From: -1}
	return (&DAG{Marks: marks, visible: int32(nodes), parents: parents}).without(func(arc graph.Arc) bool {
		repeated := arc == previous
		previous = arc
		return repeated
	})
}

func distinctPairs(arcs []graph.Arc) []graph.Arc {
	var pairs []graph.Arc
	for _, arc := range arcs {
		if arc.From != arc.To {
			pairs = append(pairs, graph.Arc{From: min(arc.From, arc.To), To: max(arc.From, arc.To)})
		}
	}
	slices.SortFunc(pairs, func(a, b graph.Arc) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return slices.Compact(pairs)
}

// without returns a copy that lacks some edges. It offers them to drop in order.
func (d *DAG) without(drop func(graph.Arc) bool) *DAG {
	parents := graph.Adjacency{Offsets: make([]uint32, d.size()+1), Targets: make([]int32, 0, len(d.parents.Targets))}
	for v := range int32(d.size()) {
		for _, parent := range d.parents.Of(v) {
			if !drop(graph.Arc{From: parent, To: v}) {
				parents.Targets = append(parents.Targets, parent)
			}
		}
		parents.Offsets[v+1] = uint32(len(parents.Targets))
	}
	return &DAG{
		Marks: d.Marks, visible: d.visible, parents: parents, children: parents.Reverse(),
		idle: make(chan *scratch, runtime.GOMAXPROCS(0)),
	}
}

// Cycle returns a directed cycle, with its first node repeated last, or nil.
func (d *DAG) Cycle() []int32 { return d.children.Cycle() }

// Bytes returns the most memory that the DAG holds while no query runs.
func (d *DAG) Bytes() int64 {
	return d.parents.Bytes() + d.children.Bytes() + int64(cap(d.idle)*d.size())*scratchBytesPerNode
}

// size counts the nodes, hidden ones too.
func (d *DAG) size() int { return d.parents.Len() }

// nodeSet holds a flag for each node, hidden ones too.
type nodeSet []bool

func (d *DAG) setOf(sets ...[]int32) nodeSet {
	set := make(nodeSet, d.size())
	for _, nodes := range sets {
		for _, v := range nodes {
			set[v] = true
		}
	}
	return set
}

// unobserved returns the hidden and latent nodes, with those of more.
func (d *DAG) unobserved(more ...[]int32) nodeSet {
	set := d.setOf(append(more, d.Marks.Latent)...)
	for v := int(d.visible); v < len(set); v++ {
		set[v] = true
	}
	return set
}

// where returns the visible nodes that pass a test, and never nil.
func (d *DAG) where(test func(v int32) bool) []int32 {
	nodes := []int32{}
	for v := range d.visible {
		if test(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

func (d *DAG) ancestors(sets ...[]int32) nodeSet {
	return d.closure(d.parents, slices.Concat(sets...), nil)
}

func (d *DAG) descendants(nodes []int32) nodeSet {
	return d.closure(d.children, nodes, nil)
}

// closure returns the sources and all that steps lead to from them without
// entering a barred node.
func (d *DAG) closure(steps graph.Adjacency, sources []int32, barred nodeSet) nodeSet {
	reached := d.setOf(sources)
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, w := range steps.Of(queue[0]) {
			if !reached[w] && (barred == nil || !barred[w]) {
				reached[w], queue = true, append(queue, w)
			}
		}
	}
	return reached
}

// among returns those of the nodes that are in the set.
func (set nodeSet) among(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return !set[v] })
}

// outside returns those of the nodes that are not in the set.
func (set nodeSet) outside(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return set[v] })
}

// union returns the nodes of all the sets, rising and never nil.
func union(sets ...[]int32) []int32 {
	nodes := append([]int32{}, slices.Concat(sets...)...)
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
