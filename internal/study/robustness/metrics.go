package robustness

import (
	"maps"
	"math"
	"slices"
)

// kendall returns the normalized Kendall distance of two rankings that need not
// have the same items: of the pairs that both put in order, the share that they
// put in opposite order. A ranking puts the items that it lacks after all others
// (Fagin, Kumar and Sivakumar, "Comparing top k lists", 2003). So equal rankings
// give 0, and reversed or disjoint ones 1, as does an empty one beside another.
func kendall(a, b []string) float64 {
	position := func(ranking []string, item string) int {
		if i := slices.Index(ranking, item); i >= 0 {
			return i
		}
		return len(ranking)
	}
	items := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	ordered, opposite := 0.0, 0.0
	for i, x := range items {
		for _, y := range items[:i] {
			agreement := (position(a, x) - position(a, y)) * (position(b, x) - position(b, y))
			if agreement != 0 {
				ordered++
			}
			if agreement < 0 {
				opposite++
			}
		}
	}
	switch {
	case ordered > 0:
		return opposite / ordered
	case len(a) == len(b):
		return 0
	default:
		return 1
	}
}

// Grades says how relevant each answer to a query is. The rest have grade 0.
type Grades map[string]int

// ndcg returns the discounted cumulative gain of the first k answers, with the
// gain 2^grade - 1, over that of the best ranking. Some grade must be above 0.
func (g Grades) ndcg(ranking []string, k int) float64 {
	gain := func(grades []int) (sum float64) {
		for i, grade := range grades[:min(len(grades), k)] {
			sum += (math.Exp2(float64(grade)) - 1) / math.Log2(float64(i+2))
		}
		return sum
	}
	found, best := make([]int, len(ranking)), slices.Sorted(maps.Values(g))
	for i, item := range ranking {
		found[i] = g[item]
	}
	slices.Reverse(best)
	return gain(found) / gain(best)
}

// reciprocalRank returns 1 over the position of the first relevant answer, or 0.
func (g Grades) reciprocalRank(ranking []string) float64 {
	if i := slices.IndexFunc(ranking, func(item string) bool { return g[item] > 0 }); i >= 0 {
		return 1 / float64(i+1)
	}
	return 0
}

// meanDistance compares the rankings of the same queries on two graphs.
func meanDistance(before, after [][]string) (d Distance) {
	for i, a := range before {
		b := after[i]
		d.Top5 += kendall(a[:min(len(a), 5)], b[:min(len(b), 5)])
		d.Top10 += kendall(a, b)
		if !slices.Equal(a, b) {
			d.Changed++
		}
	}
	queries := float64(max(len(before), 1))
	return Distance{d.Top5 / queries, d.Top10 / queries, d.Changed}
}

// meanQuality returns nil if no query node has known good answers.
func (s Scenario) meanQuality(nodes []string, rankings [][]string) *Quality {
	var sum Quality
	graded := 0.0
	for i, node := range nodes {
		if grades := s.Relevant[node]; grades != nil {
			graded++
			sum.NDCG5 += grades.ndcg(rankings[i], 5)
			sum.NDCG10 += grades.ndcg(rankings[i], rankingLength)
			sum.MRR += grades.reciprocalRank(rankings[i])
		}
	}
	if graded == 0 {
		return nil
	}
	return &Quality{sum.NDCG5 / graded, sum.NDCG10 / graded, sum.MRR / graded}
}
