package distance

import "slices"

// Winkler's constants: a common prefix of up to four characters raises a Jaro
// similarity that is above 0.7.
const (
	winklerPrefix = 4
	winklerScale  = 0.1
	winklerFloor  = 0.7
)

// jaroWinkler is 1 - the Jaro-Winkler similarity, in O(len(a)·len(b)) (Winkler, 1990).
func jaroWinkler(a, b []rune) (Length, bool) {
	if slices.Equal(a, b) {
		return Length{}, true
	}
	similarity := jaro(a, b)
	if similarity > winklerFloor+ratioError {
		prefix := 0
		for prefix < min(len(a), len(b), winklerPrefix) && a[prefix] == b[prefix] {
			prefix++
		}
		similarity += float64(prefix) * winklerScale * (1 - similarity)
	}
	return Length{1 - similarity, ratioError}, true
}

// jaro is the Jaro similarity. Two equal characters match if they lie within a window
// of each other, and matches that come in another order count as transpositions.
func jaro(a, b []rune) float64 {
	window := max(0, max(len(a), len(b))/2-1)
	taken := append(make([]bool, 0, shortText), make([]bool, len(b))...)
	matched := make([]rune, 0, shortText)
	for i, x := range a {
		for j := max(0, i-window); j < min(len(b), i+window+1); j++ {
			if !taken[j] && b[j] == x {
				taken[j] = true
				matched = append(matched, x)
				break
			}
		}
	}
	if len(matched) == 0 {
		return 0
	}
	misplaced, next := 0, 0
	for j, y := range b {
		if taken[j] {
			if matched[next] != y {
				misplaced++
			}
			next++
		}
	}
	m, transpositions := float64(len(matched)), misplaced/2
	return (m/float64(len(a)) + m/float64(len(b)) + (m-float64(transpositions))/m) / 3
}
