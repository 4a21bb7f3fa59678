// Package leiden finds communities by the Leiden algorithm (Traag, Waltman and van
// Eck, "From Louvain to Leiden", 2019) under the Constant Potts Model.
// Discovery uses them to split a very large graph. Start at Partition.
package leiden

import (
	"context"
	"math/rand/v2"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/graph"
)

const (
	// Each pass starts from the communities of the last. The passes end once one adds
	// less than minImprovement of the quality, or after maxPasses. With these two, the
	// quality is that of leidenalg: see BenchmarkBesideLeidenalg.
	minImprovement = 1e-3
	maxPasses      = 10
	// leastGain keeps rounding from moving a node to and fro.
	leastGain = 1e-9
	// nodesPerCheck is how many nodes are visited between looks at the context.
	nodesPerCheck = 1 << 12
)

// Partition returns each node's community, numbered from 0, aiming at the greatest
// Quality. Every community is connected, and the same seed gives the same ones.
// A pass takes time about linear in the arcs.
func Partition(ctx context.Context, nodes int, arcs []graph.Arc, resolution float64, seed uint64) ([]int32, error) {
	o := optimizer{resolution: resolution, random: rand.New(rand.NewPCG(seed, 0)), sums: tally{weights: make([]int32, nodes)}}
	whole, community, quality := newNetwork(nodes, arcs), singletons(nodes), 0.0
	for pass := range maxPasses {
		community = whole.components(o.pass(ctx, whole, community))
		trace.Advance(ctx, int64(pass+1), maxPasses)
		before := quality
		quality = Quality(arcs, community, resolution)
		if ctx.Err() != nil || quality-before <= minImprovement*quality {
			break
		}
	}
	return community, ctx.Err()
}

// Quality is the Constant Potts Model: the arcs inside communities, less the
// resolution for each pair of nodes in one. It ignores direction and self-loops.
func Quality(arcs []graph.Arc, community []int32, resolution float64) float64 {
	var inside, pairs int64
	for _, arc := range arcs {
		if arc.From != arc.To && community[arc.From] == community[arc.To] {
			inside++
		}
	}
	sizes := make([]int64, len(community))
	for _, c := range community {
		pairs += sizes[c]
		sizes[c]++
	}
	return float64(inside) - resolution*float64(pairs)
}

// singletons puts each node in a community of its own.
func singletons(nodes int) []int32 {
	community := make([]int32, nodes)
	for v := range community {
		community[v] = int32(v)
	}
	return community
}

type optimizer struct {
	resolution float64
	random     *rand.Rand
	sums       tally
}

// pass improves the communities: it moves nodes, refines the communities into
// groups, and does the same to the network of those groups.
func (o *optimizer) pass(ctx context.Context, n *network, community []int32) []int32 {
	o.move(ctx, n, community)
	if renumber(community) == len(community) || ctx.Err() != nil {
		return community
	}
	group := o.refine(n, community)
	count := renumber(group)
	if count == len(group) {
		return community
	}
	coarse := make([]int32, count)
	for v, g := range group {
		coarse[g] = community[v]
	}
	coarse = o.pass(ctx, n.aggregate(group, count, &o.sums), coarse)
	for v, g := range group {
		community[v] = coarse[g]
	}
	return community
}

// renumber numbers the groups from 0, and returns how many there are.
func renumber(group []int32) (count int) {
	numbers := slices.Repeat([]int32{-1}, len(group))
	for v, g := range group {
		if numbers[g] < 0 {
			numbers[g] = int32(count)
			count++
		}
		group[v] = numbers[g]
	}
	return count
}

func (o *optimizer) shuffled(nodes int) []int32 {
	order := singletons(nodes)
	o.random.Shuffle(nodes, func(i, j int) { order[i], order[j] = order[j], order[i] })
	return order
}

// gain is what the quality rises by when a lone node joins a group.
func (o *optimizer) gain(weight, size, groupSize int32) float64 {
	return float64(weight) - o.resolution*float64(size)*float64(groupSize)
}

func sizesOf(n *network, community []int32) []int32 {
	sizes := make([]int32, len(community))
	for v, c := range community {
		sizes[c] += n.sizes[v]
	}
	return sizes
}

// move takes each node to its best community, and again whenever a neighbour has moved.
func (o *optimizer) move(ctx context.Context, n *network, community []int32) {
	sizes := sizesOf(n, community)
	empty := slices.DeleteFunc(singletons(len(sizes)), func(c int32) bool { return sizes[c] > 0 })
	queue, dequeued := o.shuffled(len(sizes)), make([]bool, len(sizes))
	for visits := 0; len(queue) > 0 && (visits%nodesPerCheck > 0 || ctx.Err() == nil); visits++ {
		v, old := queue[0], community[queue[0]]
		queue, dequeued[v] = queue[1:], true
		for _, l := range n.linksOf(v) {
			o.sums.add(community[l.node], l.weight)
		}
		sizes[old] -= n.sizes[v]
		best, gain := old, o.gain(o.sums.weights[old], n.sizes[v], sizes[old])
		for _, c := range o.sums.touched {
			if g := o.gain(o.sums.weights[c], n.sizes[v], sizes[c]); g > gain+leastGain {
				best, gain = c, g
			}
		}
		o.sums.reset()
		// A node that loses in every community is better off alone.
		if gain < -leastGain {
			best, empty = empty[len(empty)-1], empty[:len(empty)-1]
		}
		community[v] = best
		sizes[best] += n.sizes[v]
		if best == old {
			continue
		}
		if sizes[old] == 0 {
			empty = append(empty, old)
		}
		for _, l := range n.linksOf(v) {
			if dequeued[l.node] && community[l.node] != best {
				queue, dequeued[l.node] = append(queue, l.node), false
			}
		}
	}
}

// refine splits each community into connected groups: a node that is still alone
// joins the group of its own community that gains the most.
func (o *optimizer) refine(n *network, community []int32) []int32 {
	group, sizes := singletons(len(community)), slices.Clone(n.sizes)
	for _, v := range o.shuffled(len(group)) {
		if sizes[v] != n.sizes[v] {
			continue
		}
		for _, l := range n.linksOf(v) {
			if community[l.node] == community[v] {
				o.sums.add(group[l.node], l.weight)
			}
		}
		gain := -leastGain
		for _, g := range o.sums.touched {
			if candidate := o.gain(o.sums.weights[g], n.sizes[v], sizes[g]); candidate > gain {
				group[v], gain = g, candidate
			}
		}
		o.sums.reset()
		sizes[v] = 0
		sizes[group[v]] += n.sizes[v]
	}
	return group
}
