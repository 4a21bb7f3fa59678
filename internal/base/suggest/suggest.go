// Package suggest finds the name that a user probably meant. Start at Nearest.
package suggest

import (
	"fmt"
	"iter"
	"strings"
)

// comparedRunes bounds the cost of one comparison, whatever the names' length.
const comparedRunes = 64

// Nearest returns the candidate that is fewest edits from name, ignoring letter
// case and counting a swap of neighbours as one edit. Ties go to the smaller
// string. It returns "" when every candidate would need a complete rewrite.
func Nearest(name string, candidates iter.Seq[string]) string {
	wanted := fold(name)
	best, bestEdits := "", comparedRunes
	for candidate := range candidates {
		other := fold(candidate)
		if len(other)-len(wanted) > bestEdits || len(wanted)-len(other) > bestEdits {
			continue
		}
		edits := editDistance(wanted, other)
		if edits >= max(len(wanted), len(other)) {
			continue
		}
		if edits < bestEdits || (edits == bestEdits && candidate < best) {
			best, bestEdits = candidate, edits
		}
	}
	return best
}

// Hint returns the phrase that offers a result of Nearest at the end of a message.
func Hint(nearest string) string {
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// fold returns the part of a name that is compared, in lower case.
func fold(s string) []rune {
	runes := []rune(strings.ToLower(s))
	return runes[:min(len(runes), comparedRunes)]
}

// editDistance returns the optimal string alignment distance: the fewest insertions,
// deletions, substitutions and swaps of neighbours, with no part edited twice. It
// takes O(len(a)·len(b)) time, and keeps only the last three rows of the table.
func editDistance(a, b []rune) int {
	var rows [3][comparedRunes + 1]int
	for j := range len(b) + 1 {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		row, above, twoAbove := &rows[i%3], &rows[(i+2)%3], &rows[(i+1)%3]
		row[0] = i
		for j := 1; j <= len(b); j++ {
			substitution := above[j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			row[j] = min(substitution, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
		}
	}
	return rows[len(a)%3][len(b)]
}
