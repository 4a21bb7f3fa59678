package mining

import "slices"

// adjacency lists the neighbours of each node in one direction, by type.
type adjacency struct {
	// The runs of node v are runs[firstRun[v]:firstRun[v+1]], in rising order of
	// kind. A last run marks the end of neighbours.
	firstRun   []int32
	runs       []run
	neighbours []neighbour
}

// run is the neighbours of one node over one type, from first up to the next run's.
type run struct{ kind, first int32 }

// neighbour is a node, and the number of parallel edges that lead to it.
type neighbour struct{ node, edges int32 }

func newAdjacency(nodes int, edges []edge, backwards bool) *adjacency {
	ends := func(e edge) (int32, int32) {
		if backwards {
			return e.to, e.from
		}
		return e.from, e.to
	}
	next := make([]int32, nodes+1)
	for _, e := range edges {
		near, _ := ends(e)
		next[near+1]++
	}
	for v := range nodes {
		next[v+1] += next[v]
	}
	keys := make([]uint64, len(edges))
	for _, e := range edges {
		near, far := ends(e)
		keys[next[near]] = uint64(e.kind)<<32 | uint64(far)
		next[near]++
	}
	a := &adjacency{firstRun: make([]int32, nodes+1), neighbours: make([]neighbour, 0, len(edges))}
	first := int32(0)
	for v, end := range next[:nodes] {
		a.add(keys[first:end])
		first, a.firstRun[v+1] = end, int32(len(a.runs))
	}
	a.runs = append(a.runs, run{first: int32(len(a.neighbours))})
	return a
}

func (a *adjacency) add(keys []uint64) {
	slices.Sort(keys)
	for i, key := range keys {
		if i > 0 && key == keys[i-1] {
			a.neighbours[len(a.neighbours)-1].edges++
			continue
		}
		if i == 0 || key>>32 != keys[i-1]>>32 {
			a.runs = append(a.runs, run{int32(key >> 32), int32(len(a.neighbours))})
		}
		a.neighbours = append(a.neighbours, neighbour{int32(key), 1})
	}
}

// of returns the neighbours of a node over one type, in rising order.
func (a *adjacency) of(node, kind int32) []neighbour {
	for i := a.firstRun[node]; i < a.firstRun[node+1]; i++ {
		if a.runs[i].kind == kind {
			return a.neighbours[a.runs[i].first:a.runs[i+1].first]
		}
	}
	return nil
}

// edgesTo returns the number of edges that lead to a node in a list of neighbours.
func edgesTo(neighbours []neighbour, node int32) int64 {
	i, found := slices.BinarySearchFunc(neighbours, node, func(n neighbour, node int32) int { return int(n.node - node) })
	if !found {
		return 0
	}
	return int64(neighbours[i].edges)
}
