package format

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"collider/internal/graph"
	"collider/internal/testkit/measure"
)

// benchColumns are the kinds of column, each with its type and a cell.
var benchColumns = []struct {
	kind string
	cell func(*rand.Rand) string
}{
	{"long", func(r *rand.Rand) string { return fmt.Sprint(r.IntN(100_000)) }},
	{"double", func(r *rand.Rand) string { return fmt.Sprintf("%.2f", r.Float64()*1000) }},
	{"string", func(r *rand.Rand) string { return fmt.Sprint("word ", r.IntN(1000)) }},
	{"string", func(r *rand.Rand) string { return time.Unix(r.Int64N(2e9), 0).UTC().Format(time.DateOnly) }},
	{"double", func(r *rand.Rand) string {
		if r.IntN(20) == 0 {
			return ""
		}
		return fmt.Sprint(r.NormFloat64())
	}},
}

// benchTable writes the same rows, of an id and 19 more columns, under a plain header or a typed one.
func benchTable(b *testing.B, rows int, typed bool) File {
	file, err := os.Create(filepath.Join(b.TempDir(), "table.csv"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 0))
	cells := make([]string, 20)
	for row := -1; row < rows; row++ {
		for i := range cells {
			switch column := benchColumns[i%len(benchColumns)]; {
			case row >= 0:
				cells[i] = column.cell(random)
			case typed:
				cells[i] = fmt.Sprintf("c%d:%s", i, column.kind)
			default:
				cells[i] = fmt.Sprint("c", i)
			}
		}
		if cells[0] = fmt.Sprint("r", row); row < 0 {
			cells[0] = map[bool]string{true: "id:ID", false: "id"}[typed]
		}
		fmt.Fprintln(out, strings.Join(cells, ","))
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return FileAt(file.Name(), "")
}

// floatCounter keeps nothing, so that only the reading is measured.
type floatCounter struct{ floats int }

func (c *floatCounter) AddEdge(graph.Edge) error { return nil }

func (c *floatCounter) AddNode(node graph.Node) error {
	if _, isFloat := node.Properties["c1"].(float64); isFloat {
		c.floats++
	}
	return nil
}

func BenchmarkGuessedTypes(b *testing.B) {
	const rows = 1_000_000
	run := func(file File, rows int) (seconds, peak float64) {
		debug.FreeOSMemory()
		peak = measure.PeakMiB(func() {
			seconds = measure.Time(func() {
				var counter floatCounter
				if _, err := Read(b.Context(), []File{file}, Options{}, defaults, &counter); err != nil || counter.floats != rows {
					b.Fatalf("%d floats, error %v", counter.floats, err)
				}
			}).Seconds()
		})
		return seconds, peak
	}
	tenthFile, plainFile, typedFile := benchTable(b, rows/10, false), benchTable(b, rows, false), benchTable(b, rows, true)
	for b.Loop() {
		// The files take turns, since the machine's speed drifts.
		var toTyped, toTenth, toTenthsMemory []float64
		for range 5 {
			tenth, tenthPeak := run(tenthFile, rows/10)
			guessed, peak := run(plainFile, rows)
			typed, _ := run(typedFile, rows)
			b.Logf("guessed %.2f s and %.0f MiB; typed %.2f s; a tenth %.2f s and %.0f MiB", guessed, peak, typed, tenth, tenthPeak)
			toTyped, toTenth = append(toTyped, guessed/typed), append(toTenth, guessed/tenth)
			toTenthsMemory = append(toTenthsMemory, peak/tenthPeak)
		}
		measure.AtMost(b, 1.5, measure.Median(toTyped), "x-typed-header")
		measure.AtMost(b, 12, measure.Median(toTenth), "x-time-of-a-tenth")
		measure.AtMost(b, 10, measure.Median(toTenthsMemory), "x-memory-of-a-tenth")
	}
}
