package mining

import (
	"math"
	"math/bits"

	"collider/internal/graph"
)

// rowSet is a set of rows of some evidence, as the words of a bitmap that are
// not zero. Most premises leave few rows, so that testing a conclusion reads few words.
type rowSet []block

// block is the word of a bitmap at some position.
type block struct {
	at   int
	rows uint64
}

func allRows(rows int) rowSet {
	all := make(rowSet, 0, rows/64+1)
	for at := 0; rows > 0; at, rows = at+1, rows-64 {
		all = append(all, block{at, math.MaxUint64 >> max(64-rows, 0)})
	}
	return all
}

// The two sides of a set, as masks to XOR its words with: the set, and its complement.
const (
	inside  uint64 = 0
	outside uint64 = math.MaxUint64
)

// appendFiltered appends the rows that are on one side of a set. The destination may be s[:0].
func (s rowSet) appendFiltered(into rowSet, side uint64, set graph.Set) rowSet {
	for _, b := range s {
		b.rows &= set[b.at] ^ side
		if b.rows != 0 {
			into = append(into, b)
		}
	}
	return into
}

// each visits the rows in rising order.
func (s rowSet) each(visit func(row int) bool) {
	for _, b := range s {
		for ; b.rows != 0; b.rows &= b.rows - 1 {
			if !visit(b.at<<6 + bits.TrailingZeros64(b.rows)) {
				return
			}
		}
	}
}

// meeting returns those of the rows that meet all the literals, in the memory of into.
func (e *evidence) meeting(into, rows rowSet, literals []int32) rowSet {
	if len(literals) == 0 {
		return append(into[:0], rows...)
	}
	for _, l := range literals {
		into = rows.appendFiltered(into[:0], inside, e.meets[l])
		rows = into
	}
	return into
}

// total counts the matches of some rows. It may stop once past limit.
func (e *evidence) total(rows rowSet, limit int64) (matches int64) {
	for row := range rows.each {
		matches += e.weights[row]
		if matches > limit {
			break
		}
	}
	return matches
}

// count is total for the rows on one side of a set.
func (e *evidence) count(rows rowSet, side uint64, set graph.Set, limit int64) (matches int64) {
	for _, b := range rows {
		for word := b.rows & (set[b.at] ^ side); word != 0; word &= word - 1 {
			matches += e.weights[b.at<<6+bits.TrailingZeros64(word)]
			if matches > limit {
				return matches
			}
		}
	}
	return matches
}

// confidence is the share of the rows' matches that support a literal, among those that support or break it.
func (e *evidence) confidence(rows rowSet, literal int32) float64 {
	return confidence(e.count(rows, inside, e.supports[literal], math.MaxInt64), e.count(rows, outside, e.meets[literal], math.MaxInt64))
}
