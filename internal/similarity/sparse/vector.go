package sparse

import "sync"

// Space makes the vectors and matrices of one dimension. It reuses the vectors
// that are released, since a new one costs time linear in the dimension. One that
// is never released is simply garbage. A Space is safe for concurrent use.
type Space struct {
	size     int
	released sync.Pool
}

// NewSpace returns the space of vectors with an entry for each of size nodes.
func NewSpace(size int) *Space {
	return &Space{size: size}
}

// Zero returns a vector of zeros.
func (s *Space) Zero() *Vector {
	if v, ok := s.released.Get().(*Vector); ok {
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

// Vector is a sparse accumulator: a dense array of values, and a list of the nodes
// whose value is not zero. Reading or adding to one entry is O(1), and every other
// operation is linear in that list.
type Vector struct {
	space  *Space
	values []float64
	nodes  []int32
}

// Nodes returns the nodes whose entry is not zero, in no particular order. The
// caller must not change them.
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

// Map replaces each entry that is not zero with what change returns, which may be zero.
func (v *Vector) Map(change func(node int32, value float64) float64) {
	kept := v.nodes[:0]
	for _, node := range v.nodes {
		v.values[node] = change(node, v.values[node])
		if v.values[node] != 0 {
			kept = append(kept, node)
		}
	}
	v.nodes = kept
}

// Dot returns the inner product. It skips zeros, so that a count that has
// overflowed to infinity does not turn the result into NaN.
func (v *Vector) Dot(other *Vector) (total float64) {
	for _, node := range v.nodes {
		if weight := other.values[node]; weight != 0 {
			total += v.values[node] * weight
		}
	}
	return total
}

func (v *Vector) clear() {
	for _, node := range v.nodes {
		v.values[node] = 0
	}
	v.nodes = v.nodes[:0]
}

// Release gives the vector back to its space. It must not be used again.
func (v *Vector) Release() {
	v.clear()
	v.space.released.Put(v)
}
