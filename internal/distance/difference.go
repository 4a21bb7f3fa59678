package distance

import (
	"math"

	"collider/internal/graph"
)

// Difference names the one distance that Cypher can compute too.
const Difference = "difference"

// SecondsPerDay turns the gap between two moments into days.
const SecondsPerDay = 24 * 60 * 60

// quantity is a number, or a moment of one kind.
type quantity struct {
	// kind is empty for a number.
	kind graph.Kind
	// position is the number, or the days since 1970.
	position float64
	// whole holds an integer, or a moment's seconds, without rounding.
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

// difference is |a - b|: of two numbers, or in days of two moments of one kind.
// Integers are subtracted exactly, unless that could overflow.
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
