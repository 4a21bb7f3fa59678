package distance

import (
	"maps"
	"math"
	"slices"
)

// shortText is the length up to which a text needs no memory from the heap.
const shortText = 128

func codePoints(value any) ([]rune, bool) {
	text, ok := value.(string)
	return []rune(text), ok
}

// levenshtein counts the fewest insertions, deletions and substitutions of code
// points that turn a into b, in O(len(a)·len(b)) (Wagner and Fischer, 1974).
func levenshtein(a, b []rune) (Length, bool) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	row := make([]int, 0, shortText)
	for j := range len(b) + 1 {
		row = append(row, j)
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return Length{Value: float64(row[len(b)])}, true
}

// segment identifies one piece of the texts of one length. Texts whose pieces
// differ may share a hash, which costs a comparison and loses nothing.
type segment struct {
	length, number int32
	hash           uint64
}

func segmentOf(length, number int, piece []rune) segment {
	const prime = 1099511628211
	hash := uint64(0)
	for _, r := range piece {
		hash = (hash ^ uint64(r)) * prime
	}
	return segment{int32(length), int32(number), hash}
}

// cut returns the bounds of one of the edits+1 pieces of a text. A text that is
// too short to cut is one empty piece, which every probe has.
func cut(length, edits, number int) (start, end int) {
	if length <= edits {
		return 0, 0
	}
	return number * length / (edits + 1), (number + 1) * length / (edits + 1)
}

// segmentFilter cuts each text into k+1 pieces. Then k edits leave one piece
// whole, and not far from where it was (Li, Deng, Wang and Feng, "Pass-Join: a
// partition-based method for similarity joins", 2011).
func segmentFilter(texts [][]rune, threshold float64) func([]int32, []rune) []int32 {
	edits := int(min(threshold*(1+filterMargin), math.MaxInt32))
	holders, pieces := map[segment][]int32{}, map[int]int{}
	for value, text := range texts {
		if pieces[len(text)] = 1; len(text) > edits {
			pieces[len(text)] = edits + 1
		}
		for number := range pieces[len(text)] {
			start, end := cut(len(text), edits, number)
			key := segmentOf(len(text), number, text[start:end])
			holders[key] = append(holders[key], int32(value))
		}
	}
	lengths, met := slices.Sorted(maps.Keys(pieces)), newMarks(len(texts))
	return func(list []int32, probe []rune) []int32 {
		met.clear()
		low, _ := slices.BinarySearch(lengths, len(probe)-edits)
		high, _ := slices.BinarySearch(lengths, len(probe)+edits+1)
		for _, length := range lengths[low:high] {
			for number := range pieces[length] {
				start, end := cut(length, edits, number)
				// Some whole piece has at most `number` edits before it, and the others after.
				growth, after := len(probe)-length, edits-number
				last := min(start+number, start+growth+after, len(probe)-(end-start))
				for at := max(0, start-number, start+growth-after); at <= last; at++ {
					list = met.appendNew(list, holders[segmentOf(length, number, probe[at:at+end-start])])
				}
			}
		}
		return list
	}
}

func (m *marks) appendNew(list, values []int32) []int32 {
	for _, value := range values {
		if m.first(value) {
			list = append(list, value)
		}
	}
	return list
}
