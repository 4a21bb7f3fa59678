package similarity

import (
	"math"
	"sync/atomic"
)

// perNode keeps a number for each node, such as a diagonal, worked out when it is
// first needed. So a local query stays cheap on a large graph, and one that times
// out leaves its work to the next. The sign bit marks the numbers that are known.
type perNode []atomic.Uint64

const signBit = 1 << 63

// get returns a node's number, which must not be negative.
func (p perNode) get(node int32, compute func() (float64, error)) (float64, error) {
	if p[node].Load() == 0 {
		value, err := compute()
		if err != nil {
			return 0, err
		}
		p[node].Store(math.Float64bits(value) | signBit)
	}
	return p.at(node), nil
}

// at returns a node's number if it is known, and otherwise 0.
func (p perNode) at(node int32) float64 { return math.Float64frombits(p[node].Load() &^ signBit) }

func (p perNode) bytes() int64 { return 8 * int64(len(p)) }
