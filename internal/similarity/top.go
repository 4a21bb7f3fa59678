package similarity

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"collider/internal/similarity/sparse"
)

// Result is a node and its score.
type Result struct {
	Node  int32
	Score float64
}

// Scores that are mathematically equal can differ in their last bits, since the
// order of the additions depends on the schema. Rounding lets them tie.
const (
	// digitsKept is the number of significant decimal digits in a Result.
	digitsKept = 12
	// bitsIgnored is the number of low bits that are rounded away while selecting,
	// where decimal rounding would be too slow. The other 40 hold about 12 digits.
	bitsIgnored = 12
)

type candidate struct {
	// key is the rounded bits of the score. Positive floats sort as their bits do.
	key uint64
	Result
}

func (a candidate) worseThan(b candidate) bool {
	return a.key < b.key || a.key == b.key && a.Node > b.Node
}

// topK keeps the best K of the nodes that it is offered, in O(log K) for each.
type topK struct {
	query *Query
	// heap has the worst candidate first, once it holds K of them.
	heap []candidate
	// threshold is 0 until there are K candidates. Then it is a little below the
	// worst score, so that a caller who skips lower scores never skips a tie.
	threshold float64
}

func newTopK(q *Query, maxOffers int) topK {
	return topK{query: q, heap: make([]candidate, 0, min(q.K, maxOffers))}
}

func (t *topK) offer(node int32, score float64) {
	c := candidate{(math.Float64bits(score) + 1<<(bitsIgnored-1)) >> bitsIgnored, Result{node, score}}
	full := len(t.heap) == t.query.K
	if score == 0 || full && c.worseThan(t.heap[0]) || !t.query.admits(node) {
		return
	}
	if full {
		t.heap[0] = c
		t.siftDown(0)
	} else {
		t.heap = append(t.heap, c)
		if len(t.heap) < t.query.K {
			return
		}
		for i := len(t.heap) / 2; i >= 0; i-- {
			t.siftDown(i)
		}
	}
	t.threshold = t.heap[0].Score * (1 - 1e-9)
}

// siftDown restores the heap below an index. It is written out because the calls
// that container/heap makes through its interface would slow a warm query.
func (t *topK) siftDown(i int) {
	heap := t.heap
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].worseThan(heap[child]) {
			child++
		}
		if !heap[child].worseThan(heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}

// results returns the candidates in the order of a Ranking.
func (t *topK) results() []Result {
	results := make([]Result, len(t.heap))
	for i, c := range t.heap {
		results[i] = Result{c.Node, round(c.Score)}
	}
	slices.SortFunc(results, func(a, b Result) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Node, b.Node)) })
	return results
}

// top returns the results of a query, given the score of every node.
func top(scores *sparse.Vector, q Query) []Result {
	best := newTopK(&q, len(scores.Nodes()))
	for _, node := range scores.Nodes() {
		if score := scores.At(node); score >= best.threshold {
			best.offer(node, score)
		}
	}
	return best.results()
}

// admits reports whether a node may be a result.
func (q *Query) admits(node int32) bool {
	_, listed := slices.BinarySearch(q.Among, node)
	return node != q.Node && (listed || q.Among == nil)
}

// round keeps digitsKept significant digits.
func round(score float64) float64 {
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], score, 'e', digitsKept-1, 64)), 64)
	return rounded
}
