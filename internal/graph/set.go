package graph

import "math/bits"

// Set is a set of node numbers, at one bit a node.
type Set []uint64

// NewSet returns a set, for a graph of this many nodes, that holds the members.
func NewSet(nodes int, members ...int32) Set {
	s := make(Set, (nodes+63)/64)
	s.Add(members...)
	return s
}

// Add puts nodes in the set.
func (s Set) Add(nodes ...int32) {
	for _, v := range nodes {
		s[v>>6] |= 1 << (v & 63)
	}
}

// Has reports whether v is in the set.
func (s Set) Has(v int32) bool { return s[v>>6]&(1<<(v&63)) != 0 }

// Len returns the number of members.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Members returns the members in rising order.
func (s Set) Members() []int32 {
	members := make([]int32, 0, s.Len())
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// Absent returns those of the nodes that are not in the set, in a new slice.
func (s Set) Absent(nodes []int32) []int32 {
	var absent []int32
	for _, v := range nodes {
		if !s.Has(v) {
			absent = append(absent, v)
		}
	}
	return absent
}

// Complement returns, in rising order, the numbers below nodes that are not in the set.
func (s Set) Complement(nodes int) []int32 {
	rest := make([]int32, 0, max(nodes-s.Len(), 0))
	for v := range int32(nodes) {
		if !s.Has(v) {
			rest = append(rest, v)
		}
	}
	return rest
}
