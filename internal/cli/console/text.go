package console

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Printable returns text as it is, or quoted where it holds a control character
// that a terminal would act on.
func Printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// PrintableLines is Printable for a text of several lines.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// Set spells node ids as {a, b}.
func Set(ids []string) string {
	printable := make([]string, len(ids))
	for i, id := range ids {
		printable[i] = Printable(id)
	}
	return "{" + strings.Join(printable, ", ") + "}"
}

// Count spells "1 node" or "1,041 nodes".
func Count[N int | int64](n N, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(int(n), noun, "")
}
