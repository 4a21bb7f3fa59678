package distance_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"collider/internal/graph"
	"collider/internal/rules/distance"
)

func between(name string, a, b any) (distance.Length, bool) {
	m := distance.Measures[name]
	return m.Between(m.Prepare(a), m.Prepare(b))
}

func date(text string) graph.Tagged { return graph.Tagged{Kind: graph.Date, Text: text} }

func moment(text string) graph.Tagged { return graph.Tagged{Kind: graph.DateTime, Text: text} }

func TestDistancesEqualTheirValueOnPaper(t *testing.T) {
	for _, c := range []struct {
		name string
		a, b any
		want float64
	}{
		{"levenshtein", "kitten", "sitting", 3},
		{"levenshtein", "😀é", "é", 1},
		{"levenshtein", "", "abc", 3},
		{"jaccard", "a b c d e f g h i j", "A,b;c d-e f g g", 0.3},
		{"jaccard", "Über 2", "über-2", 0},
		{"jaccard", "?", "?", 1},
		{"jaccard", "Württemberg é", "W&#252;rttemberg &#xE9;", 0},
		{"jaccard", "किताब", "क ताब", 1},
		{"jaro_winkler", "MARTHA", "MARHTA", 7.0 / 180},
		{"jaro_winkler", "DWAYNE", "DUANE", 0.16},
		{"jaro_winkler", "DIXON", "DICKSONX", 14.0 / 75},
		{"jaro_winkler", "abcxyz", "abpqrs", 4.0 / 9},
		{"jaro_winkler", "", "a", 1},
		{"difference", 1.1, 0.8, 0.3},
		{"difference", 1e9 + 0.01, int64(1e9), 0.01},
		{"difference", int64(math.MaxInt64), int64(math.MaxInt64 - 1), 1},
		{"difference", int64(math.MaxInt64), int64(math.MinInt64), 0x1p64},
		{"difference", date("2024-02-28"), date("2024-03-01"), 2},
		{"difference", date("0001-01-01"), date("2001-01-01"), 730485},
		{"difference", moment("2024-01-01T12:00:00+06:00"), moment("2024-01-01T00:00:00Z"), 0.25},
		{"euclidean", []any{0.1, 0.1}, []any{0.4, 0.5}, 0.5},
		{"cosine", []any{int64(1), int64(1)}, []any{2.0, 2.0}, 0},
		{"cosine", []any{1.0, 0.0}, []any{-3.0, 0.0}, 2},
	} {
		for _, pair := range [][2]any{{c.a, c.b}, {c.b, c.a}} {
			got, ok := between(c.name, pair[0], pair[1])
			step := 1e-4 * max(1, c.want)
			if !ok || got.Compare(c.want) != 0 || got.Compare(c.want+step) != -1 || got.Compare(c.want-step) != 1 {
				t.Errorf("%s%v = %v, %v; want %v", c.name, pair, got, ok, c.want)
			}
		}
	}
}

func TestValuesWithNoDistance(t *testing.T) {
	for name, pairs := range map[string][][2]any{
		"levenshtein": {{"1", int64(1)}, {nil, ""}},
		"jaccard":     {{"a", []any{"a"}}},
		"difference": {
			{"1", "1"}, {math.NaN(), 1.0}, {math.Inf(1), 1.0},
			{date("2024-01-01"), int64(1)}, {date("2024-01-01"), moment("2024-01-01T00:00:00Z")},
		},
		"euclidean": {{[]any{1.0}, []any{1.0, 2.0}}, {[]any{"a"}, []any{"a"}}, {1.0, 1.0}},
		"cosine":    {{[]any{0.0}, []any{1.0}}, {[]any{}, []any{}}},
	} {
		for _, pair := range pairs {
			if got, ok := between(name, pair[0], pair[1]); ok {
				t.Errorf("%s%v = %v, want none", name, pair, got)
			}
		}
	}
}

func randomText(random *rand.Rand, pieces []string, longest int) string {
	var text strings.Builder
	for range random.IntN(longest + 1) {
		text.WriteString(pieces[random.IntN(len(pieces))])
	}
	return text.String()
}

func editsByDefinition(a, b []rune) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	if a[0] == b[0] {
		return editsByDefinition(a[1:], b[1:])
	}
	return 1 + min(editsByDefinition(a[1:], b), editsByDefinition(a, b[1:]), editsByDefinition(a[1:], b[1:]))
}

func TestLevenshteinEqualsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		a, b := randomText(random, []string{"a", "b", "é"}, 7), randomText(random, []string{"a", "b", "é"}, 7)
		if got, _ := between("levenshtein", a, b); got.Value != float64(editsByDefinition([]rune(a), []rune(b))) {
			t.Fatalf("levenshtein(%q, %q) = %v", a, b, got.Value)
		}
	}
}

func randomQuantity(random *rand.Rand) any {
	n := random.IntN(40) - 20
	return []any{
		int64(n), float64(n) / 10, 1e9 + float64(n)/10, int64(math.MaxInt64 - 20 + n),
		graph.FromTime(graph.Date, time.Date(2024, 1, n, 0, 0, 0, 0, time.UTC)),
		graph.FromTime(graph.DateTime, time.Date(2024, 1, 1, 0, 144*n, 0, 0, time.UTC)),
	}[random.IntN(6)]
}

func TestFiltersLoseNoPair(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for name, c := range map[string]struct {
		draw       func() any
		thresholds []float64
	}{
		"levenshtein": {func() any { return randomText(random, []string{"a", "b", "é"}, 9) }, []float64{0, 1, 1.5, 2, 3, 5, 1e300}},
		"jaccard": {
			func() any { return randomText(random, strings.SplitAfter("a b c d e f g h i j k l", " "), 20) },
			[]float64{0, 0.1, 0.2, 0.3, 1.0 / 3, 0.4, 0.5, 0.7, 0.9, 0.999},
		},
		"difference": {func() any { return randomQuantity(random) }, []float64{0, 0.1, 0.3, 0.7, 1, 5}},
	} {
		m := distance.Measures[name]
		values := make([]distance.Prepared, 500)
		for i := range values {
			values[i] = m.Prepare(c.draw())
		}
		for i, threshold := range c.thresholds {
			within, kept := checkFilter(t, m, values[:300], values[200:], threshold)
			if within == 0 || (i < 2 && kept > 300*300/4) {
				t.Errorf("%s at %v: %d pairs are within and the filter keeps %d", name, threshold, within, kept)
			}
		}
	}
}

func checkFilter(t *testing.T, m *distance.Measure, indexed, probes []distance.Prepared, threshold float64) (within, kept int) {
	t.Helper()
	filter := m.Index(indexed, threshold)
	for _, probe := range probes {
		found := slices.Sorted(slices.Values(filter(nil, probe)))
		kept += len(found)
		if len(slices.Compact(slices.Clone(found))) != len(found) {
			t.Fatalf("the filter repeats a value: %v", found)
		}
		for i, value := range indexed {
			if length, ok := m.Between(probe, value); ok && length.Compare(threshold) <= 0 {
				within++
				if _, has := slices.BinarySearch(found, int32(i)); !has {
					t.Fatalf("at %v the filter loses %v and %v", threshold, probe, value)
				}
			}
		}
	}
	return within, kept
}
