package mining

import "collider/internal/graph"

// The test for accidents asks how many distinct nodes a variable binds in some rows
// of the evidence. An exact set for each row would take as much memory as the
// matches, so there are two lower bounds: a sketch, which is good for few nodes,
// and a sample, which grows with the graph.

// sketch is a set of nodes by their position modulo 256. Nodes may share a bit, so
// its size never passes theirs, or 256.
type sketch [4]uint64

func (s *sketch) add(position int32) { s[position>>6&3] |= 1 << (position & 63) }

// sample assigns each node of a variable to one of the rows that bind it, as if at
// random: the one with the greatest hash. No node is in two rows, so the counts of
// rows add up, and they are exact where no node has a choice. An entry has the hash
// in its upper half, and the row plus one in its lower.
type sample []uint64

func (s sample) offer(position int32, row int) {
	const multiplier = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio, as in Fibonacci hashing
	hash := (uint64(row)<<32 | uint64(position)) * multiplier
	hash = (hash ^ hash>>32) * multiplier
	s[position] = max(s[position], hash>>32<<32|uint64(row+1))
}

// countByRow returns the number of nodes that each row was assigned.
func (s sample) countByRow(rows int) []int32 {
	counts := make([]int32, rows+1)
	for _, entry := range s {
		counts[uint32(entry)]++
	}
	return counts[1:]
}

// sketchedNodes is the sketches' bound on the nodes that a variable binds in these rows.
func (e *evidence) sketchedNodes(rows rowSet, variable int32) int {
	var union sketch
	width := len(e.sampled)
	for row := range rows.each {
		for i, word := range e.sketches[row*width+int(variable)] {
			union[i] |= word
		}
	}
	return graph.Set(union[:]).Len()
}

// sampledNodes is the sample's bound on the nodes that a variable binds in these rows.
func (e *evidence) sampledNodes(rows rowSet, variable int32) (nodes int) {
	for row := range rows.each {
		nodes += int(e.sampled[variable][row])
	}
	return nodes
}
