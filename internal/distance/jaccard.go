package distance

import (
	"slices"
	"strings"
	"unicode"
)

// words returns the sorted set of the lower-cased runs of letters and digits.
func words(value any) ([]string, bool) {
	text, ok := value.(string)
	set := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	slices.Sort(set)
	return slices.Compact(set), ok
}

// jaccard is 1 - |a ∩ b| / |a ∪ b|, in O(|a| + |b|). A text with no words is at
// distance 1 from every text, itself included.
func jaccard(a, b []string) (Length, bool) {
	shared := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch order := strings.Compare(a[i], b[j]); {
		case order < 0:
			i++
		case order > 0:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return Length{1 - float64(shared)/float64(max(1, len(a)+len(b)-shared)), ratioError}, true
}
