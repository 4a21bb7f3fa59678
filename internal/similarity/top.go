package similarity

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"collider/internal/sparse"
)

// Result is a node and its score.
type Result struct {
	Node  int32
	Score float64
}

// Scores that are equal on paper can differ in their last bits, by the order of
// the sums. Ignoring those bits lets them tie, under any schema.
const (
	digitsKept  = 12
	bitsIgnored = 12
)

type candidate struct {
	level uint64
	node  int32
}

func (a candidate) compare(b candidate) int {
	if a.level != b.level {
		return cmp.Compare(b.level, a.level)
	}
	return cmp.Compare(a.node, b.node)
}

// top selects the best K in O(n log K), by cutting a buffer of 2K down to K.
func top(scores *sparse.Vector, q Query) []Result {
	best := make([]candidate, 0, min(2*q.K, len(scores.Nodes())))
	cut := func() {
		slices.SortFunc(best, candidate.compare)
		best = best[:min(len(best), q.K)]
	}
	var last candidate
	for _, node := range scores.Nodes() {
		level := (math.Float64bits(scores.At(node)) + 1<<(bitsIgnored-1)) >> bitsIgnored
		if level < last.level || level == last.level && node > last.node || !q.admits(node) {
			continue
		}
		if best = append(best, candidate{level, node}); len(best) == 2*q.K {
			cut()
			last = best[q.K-1]
		}
	}
	cut()
	results := make([]Result, len(best))
	for i, c := range best {
		results[i] = Result{c.node, round(scores.At(c.node))}
	}
	slices.SortFunc(results, func(a, b Result) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Node, b.Node)) })
	return results
}

func (q *Query) admits(node int32) bool {
	_, listed := slices.BinarySearch(q.Among, node)
	return node != q.Node && (listed || q.Among == nil)
}

func round(score float64) float64 {
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], score, 'e', digitsKept-1, 64)), 64)
	return rounded
}
