package leiden

import (
	"slices"

	"collider/internal/graph"
)

// network is an undirected graph with weights, whose nodes stand for groups of
// the input's nodes. Edges within a group change no move's gain, so it has none.
type network struct {
	sizes []int32
	// The links of node v are links[first[v]:first[v+1]].
	first []uint32
	links []link
}

type link struct{ node, weight int32 }

func newNetwork(nodes int, arcs []graph.Arc) *network {
	n := &network{sizes: slices.Repeat([]int32{1}, nodes)}
	n.first, n.links = graph.CompressRows(nodes, func(rows *graph.RowBuilder[link]) {
		// The order of links breaks ties, so another would change what a seed gives.
		for _, arc := range slices.Backward(arcs) {
			if arc.From != arc.To {
				rows.Add(arc.From, link{arc.To, 1})
				rows.Add(arc.To, link{arc.From, 1})
			}
		}
	})
	return n
}

func (n *network) linksOf(v int32) []link { return n.links[n.first[v]:n.first[v+1]] }

// aggregate returns the network whose nodes are the groups, which are numbered below count.
func (n *network) aggregate(group []int32, count int, sums *tally) *network {
	// Backwards, since the order of links breaks ties.
	first, members := graph.CompressRows(count, func(rows *graph.RowBuilder[int32]) {
		for v, g := range slices.Backward(group) {
			rows.Add(g, int32(v))
		}
	})
	coarse := &network{sizes: make([]int32, count), first: make([]uint32, count+1), links: make([]link, 0, len(n.links)/2)}
	for g := range int32(count) {
		for _, v := range members[first[g]:first[g+1]] {
			coarse.sizes[g] += n.sizes[v]
			for _, l := range n.linksOf(v) {
				if group[l.node] != g {
					sums.add(group[l.node], l.weight)
				}
			}
		}
		for _, other := range sums.touched {
			coarse.links = append(coarse.links, link{other, sums.weights[other]})
		}
		sums.reset()
		coarse.first[g+1] = uint32(len(coarse.links))
	}
	return coarse
}

// components splits each community into its connected parts, and numbers those from 0.
func (n *network) components(community []int32) []int32 {
	part, seen := make([]int32, len(community)), graph.NewSet(len(community))
	var count int32
	var stack []int32
	for start := range int32(len(community)) {
		if seen.Has(start) {
			continue
		}
		seen.Add(start)
		for stack = append(stack, start); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack, part[v] = stack[:len(stack)-1], count
			for _, l := range n.linksOf(v) {
				if community[l.node] == community[v] && !seen.Has(l.node) {
					seen.Add(l.node)
					stack = append(stack, l.node)
				}
			}
		}
		count++
	}
	return part
}

// tally sums weights by group, and is cleared in time linear in the groups it touched.
type tally struct {
	weights []int32
	touched []int32
}

func (t *tally) add(group, weight int32) {
	if t.weights[group] == 0 {
		t.touched = append(t.touched, group)
	}
	t.weights[group] += weight
}

func (t *tally) reset() {
	for _, group := range t.touched {
		t.weights[group] = 0
	}
	t.touched = t.touched[:0]
}
