package similarity

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"collider/internal/graph"
	"collider/internal/similarity/sparse"
)

const (
	// blockSize is the number of rows that are scored at a time. Their counts take
	// 4 KiB, and so stay in the processor's L1 cache.
	blockSize = 512
	// maxRowsPerMultiplication is where scanning blocks stops paying: a query with
	// fewer multiplications than that is left to the sparse product. It is a guess.
	maxRowsPerMultiplication = 8
	// maxExactFloat32 is the integer up to which a float32 holds every integer.
	maxExactFloat32 = 1 << 24
)

// gramIndex finds the exact top K by RelSim where M is the Gram matrix H·Hᵀ of a
// stored H, as it is for many patterns of the form q/^q.
//
// There M(v,v) is the squared norm of v's row of H. By the Cauchy–Schwarz
// inequality, two rows with the norms a and b score at most 2ab/(a²+b²), which falls
// as b moves away from a. So the index sorts the rows by norm. A query scores blocks
// of rows outwards from its own, and stops where that bound is below its Kth score.
type gramIndex struct {
	rows sparse.Rows
	// nodes lists the nonempty rows by ascending norm. A position is an index into it.
	nodes []int32
	// squaredNorms holds M(v,v) for each position.
	squaredNorms []float64
	// offsets and entries hold H in compressed columns, each sorted by position.
	offsets []uint32
	entries []gramEntry
}

// gramEntry is kept to 8 bytes, because the inner loops of a query do little but read them.
type gramEntry struct {
	position int32
	count    float32
}

// newGramIndex returns an empty index if m is no such matrix, or if a count in H is too large.
func newGramIndex(m sparse.Matrix, size int) gramIndex {
	g := gramIndex{rows: sparse.GramFactor(m)}
	if g.rows == nil {
		return gramIndex{}
	}
	diagonal := make([]float64, size)
	for node := range int32(size) {
		_, values := g.rows(node)
		if len(values) == 0 {
			continue
		}
		if slices.Max(values) > maxExactFloat32 {
			return gramIndex{}
		}
		g.nodes = append(g.nodes, node)
		diagonal[node] = floats.Dot(values, values)
	}
	slices.SortStableFunc(g.nodes, func(a, b int32) int { return cmp.Compare(diagonal[a], diagonal[b]) })
	g.squaredNorms = make([]float64, len(g.nodes))
	g.offsets, g.entries = graph.CompressRows(size, func(byColumn *graph.RowBuilder[gramEntry]) {
		for position, node := range g.nodes {
			g.squaredNorms[position] = diagonal[node]
			columns, values := g.rows(node)
			for i, column := range columns {
				byColumn.Add(column, gramEntry{int32(position), float32(values[i])})
			}
		}
	})
	return g
}

func (g *gramIndex) bytes() int64 {
	return int64(4*cap(g.nodes) + 8*len(g.squaredNorms) + 8*len(g.entries) + 4*len(g.offsets))
}

// isFasterFor reports whether the node's row of M is dense enough to be scored by
// blocks. It is false for an empty index.
func (g *gramIndex) isFasterFor(node int32) bool {
	if g.rows == nil {
		return false
	}
	multiplications := 0
	columns, _ := g.rows(node)
	for _, column := range columns {
		multiplications += int(g.offsets[column+1] - g.offsets[column])
	}
	return multiplications > 0 && multiplications*maxRowsPerMultiplication >= len(g.nodes)
}

// cursor holds the entries of one column of H that lie below and above the blocks
// scored so far. Its weight is the query's own entry in that column.
type cursor struct {
	weight       float64
	below, above []gramEntry
}

// top scores the query's own block first, and then always the neighbouring block
// with the higher bound. At worst it scores them all, for the cost of a row of M.
func (g *gramIndex) top(ctx context.Context, q Query) ([]Result, error) {
	columns, values := g.rows(q.Node)
	muu := floats.Dot(values, values)
	start, _ := slices.BinarySearch(g.squaredNorms, muu)
	// The positions from low up to, but not including, high have been scored.
	low := start - start%blockSize
	high := low
	cursors := make([]cursor, len(columns))
	for i, column := range columns {
		entries := g.entries[g.offsets[column]:g.offsets[column+1]]
		split, _ := slices.BinarySearchFunc(entries, int32(low), func(e gramEntry, position int32) int { return int(e.position - position) })
		cursors[i] = cursor{values[i], entries[:split], entries[split:]}
	}
	var counts [blockSize]float64 // M(u,v) for each v of the block in hand.
	best := newTopK(&q, len(g.nodes))
	for ctx.Err() == nil {
		boundBelow, boundAbove := g.scoreBound(muu, low-1), g.scoreBound(muu, high)
		switch {
		case high <= start || boundAbove >= max(boundBelow, best.threshold):
			for i := range cursors {
				cursors[i].addAbove(&counts, int32(high+blockSize))
			}
			g.offerBlock(&best, &counts, high, muu)
			high += blockSize
		case boundBelow >= best.threshold:
			low -= blockSize
			for i := range cursors {
				cursors[i].addBelow(&counts, int32(low))
			}
			g.offerBlock(&best, &counts, low, muu)
		default:
			return best.results(), nil
		}
	}
	return nil, ctx.Err()
}

// scoreBound returns the most that the row at a position can score. Past either
// end it returns -1, which is below every threshold.
func (g *gramIndex) scoreBound(muu float64, position int) float64 {
	if position < 0 || position >= len(g.squaredNorms) {
		return -1
	}
	return 2 * math.Sqrt(muu*g.squaredNorms[position]) / (muu + g.squaredNorms[position])
}

// addAbove adds the column's share to the counts of the block that ends before end.
func (c *cursor) addAbove(counts *[blockSize]float64, end int32) {
	entries, weight := c.above, c.weight
	i := 0
	for ; i < len(entries) && entries[i].position < end; i++ {
		counts[uint32(entries[i].position)%blockSize] += weight * float64(entries[i].count)
	}
	c.above = entries[i:]
}

// addBelow adds the column's share to the counts of the block that begins at start.
func (c *cursor) addBelow(counts *[blockSize]float64, start int32) {
	entries, weight := c.below, c.weight
	i := len(entries) - 1
	for ; i >= 0 && entries[i].position >= start; i-- {
		counts[uint32(entries[i].position)%blockSize] += weight * float64(entries[i].count)
	}
	c.below = entries[:i+1]
}

// offerBlock offers the rows of a block that reach the threshold, and clears the counts.
func (g *gramIndex) offerBlock(best *topK, counts *[blockSize]float64, start int, muu float64) {
	diagonal := g.squaredNorms[start:min(start+blockSize, len(g.squaredNorms))]
	// The first row has the least norm, so it needs the least count to reach the
	// threshold. One comparison with that count rules out most rows.
	leastCount := func() float64 { return max(best.threshold*(muu+diagonal[0])/2, 1) }
	needed := leastCount()
	for i, muv := range counts[:len(diagonal)] {
		if muv >= needed && 2*muv >= best.threshold*(muu+diagonal[i]) {
			best.offer(g.nodes[start+i], 2*muv/(muu+diagonal[i]))
			needed = leastCount()
		}
	}
	clear(counts[:])
}
