package graph

import "slices"

// Cycle returns the nodes of a directed cycle, with the first repeated last, or
// nil when there is none. A loop is a cycle. It is a depth-first search, in
// O(nodes + edges), and keeps its own stack so that a graph may be of any depth.
func (a Adjacency) Cycle() []int32 {
	const unseen, onPath, finished = 0, 1, 2
	state := make([]uint8, a.Len())
	// next[v] is the place in Targets of the first edge of v that has not been followed.
	next := slices.Clone(a.Offsets)
	var path []int32
	for root := range int32(a.Len()) {
		if state[root] == unseen {
			state[root] = onPath
			path = append(path, root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] == a.Offsets[v+1] {
				state[v] = finished
				path = path[:len(path)-1]
				continue
			}
			w := a.Targets[next[v]]
			next[v]++
			switch state[w] {
			case onPath:
				return append(path[slices.Index(path, w):], w)
			case unseen:
				state[w] = onPath
				path = append(path, w)
			}
		}
	}
	return nil
}
