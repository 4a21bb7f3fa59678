package distance

import (
	"maps"
	"math"
	"slices"
)

// shortText is the capacity of the buffers of one comparison, which then stay on the
// stack. It is a guess at a length that covers most names and titles.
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
	// One row of the table is enough: row[j] is the distance from a[:i] to b[:j].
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

// segmentKey identifies a segment by the length of its text, its number in that text
// and a hash of its content. A collision costs one comparison and loses no pair.
type segmentKey struct {
	length, number int32
	hash           uint64
}

func keyOf(length, number int, segment []rune) segmentKey {
	const fnvPrime = 1099511628211
	hash := uint64(0)
	for _, r := range segment {
		hash = (hash ^ uint64(r)) * fnvPrime
	}
	return segmentKey{int32(length), int32(number), hash}
}

// segmentBounds returns where one of the edits+1 segments of a text lies. A text that
// is too short to cut has one empty segment, which every probe contains.
func segmentBounds(length, edits, number int) (start, end int) {
	if length <= edits {
		return 0, 0
	}
	return number * length / (edits + 1), (number + 1) * length / (edits + 1)
}

// segmentFilter cuts each text into k+1 segments, for a threshold of k edits. The edits
// must leave one segment whole and near its place, so a probe looks up O(k³) of its
// substrings (Li, Deng, Wang and Feng, "Pass-Join: a partition-based method for
// similarity joins", 2011).
func segmentFilter(texts [][]rune, threshold float64) func([]int32, []rune) []int32 {
	edits := int(min(threshold*(1+filterMargin), math.MaxInt32))
	textsWith := map[segmentKey][]int32{}
	segmentCounts := map[int]int{} // by the length of a text
	for value, text := range texts {
		segmentCounts[len(text)] = 1
		if len(text) > edits {
			segmentCounts[len(text)] = edits + 1
		}
		for number := range segmentCounts[len(text)] {
			start, end := segmentBounds(len(text), edits, number)
			key := keyOf(len(text), number, text[start:end])
			textsWith[key] = append(textsWith[key], int32(value))
		}
	}
	lengths := slices.Sorted(maps.Keys(segmentCounts))
	seen := newMarks(len(texts))
	return func(list []int32, probe []rune) []int32 {
		seen.clear()
		low, _ := slices.BinarySearch(lengths, len(probe)-edits)
		high, _ := slices.BinarySearch(lengths, len(probe)+edits+1)
		for _, length := range lengths[low:high] {
			for number := range segmentCounts[length] {
				start, end := segmentBounds(length, edits, number)
				// Some whole segment has at most `number` edits before it and the rest after
				// it, which bounds its shift from the start and from the end of the text.
				growth, editsAfter := len(probe)-length, edits-number
				last := min(start+number, start+growth+editsAfter, len(probe)-(end-start))
				for at := max(0, start-number, start+growth-editsAfter); at <= last; at++ {
					list = seen.appendNew(list, textsWith[keyOf(length, number, probe[at:at+end-start])]...)
				}
			}
		}
		return list
	}
}
