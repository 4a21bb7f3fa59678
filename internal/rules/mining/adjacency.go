package mining

import (
	"slices"

	"collider/internal/graph"
)

// adjacency lists the neighbours of each node in one direction, by type.
type adjacency struct {
	// The runs of node v are runs[firstRun[v]:firstRun[v+1]], in rising order of
	// type. A last run marks the end of neighbours.
	firstRun   []int32
	runs       []run
	neighbours []neighbour
}

// run is the neighbours of one node over one type, from first up to the next run's.
type run struct{ edgeType, first int32 }

// neighbour is a node, and the number of parallel edges that lead to it.
type neighbour struct{ node, edges int32 }

func newAdjacency(nodes int, edges []edge, backwards bool) *adjacency {
	// A key sorts a node's edges by type, and then by neighbour.
	offsets, keys := graph.CompressRows(nodes, func(rows *graph.RowBuilder[uint64]) {
		for _, e := range edges {
			if backwards {
				e.from, e.to = e.to, e.from
			}
			rows.Add(e.from, uint64(e.edgeType)<<32|uint64(e.to))
		}
	})
	a := &adjacency{firstRun: make([]int32, nodes+1), neighbours: make([]neighbour, 0, len(edges))}
	for v := range nodes {
		a.add(keys[offsets[v]:offsets[v+1]])
		a.firstRun[v+1] = int32(len(a.runs))
	}
	a.runs = append(a.runs, run{first: int32(len(a.neighbours))})
	return a
}

// add appends the runs of the next node, from the keys of its edges.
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
func (a *adjacency) of(node, edgeType int32) []neighbour {
	for i := a.firstRun[node]; i < a.firstRun[node+1]; i++ {
		if a.runs[i].edgeType == edgeType {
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
