// Package causal answers structural questions about a causal DAG in memory:
// d-separation, and the separators, adjustment sets, independencies and
// instruments that rest on it. No query searches over subsets.
//
// A set of nodes is a slice of node numbers. Sets come back rising, and the
// sets of one question must be disjoint.
package causal

import (
	"cmp"
	"slices"
	"sync"

	"collider/internal/graph"
)

// Marks are the roles that a graph's file gave its nodes.
type Marks struct {
	Adjusted, Latent, Selected []int32
}

// DAG is an immutable causal graph, safe for concurrent use. It takes 8 bytes an
// edge and 16 a node, and 13 more a node for each search that runs at one time.
type DAG struct {
	Marks Marks

	// visible counts the graph's own nodes. The numbers from there on are hidden
	// common causes, one for each <-> edge, which appear in no answer.
	visible int32
	// order lists the nodes with causes first, and rank gives each one's place in it.
	order, rank []int32
	// The rows of parents lie in that order, so a sweep reads memory in sequence.
	parentsByRank, childrenByNode graph.Adjacency
	// idle keeps the memory of one search, and spare that of others which ran beside
	// it until the collector wants it. So the size does not grow with the cores.
	idle  chan *scratch
	spare sync.Pool
}

// New builds a DAG on the nodes 0 to nodes-1, in O(nodes + edges). A repeated
// edge counts once. The answers mean nothing unless Cycle returns nil.
func New(nodes int, directed, bidirected []graph.Arc, marks Marks) *DAG {
	total, arcs := WithHiddenCauses(nodes, directed, bidirected)
	children := graph.NewAdjacency(total, arcs)
	parents := children.Reverse()
	d := &DAG{Marks: marks, visible: int32(nodes), order: causesFirst(parents, children), rank: make([]int32, total)}
	for i, v := range d.order {
		d.rank[v] = int32(i)
	}
	return d.withParents(len(arcs), func(row []int32, v int32) []int32 { return append(row, slices.Compact(parents.Of(v))...) })
}

// WithHiddenCauses replaces each <-> with a new node that causes both its ends.
func WithHiddenCauses(nodes int, directed, bidirected []graph.Arc) (total int, arcs []graph.Arc) {
	total, arcs = nodes, slices.Clip(directed)
	for _, pair := range distinctPairs(bidirected) {
		arcs = append(arcs, graph.Arc{From: int32(total), To: pair.From}, graph.Arc{From: int32(total), To: pair.To})
		total++
	}
	return total, arcs
}

// causesFirst is Kahn's topological order. The nodes that a cycle holds up come last.
func causesFirst(parents, children graph.Adjacency) []int32 {
	waiting, order := make([]int32, parents.Len()), make([]int32, 0, parents.Len())
	for v := range int32(len(waiting)) {
		if waiting[v] = int32(len(parents.Of(v))); waiting[v] == 0 {
			order = append(order, v)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, child := range children.Of(order[i]) {
			if waiting[child]--; waiting[child] == 0 {
				order = append(order, child)
			}
		}
	}
	for v, count := range waiting {
		if count > 0 {
			order = append(order, int32(v))
		}
	}
	return order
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

// withParents returns a DAG on the same nodes, in the same order, with the
// parents that appendParents adds to a list for each.
func (d *DAG) withParents(edges int, appendParents func(list []int32, v int32) []int32) *DAG {
	rows := graph.Adjacency{Offsets: make([]uint32, d.size()+1), Targets: make([]int32, 0, edges)}
	for i, v := range d.order {
		rows.Targets = appendParents(rows.Targets, v)
		rows.Offsets[i+1] = uint32(len(rows.Targets))
	}
	children := rows.Reverse()
	for i, rank := range children.Targets {
		children.Targets[i] = d.order[rank]
	}
	return &DAG{
		Marks: d.Marks, visible: d.visible, order: d.order, rank: d.rank,
		parentsByRank: rows, childrenByNode: children, idle: make(chan *scratch, 1),
	}
}

// without returns a copy that lacks the edges from one set into another.
func (d *DAG) without(from, to nodeSet) *DAG {
	return d.withParents(len(d.parentsByRank.Targets), func(list []int32, v int32) []int32 {
		if to[v] {
			return append(list, from.outside(d.parents(v))...)
		}
		return append(list, d.parents(v)...)
	})
}

// Cycle returns a directed cycle, with its first node repeated last, or nil.
func (d *DAG) Cycle() []int32 { return d.childrenByNode.Cycle() }

// Bytes returns the memory that the DAG holds while no query runs.
func (d *DAG) Bytes() int64 {
	const perNode = 2*4 + scratchBytesPerNode
	return d.parentsByRank.Bytes() + d.childrenByNode.Bytes() + perNode*int64(d.size())
}

// size counts the nodes, hidden ones too.
func (d *DAG) size() int { return len(d.order) }

func (d *DAG) parents(v int32) []int32  { return d.parentsByRank.Of(d.rank[v]) }
func (d *DAG) children(v int32) []int32 { return d.childrenByNode.Of(v) }
