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

// Scores that are equal on paper can differ in their last bits, by the order of
// the sums. Ignoring those bits lets them tie, under any schema.
const (
	digitsKept  = 12
	bitsIgnored = 12
	halfLevel   = 1 << (bitsIgnored - 1)
)

type candidate struct {
	// level is the score's bits, with the last ones rounded away.
	level uint64
	Result
}

func (a candidate) worseThan(b candidate) bool {
	return a.level < b.level || a.level == b.level && a.Node > b.Node
}

// selection keeps the best K of the nodes that it is offered, in O(log K) each.
type selection struct {
	query *Query
	// kept is a heap with the worst on top, once it has K nodes.
	kept []candidate
	// floor is a little below the least score that can still get in.
	floor float64
}

func newSelection(q *Query, offers int) selection {
	return selection{query: q, kept: make([]candidate, 0, min(q.K, offers))}
}

func (s *selection) offer(node int32, score float64) {
	c := candidate{(math.Float64bits(score) + halfLevel) >> bitsIgnored, Result{node, score}}
	full := len(s.kept) == s.query.K
	if score == 0 || full && c.worseThan(s.kept[0]) || !s.query.admits(node) {
		return
	}
	if full {
		s.kept[0] = c
		s.sink(0)
	} else {
		if s.kept = append(s.kept, c); len(s.kept) < s.query.K {
			return
		}
		for i := len(s.kept) / 2; i >= 0; i-- {
			s.sink(i)
		}
	}
	s.floor = s.kept[0].Score * (1 - 1e-9)
}

// sink restores the heap below a position. Through container/heap, that would
// be a large part of a warm query.
func (s *selection) sink(i int) {
	heap := s.kept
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

func (s *selection) results() []Result {
	results := make([]Result, len(s.kept))
	for i, c := range s.kept {
		results[i] = Result{c.Node, round(c.Score)}
	}
	slices.SortFunc(results, func(a, b Result) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Node, b.Node)) })
	return results
}

func top(scores *sparse.Vector, q Query) []Result {
	best := newSelection(&q, len(scores.Nodes()))
	for _, node := range scores.Nodes() {
		if score := scores.At(node); score >= best.floor {
			best.offer(node, score)
		}
	}
	return best.results()
}

func (q *Query) admits(node int32) bool {
	if node == q.Node || q.Among == nil {
		return node != q.Node
	}
	_, listed := slices.BinarySearch(q.Among, node)
	return listed
}

func round(score float64) float64 {
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], score, 'e', digitsKept-1, 64)), 64)
	return rounded
}
