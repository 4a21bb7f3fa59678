// Package causal answers structural questions about a causal diagram in memory: d-separation,
// and the separators, adjustment sets, independencies, instruments, paths and formulas that
// rest on it. No query searches over subsets.
//
// Start with [DAG] in this file, and then dsep.go. The other queries have a file each,
// and find their sets as cuts of the moral graph (moral.go). Their terms are those of
// van der Zander, Liśkiewicz and Textor, "Separators and adjustment sets in causal
// graphs", 2019. A [Diagram] of another class is one DAG among its members, and beside
// it the marks (mixed.go) that say what holds in all of them.
//
// A set of nodes is a slice of node numbers. The sets of one question must be
// disjoint, and those of an answer are sorted.
package causal

import (
	"slices"
	"sync"

	"collider/internal/graph"
)

// Marks lists the nodes that cannot be observed, and those on which the sample was selected.
type Marks struct {
	Latent, Selected []int32
}

// DAG is an immutable causal graph, safe for concurrent use. It takes 8 bytes an
// edge and 16 a node, and 13 more a node for each search that runs at one time.
type DAG struct {
	Marks Marks

	// firstHidden is the number of the graph's own nodes. The nodes from there on are
	// hidden common causes, one for each <-> edge, which appear in no answer.
	firstHidden int32
	// hiddenColliders is empty, unless the graph is undirected. Then it lists all the hidden
	// nodes, which are the children of the ends of each edge, and are always conditioned on.
	hiddenColliders []int32
	// order is a topological order, and rank gives each node's place in it.
	order, rank []int32
	// The rows of parents lie in that order, so that a sweep reads memory in sequence.
	parentsByRank, childrenByNode graph.Adjacency
	// idleWorkspace keeps one workspace for good. Those of concurrent searches go to a
	// pool that the garbage collector empties, so an idle DAG's size does not depend on the cores.
	idleWorkspace   chan *workspace
	extraWorkspaces sync.Pool
}

// New builds a DAG on the nodes 0 to nodes-1, in O(nodes + edges). A repeated
// edge counts once. The answers mean nothing unless Cycle returns nil.
func New(nodes int, directed, bidirected []graph.Arc, marks Marks) *DAG {
	total, arcs := WithHiddenCauses(nodes, directed, bidirected)
	children := graph.NewAdjacency(total, arcs)
	parents := children.Reverse()
	d := &DAG{Marks: marks, firstHidden: int32(nodes), order: topologicalOrder(parents, children), rank: make([]int32, total)}
	for i, v := range d.order {
		d.rank[v] = int32(i)
	}
	return d.withParents(len(arcs), func(row []int32, v int32) []int32 { return append(row, slices.Compact(parents.Of(v))...) })
}

// WithHiddenCauses replaces each <-> with a new node that causes both its ends, and
// returns the total of nodes. A repeated <-> counts once, and a loop not at all.
func WithHiddenCauses(nodes int, directed, bidirected []graph.Arc) (total int, arcs []graph.Arc) {
	var pairs [][2]int32
	for _, arc := range bidirected {
		if arc.From != arc.To {
			pairs = append(pairs, [2]int32{min(arc.From, arc.To), max(arc.From, arc.To)})
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	total, arcs = nodes, slices.Clip(directed)
	for _, pair := range slices.Compact(pairs) {
		arcs = append(arcs, graph.Arc{From: int32(total), To: pair[0]}, graph.Arc{From: int32(total), To: pair[1]})
		total++
	}
	return total, arcs
}

// topologicalOrder is Kahn's algorithm. The nodes on a cycle, and their descendants, come last.
func topologicalOrder(parents, children graph.Adjacency) []int32 {
	parentsLeft := make([]int32, parents.Len())
	order := make([]int32, 0, parents.Len())
	for v := range int32(parents.Len()) {
		parentsLeft[v] = int32(len(parents.Of(v)))
		if parentsLeft[v] == 0 {
			order = append(order, v)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, child := range children.Of(order[i]) {
			parentsLeft[child]--
			if parentsLeft[child] == 0 {
				order = append(order, child)
			}
		}
	}
	for v, count := range parentsLeft {
		if count > 0 {
			order = append(order, int32(v))
		}
	}
	return order
}

// withParents returns a DAG with the same nodes and order, and at most this many
// edges. It calls appendParents to add the parents of each node to a list.
func (d *DAG) withParents(edges int, appendParents func(list []int32, v int32) []int32) *DAG {
	rows := graph.Adjacency{Offsets: make([]uint32, d.size()+1), Targets: make([]int32, 0, edges)}
	for i, v := range d.order {
		rows.Targets = appendParents(rows.Targets, v)
		rows.Offsets[i+1] = uint32(len(rows.Targets))
	}
	// The rows are numbered by rank, so reversing them lists each child by its rank.
	children := rows.Reverse()
	for i, rank := range children.Targets {
		children.Targets[i] = d.order[rank]
	}
	return &DAG{
		Marks: d.Marks, firstHidden: d.firstHidden, order: d.order, rank: d.rank,
		parentsByRank: rows, childrenByNode: children, idleWorkspace: make(chan *workspace, 1),
	}
}

// withoutEdges returns a copy that lacks the edges from one set into another.
func (d *DAG) withoutEdges(from, to nodeSet) *DAG {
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
	const perNode = 2*4 + workspaceBytesPerNode // order and rank take 4 bytes each
	return d.parentsByRank.Bytes() + d.childrenByNode.Bytes() + perNode*int64(d.size()) + 4*int64(cap(d.hiddenColliders))
}

// size counts the nodes, hidden ones too.
func (d *DAG) size() int { return len(d.order) }

func (d *DAG) parents(v int32) []int32  { return d.parentsByRank.Of(d.rank[v]) }
func (d *DAG) children(v int32) []int32 { return d.childrenByNode.Of(v) }

func (d *DAG) hasArrow(from, to int32) bool {
	_, found := slices.BinarySearch(d.parents(to), from)
	return found
}

// HasHiddenCauses reports whether the DAG has a <-> edge or a latent node.
func (d *DAG) HasHiddenCauses() bool {
	return d.size()-len(d.hiddenColliders) > int(d.firstHidden) || len(d.Marks.Latent) > 0
}

// withHiddenColliders returns all that is conditioned on when z is.
func (d *DAG) withHiddenColliders(z []int32) []int32 {
	return append(slices.Clip(z), d.hiddenColliders...)
}
