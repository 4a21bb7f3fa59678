package synth

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The parameters that the paper uses for ER and BA.
const (
	PaperProbability = 0.0025
	PaperLinks       = 3
)

// ER returns an Erdős–Rényi graph, in which each pair of nodes is joined with
// probability p, directed along a random order.
func ER(nodes int, p float64, seed uint64) DAG {
	d, random := start(nodes, seed)
	for v := range nodes {
		successes(random, v, p, func(u int) { d.add(u, v) })
	}
	d.orient(random)
	return d
}

// BA returns a Barabási–Albert graph, directed along a random order. It grows
// from a star: each new node links to that many older ones, drawn in proportion
// to their degrees.
func BA(nodes, links int, seed uint64) DAG {
	d, random := start(nodes, seed)
	for v := 1; v <= links && v < nodes; v++ {
		d.add(0, v)
	}
	lastLinkedBy := make([]int, nodes)
	for v := links + 1; v < nodes; v++ {
		older := len(d.Arcs)
		for len(d.Arcs) < older+links {
			// A random end of a random arc is a node drawn by degree.
			arc := d.Arcs[random.IntN(older)]
			if u := [2]int32{arc.From, arc.To}[random.IntN(2)]; lastLinkedBy[u] != v {
				lastLinkedBy[u] = v
				d.add(int(u), v)
			}
		}
	}
	d.orient(random)
	return d
}

// TR returns a uniformly random rooted tree, directed away from the root. Its
// arcs are the steps by which a random walk first enters each node (Aldous and Broder).
func TR(nodes int, seed uint64) DAG {
	d, random := start(nodes, seed)
	entered := make([]bool, nodes)
	for at := random.IntN(nodes); len(d.Arcs) < nodes-1; {
		entered[at] = true
		next := random.IntN(nodes)
		if !entered[next] {
			d.add(at, next)
		}
		at = next
	}
	return d
}

// LF returns a feed-forward graph of I = ⌊√nodes⌋ + 1 layers, each of ⌊I/2⌋ to
// ⌊3I/2⌋ nodes. Arcs join consecutive layers, and only the nodes of the first
// lack a parent, and those of the last a child.
func LF(nodes int, seed uint64) DAG {
	d, random := start(nodes, seed)
	layers := min(int(math.Sqrt(float64(nodes)))+1, nodes)
	p := 5 / float64(max(layers/2-1, 1))
	sizes := layerSizes(random, nodes, layers)
	hasChild := make([]bool, nodes)
	// upper and lower are the first nodes of two consecutive layers.
	for i, upper := 1, 0; i < layers; i++ {
		lower := upper + sizes[i-1]
		for v := lower; v < lower+sizes[i]; v++ {
			for _, u := range partners(random, sizes[i-1], p) {
				hasChild[upper+u] = true
				d.add(upper+u, v)
			}
		}
		for u := upper; u < lower; u++ {
			if !hasChild[u] {
				for _, v := range partners(random, sizes[i], p) {
					d.add(u, lower+v)
				}
			}
		}
		upper = lower
	}
	return d
}

// layerSizes draws sizes within the bounds, then changes random ones by 1 until they add up to nodes.
func layerSizes(random *rand.Rand, nodes, layers int) []int {
	least, most := max(layers/2, 1), 3*layers/2
	sizes := make([]int, layers)
	unplaced := nodes
	for i := range sizes {
		sizes[i] = least + random.IntN(most-least+1)
		unplaced -= sizes[i]
	}
	for unplaced != 0 {
		i := random.IntN(layers)
		step := cmp.Compare(unplaced, 0)
		if size := sizes[i] + step; least <= size && size <= most {
			sizes[i] = size
			unplaced -= step
		}
	}
	return sizes
}

// partners draws 1 + Binomial(n, p) distinct numbers below n, or all n of them.
func partners(random *rand.Rand, n int, p float64) []int {
	var drawn []int
	successes(random, n, p, func(trial int) { drawn = append(drawn, trial) })
	for len(drawn) < n {
		if extra := random.IntN(n); !slices.Contains(drawn, extra) {
			return append(drawn, extra)
		}
	}
	return drawn
}
