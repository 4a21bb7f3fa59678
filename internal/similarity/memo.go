package similarity

import (
	"math"
	"sync/atomic"
)

// memo keeps a non-negative number for each node, which is computed when it is
// first needed. So a local query stays cheap on a large graph, and one that times
// out leaves its work to the next. It is safe for concurrent use.
type memo []atomic.Uint64

// knownBit is the sign bit of a float64. It tells a computed 0 from an unknown number.
const knownBit = 1 << 63

// get returns a node's number, and computes it if it is not known.
func (m memo) get(node int32, compute func() (float64, error)) (float64, error) {
	if m[node].Load() == 0 {
		value, err := compute()
		if err != nil {
			return 0, err
		}
		m[node].Store(math.Float64bits(value) | knownBit)
	}
	return m.peek(node), nil
}

// peek returns a node's number if it is known, and otherwise 0.
func (m memo) peek(node int32) float64 { return math.Float64frombits(m[node].Load() &^ knownBit) }

func (m memo) bytes() int64 { return 8 * int64(len(m)) }
