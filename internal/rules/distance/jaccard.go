package distance

import (
	"cmp"
	"html"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// characterReference matches HTML's numeric references, such as &#252; for ü. Text from
// the web often has them, and they would split a word unless they were decoded.
var characterReference = regexp.MustCompile(`&#(\d+|[xX][[:xdigit:]]+);`)

// words returns the sorted set of the lower-cased runs of letters and digits. A
// combining mark is part of its letter.
func words(value any) ([]string, bool) {
	text, ok := value.(string)
	if strings.Contains(text, "&#") {
		text = characterReference.ReplaceAllStringFunc(text, html.UnescapeString)
	}
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) }
	set := strings.FieldsFunc(strings.ToLower(text), isSeparator)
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

// posting is a word's place in the prefix of a set.
type posting struct {
	value int32
	// size is that of the set, and rest counts its words from this one on.
	size, rest int32
}

// prefixFilter orders all words from rare to common. Two sets that share k words must
// share one among the first size-k+1 of each, so only those prefixes are indexed. The
// number of words after the shared one bounds the overlap, which also rules out sets
// of very different size. These are the prefix and positional filters of Xiao, Wang,
// Lin and Yu, "Efficient similarity joins for near duplicate detection", 2008.
func prefixFilter(sets [][]string, threshold float64) func([]int32, []string) []int32 {
	similarity := 1 - threshold - filterMargin
	prefixLength := func(size int) int { return min(size, size-int(math.Ceil(similarity*float64(size)))+1) }
	ranks := rankWords(sets)
	postings := make([][]posting, len(ranks)+1)
	var ranked []int32
	for value, set := range sets {
		ranked = ranks.sort(ranked, set)
		for i, word := range ranked[:prefixLength(len(set))] {
			postings[word] = append(postings[word], posting{int32(value), int32(len(set)), int32(len(set) - i)})
		}
	}
	seen := newMarks(len(sets))
	// Two sets are similar enough when they share this part of the sum of their sizes.
	minOverlapRatio := similarity / (1 + similarity)
	return func(list []int32, probe []string) []int32 {
		seen.clear()
		ranked = ranks.sort(ranked, probe)
		size := int32(len(probe))
		for i, word := range ranked[:prefixLength(len(probe))] {
			for _, p := range postings[word] {
				if float64(min(p.rest, size-int32(i))) >= minOverlapRatio*float64(p.size+size) {
					list = seen.appendNew(list, p.value)
				}
			}
		}
		return list
	}
}

// wordRanks numbers words from 1, the rarest. An unknown word has rank 0.
type wordRanks map[string]int32

func rankWords(sets [][]string) wordRanks {
	type wordCount struct {
		word  string
		count int
	}
	var counts []wordCount
	positions := map[string]int32{}
	for _, set := range sets {
		for _, word := range set {
			i, known := positions[word]
			if !known {
				i = int32(len(counts))
				positions[word] = i
				counts = append(counts, wordCount{word: word})
			}
			counts[i].count++
		}
	}
	slices.SortFunc(counts, func(a, b wordCount) int { return cmp.Compare(a.count, b.count) })
	ranks := wordRanks(positions) // It has all the keys already.
	for i, c := range counts {
		ranks[c.word] = int32(i + 1)
	}
	return ranks
}

// sort returns the ranks of a set's words in rising order, in the memory of buffer.
func (r wordRanks) sort(buffer []int32, set []string) []int32 {
	buffer = buffer[:0]
	for _, word := range set {
		buffer = append(buffer, r[word])
	}
	slices.Sort(buffer)
	return buffer
}
