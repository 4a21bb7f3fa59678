package graph

import (
	"math/bits"
	"slices"
)

// Set is a set of node numbers, at one bit a node.
type Set []uint64

// NewSet returns a set, for a graph of this many nodes, that holds the members.
func NewSet(nodes int, members ...int32) Set {
	s := make(Set, (nodes+63)/64)
	s.Add(members...)
	return s
}

// FullSet returns the set of all the nodes of a graph.
func FullSet(nodes int) Set {
	s := Set(slices.Repeat([]uint64{^uint64(0)}, (nodes+63)/64))
	if unused := len(s)*64 - nodes; unused > 0 {
		s[len(s)-1] >>= unused
	}
	return s
}

// Add puts nodes in the set.
func (s Set) Add(nodes ...int32) {
	for _, v := range nodes {
		s[v>>6] |= 1 << (v & 63)
	}
}

// Remove takes nodes out of the set.
func (s Set) Remove(nodes ...int32) {
	for _, v := range nodes {
		s[v>>6] &^= 1 << (v & 63)
	}
}

// With returns the union, as a new set. In With, Without and Meets, other is a set
// for the same graph, or nil for the empty set.
func (s Set) With(other Set) Set {
	union := slices.Clone(s)
	for i, word := range other {
		union[i] |= word
	}
	return union
}

// Without returns the difference, as a new set.
func (s Set) Without(other Set) Set {
	rest := slices.Clone(s)
	for i, word := range other {
		rest[i] &^= word
	}
	return rest
}

// Meets reports whether the sets share a node.
func (s Set) Meets(other Set) bool {
	for i, word := range other {
		if s[i]&word != 0 {
			return true
		}
	}
	return false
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

// Members returns the members in ascending order.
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
func (s Set) Absent(nodes []int32) []int32 { return slices.DeleteFunc(slices.Clone(nodes), s.Has) }

// Complement returns, sorted, the numbers below nodes that are not in the set. The set
// may be one for a larger graph.
func (s Set) Complement(nodes int) []int32 {
	all := FullSet(nodes)
	return all.Without(s[:len(all)]).Members()
}
