// Package sparse multiplies rows by square matrices of non-negative numbers,
// which may be stored or left as an expression of smaller ones. Numbers are
// float64: counts are exact up to 2^53, and are rounded, never wrapped, above it.
package sparse

import "sync"

// Space lends out vectors of one length. It is safe for concurrent use.
type Space struct {
	size int
	idle sync.Pool
}

// NewSpace returns the space of vectors with an entry for each of size nodes.
func NewSpace(size int) *Space {
	return &Space{size: size}
}

// Zero returns a vector of zeros. Release it for the next caller to use.
func (s *Space) Zero() *Vector {
	if v, ok := s.idle.Get().(*Vector); ok {
		return v
	}
	return &Vector{space: s, values: make([]float64, s.size)}
}

// Unit returns the vector that is 1 at one node.
func (s *Space) Unit(node int32) *Vector {
	v := s.Zero()
	v.Add(node, 1)
	return v
}

// Ones returns the vector that is 1 at every node.
func (s *Space) Ones() *Vector {
	v := s.Zero()
	for node := range int32(s.size) {
		v.Add(node, 1)
	}
	return v
}

// Vector is a dense array with a list of the places that are not zero, so that
// reading one entry is O(1) and all else is linear in that list.
type Vector struct {
	space  *Space
	values []float64
	nodes  []int32
}

// Nodes returns the places that are not zero, in no set order. The caller must
// not change them.
func (v *Vector) Nodes() []int32 { return v.nodes }

// At returns the entry of a node.
func (v *Vector) At(node int32) float64 { return v.values[node] }

// Add raises the entry of a node. The amount must not be negative.
func (v *Vector) Add(node int32, amount float64) {
	if v.values[node] == 0 && amount != 0 {
		v.nodes = append(v.nodes, node)
	}
	v.values[node] += amount
}

// AddScaled adds a multiple of another vector.
func (v *Vector) AddScaled(factor float64, other *Vector) {
	for _, node := range other.nodes {
		v.Add(node, factor*other.values[node])
	}
}

// Clone returns a copy.
func (v *Vector) Clone() *Vector {
	clone := v.space.Zero()
	clone.AddScaled(1, v)
	return clone
}

// Map replaces each entry that is not zero.
func (v *Vector) Map(change func(node int32, value float64) float64) {
	kept := v.nodes[:0]
	for _, node := range v.nodes {
		if v.values[node] = change(node, v.values[node]); v.values[node] != 0 {
			kept = append(kept, node)
		}
	}
	v.nodes = kept
}

// Dot returns the inner product.
func (v *Vector) Dot(other *Vector) float64 {
	sum := 0.0
	for _, node := range v.nodes {
		if weight := other.values[node]; weight != 0 {
			sum += v.values[node] * weight
		}
	}
	return sum
}

// Clear sets every entry to zero.
func (v *Vector) Clear() {
	for _, node := range v.nodes {
		v.values[node] = 0
	}
	v.nodes = v.nodes[:0]
}

// Release gives the vector back to its space. It must not be used again.
func (v *Vector) Release() {
	v.Clear()
	v.space.idle.Put(v)
}
