package mining

import (
	"math"
	"math/bits"

	"collider/internal/graph"
)

// selection is a set of rows of some evidence, as the words of a bitmap that are
// not zero. Most premises leave few rows, and each conclusion then looks at only those.
type selection []block

type block struct {
	at   int
	rows uint64
}

func selectAll(rows int) selection {
	all := make(selection, 0, rows/64+1)
	for at := 0; rows > 0; at, rows = at+1, rows-64 {
		all = append(all, block{at, math.MaxUint64 >> max(64-rows, 0)})
	}
	return all
}

// The two ways to read a set: as it is, and as its complement.
const (
	inside  uint64 = 0
	outside uint64 = math.MaxUint64
)

// appendOn appends the rows that are on one side of a set. The room may be s[:0].
func (s selection) appendOn(room selection, side uint64, set graph.Set) selection {
	for _, b := range s {
		if b.rows &= set[b.at] ^ side; b.rows != 0 {
			room = append(room, b)
		}
	}
	return room
}

// each visits the rows in rising order.
func (s selection) each(visit func(row int) bool) {
	for _, b := range s {
		for ; b.rows != 0; b.rows &= b.rows - 1 {
			if !visit(b.at<<6 + bits.TrailingZeros64(b.rows)) {
				return
			}
		}
	}
}

// meeting returns those of the rows that meet all the literals, in the memory of room.
func (e *evidence) meeting(room, rows selection, literals []int32) selection {
	if len(literals) == 0 {
		return append(room[:0], rows...)
	}
	for _, l := range literals {
		room = rows.appendOn(room[:0], inside, e.meets[l])
		rows = room
	}
	return room
}

// total counts the matches of some rows. It may stop once past limit.
func (e *evidence) total(rows selection, limit int64) (matches int64) {
	for row := range rows.each {
		if matches += e.weights[row]; matches > limit {
			break
		}
	}
	return matches
}

// count is total for the rows on one side of a set.
func (e *evidence) count(rows selection, side uint64, set graph.Set, limit int64) (matches int64) {
	for _, b := range rows {
		for word := b.rows & (set[b.at] ^ side); word != 0; word &= word - 1 {
			if matches += e.weights[b.at<<6+bits.TrailingZeros64(word)]; matches > limit {
				return matches
			}
		}
	}
	return matches
}

// confidence is the share of the rows' matches that support a literal, among those that support or break it.
func (e *evidence) confidence(rows selection, literal int32) float64 {
	return confidence(e.count(rows, inside, e.supports[literal], math.MaxInt64), e.count(rows, outside, e.meets[literal], math.MaxInt64))
}
