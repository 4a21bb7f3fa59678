package similarity

import (
	"context"
	"math"
	"sync/atomic"

	"collider/internal/trace"
)

// perNode keeps a number for each node, such as a diagonal, worked out when it is
// first needed. So a local query stays cheap on a large graph, and one that times
// out leaves its work to the next. The sign bit marks the numbers that are known.
type perNode []atomic.Uint64

const signBit = 1 << 63

// fill makes sure that the numbers of these nodes are known.
func (p perNode) fill(ctx context.Context, nodes []int32, compute func(node int32) (float64, error)) error {
	for i, node := range nodes {
		if p[node].Load() != 0 {
			continue
		}
		value, err := compute(node)
		if err != nil {
			return err
		}
		if math.IsInf(value, 1) {
			return overflow()
		}
		p[node].Store(math.Float64bits(value) | signBit)
		trace.Advance(ctx, int64(i+1), int64(len(nodes)))
	}
	return nil
}

func (p perNode) at(node int32) float64 { return math.Float64frombits(p[node].Load() &^ signBit) }

func (p perNode) bytes() int64 { return 8 * int64(len(p)) }
