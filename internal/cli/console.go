package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"collider/api"
	"collider/internal/report"
)

// console is a command's streams. Results go to out; progress, warnings and
// errors go to err.
type console struct {
	in       io.Reader
	out, err io.Writer
}

func (c *console) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(c.out, format, args...)
}

func (c *console) notef(format string, args ...any) {
	_, _ = fmt.Fprintf(c.err, format, args...)
}

// report prints the warnings and timings of a reply, the longest phase first.
// They go to err, which keeps out fit for a pipe.
func (c *console) report(r api.Report) {
	for _, warning := range r.Warnings {
		c.notef("Warning: %s\n", report.Printable(warning))
	}
	phases := slices.SortedFunc(maps.Keys(r.TimingsMS), func(a, b string) int {
		return cmp.Compare(r.TimingsMS[b], r.TimingsMS[a])
	})
	var parts []string
	for _, phase := range phases {
		if phase != "total" {
			parts = append(parts, fmt.Sprintf("%s %.1f", phase, r.TimingsMS[phase]))
		}
	}
	c.notef("Timings: %.1f ms (%s)\n", r.TimingsMS["total"], strings.Join(parts, ", "))
}

// printableLines is report.Printable for a text of several lines.
func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = report.Printable(line)
	}
	return strings.Join(lines, "\n")
}

// set spells node ids as {a, b}.
func set(ids []string) string {
	printable := make([]string, len(ids))
	for i, id := range ids {
		printable[i] = report.Printable(id)
	}
	return "{" + strings.Join(printable, ", ") + "}"
}

// count spells "1 node" or "1,041 nodes".
func count[N int | int64](n N, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(int(n), noun, "")
}
