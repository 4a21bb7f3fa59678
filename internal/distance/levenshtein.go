package distance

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
