package distance

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"collider/internal/graph"
)

// Difference names the one distance that Cypher can compute too.
const Difference = "difference"

// SecondsPerDay turns the gap between two dates or datetimes into days.
const SecondsPerDay = 24 * 60 * 60

// quantity is a number, a date, a datetime or a local datetime.
type quantity struct {
	// kind is empty for a number.
	kind graph.Kind
	// position is the number, or the days since 1970.
	position float64
	// whole holds an integer, or the seconds since 1970, without rounding.
	whole, nanoseconds int64
	isFloat            bool
}

func quantityOf(value any) (quantity, bool) {
	if tagged, ok := value.(graph.Tagged); ok {
		t, ok := tagged.Time()
		q := quantity{kind: tagged.Kind, whole: t.Unix(), nanoseconds: int64(t.Nanosecond())}
		q.position = days(q.whole, q.nanoseconds)
		return q, ok && (q.kind == graph.Date || q.kind == graph.DateTime || q.kind == graph.LocalDateTime)
	}
	position, ok := Number(value)
	whole, isInteger := value.(int64)
	return quantity{position: position, whole: whole, isFloat: !isInteger}, ok
}

func days(seconds, nanoseconds int64) float64 {
	return (float64(seconds) + float64(nanoseconds)/1e9) / SecondsPerDay
}

// difference is |a - b|: of two numbers, or in days of two dates or datetimes of one
// kind. Integers are subtracted exactly, unless that could overflow.
func difference(a, b quantity) (Length, bool) {
	switch {
	case a.kind != b.kind:
		return Length{}, false
	case a.kind != "":
		return Length{Value: math.Abs(days(a.whole-b.whole, a.nanoseconds-b.nanoseconds))}, true
	case !a.isFloat && !b.isFloat && (a.whole < 0) == (b.whole < 0):
		return Length{Value: math.Abs(float64(a.whole - b.whole))}, true
	default:
		return Length{math.Abs(a.position - b.position), Rounding*math.Abs(a.position) + Rounding*math.Abs(b.position)}, true
	}
}

// bandFilter sorts the values, so that those near a probe lie side by side and are
// found in O(log n).
func bandFilter(values []quantity, threshold float64) func([]int32, quantity) []int32 {
	compare := func(value int32, kind graph.Kind, position float64) int {
		return cmp.Or(cmp.Compare(values[value].kind, kind), cmp.Compare(values[value].position, position))
	}
	order := make([]int32, len(values))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return compare(a, values[b].kind, values[b].position) })
	return func(list []int32, probe quantity) []int32 {
		// The band is widened by a generous multiple of what rounding can do to a position.
		reach := threshold*(1+filterMargin) + 16*Rounding*(1+math.Abs(probe.position))
		low := sort.Search(len(order), func(i int) bool { return compare(order[i], probe.kind, probe.position-reach) >= 0 })
		high := sort.Search(len(order), func(i int) bool { return compare(order[i], probe.kind, probe.position+reach) > 0 })
		return append(list, order[low:high]...)
	}
}
