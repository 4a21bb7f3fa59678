package similarity

import (
	"cmp"
	"context"
	"math"
	"slices"

	"collider/internal/graph"
	"collider/internal/similarity/sparse"
)

const (
	// blockSize rows are scored at a time, in an array that stays in the first cache.
	blockSize = 512
	// sparseShare: a query that touches fewer than one row in so many is faster
	// as a sparse row.
	sparseShare = 8
	// exactCounts is where a float32 stops holding every integer.
	exactCounts = 1 << 24
)

// gram finds the exact top K by RelSim where M = H·Hᵀ and H is stored, as for
// authors and their venues. By Cauchy and Schwarz, rows of lengths a and b score
// at most 2ab/(a²+b²). So it keeps the rows in order of length, scores blocks of
// them outwards from the query's, and stops where that bound is too low.
type gram struct {
	rows sparse.Rows
	// nodes lists the rows that have an entry, by length; squares holds their M(v,v).
	nodes   []int32
	squares []float64
	// entries holds H by column, each in the order of nodes, from starts[column].
	entries []gramEntry
	starts  []uint32
}

type gramEntry struct {
	place int32
	count float32
}

// newGram returns nil for a matrix of another kind.
func newGram(counts sparse.Matrix, size int) *gram {
	rows, ok := sparse.GramFactor(counts)
	if !ok {
		return nil
	}
	g, squares := &gram{rows: rows}, make([]float64, size)
	for node := range int32(size) {
		columns, values := rows(node)
		if len(columns) == 0 {
			continue
		}
		if slices.Max(values) > exactCounts {
			return nil
		}
		g.nodes, squares[node] = append(g.nodes, node), sumOfSquares(values)
	}
	slices.SortStableFunc(g.nodes, func(a, b int32) int { return cmp.Compare(squares[a], squares[b]) })
	g.squares = make([]float64, len(g.nodes))
	g.starts, g.entries = graph.CompressRows(size, func(byColumn *graph.RowBuilder[gramEntry]) {
		for place, node := range g.nodes {
			g.squares[place] = squares[node]
			columns, values := rows(node)
			for i, column := range columns {
				byColumn.Add(column, gramEntry{int32(place), float32(values[i])})
			}
		}
	})
	return g
}

func sumOfSquares(values []float64) (sum float64) {
	for _, value := range values {
		sum += value * value
	}
	return sum
}

func (g *gram) bytes() int64 {
	if g == nil {
		return 0
	}
	return int64(4*cap(g.nodes) + 8*len(g.squares) + 8*len(g.entries) + 4*len(g.starts))
}

// suits reports whether the node's row of M is full enough to score by blocks.
func (g *gram) suits(node int32) bool {
	if g == nil {
		return false
	}
	work := 0
	columns, _ := g.rows(node)
	for _, column := range columns {
		work += int(g.starts[column+1] - g.starts[column])
	}
	return work*sparseShare >= len(g.nodes) && work > 0
}

// cursor holds the entries of one column that are not scored yet, on each side.
type cursor struct {
	weight       float64
	below, above []gramEntry
}

func (g *gram) best(ctx context.Context, q Query) ([]Result, error) {
	columns, values := g.rows(q.Node)
	own := sumOfSquares(values)
	place, _ := slices.BinarySearch(g.squares, own)
	// The places from low up to high are scored.
	low := place - place%blockSize
	high, cursors := low, make([]cursor, len(columns))
	for i, column := range columns {
		entries := g.entries[g.starts[column]:g.starts[column+1]]
		split, _ := slices.BinarySearchFunc(entries, int32(low), func(e gramEntry, place int32) int { return int(e.place - place) })
		cursors[i] = cursor{values[i], entries[:split], entries[split:]}
	}
	var counts [blockSize]float64
	best := newSelection(&q, len(g.nodes))
	for ctx.Err() == nil {
		boundBelow, boundAbove := g.bound(own, low-1), g.bound(own, high)
		switch {
		case high <= place || boundAbove >= max(boundBelow, best.floor):
			for i := range cursors {
				cursors[i].addAbove(&counts, int32(high+blockSize))
			}
			g.offerBlock(&best, &counts, high, own)
			high += blockSize
		case boundBelow >= best.floor:
			low -= blockSize
			for i := range cursors {
				cursors[i].addBelow(&counts, int32(low))
			}
			g.offerBlock(&best, &counts, low, own)
		default:
			return best.results(), nil
		}
	}
	return nil, ctx.Err()
}

// bound returns the most that the row at a place can score, or -1 past the ends.
func (g *gram) bound(own float64, place int) float64 {
	if place < 0 || place >= len(g.squares) {
		return -1
	}
	return 2 * math.Sqrt(own*g.squares[place]) / (own + g.squares[place])
}

func (c *cursor) addAbove(counts *[blockSize]float64, end int32) {
	entries, weight, i := c.above, c.weight, 0
	for ; i < len(entries) && entries[i].place < end; i++ {
		counts[uint32(entries[i].place)%blockSize] += weight * float64(entries[i].count)
	}
	c.above = entries[i:]
}

func (c *cursor) addBelow(counts *[blockSize]float64, start int32) {
	entries, weight := c.below, c.weight
	i := len(entries) - 1
	for ; i >= 0 && entries[i].place >= start; i-- {
		counts[uint32(entries[i].place)%blockSize] += weight * float64(entries[i].count)
	}
	c.below = entries[:i+1]
}

// offerBlock offers the rows of a block that may get in, and clears their counts.
func (g *gram) offerBlock(best *selection, counts *[blockSize]float64, start int, own float64) {
	squares := g.squares[start:min(start+blockSize, len(g.squares))]
	// No row of the block is shorter than its first, so a lower count cannot get in.
	least := func() float64 { return max(best.floor*(own+squares[0])/2, 1) }
	needed := least()
	for i, count := range counts[:len(squares)] {
		if count >= needed && 2*count >= best.floor*(own+squares[i]) {
			best.offer(g.nodes[start+i], 2*count/(own+squares[i]))
			needed = least()
		}
	}
	clear(counts[:])
}
