package tables

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
)

const (
	// separators are in the order of preference. The comma is last because it is the
	// likeliest to occur inside a cell of a file that has another separator.
	separators = "\t|;,"
	// space separates the cells of what R and NumPy print.
	space = ' '
	// sampleSize is how many rows decide the layout. It is a guess.
	sampleSize = 60
)

// Row is one row of a table.
type Row struct {
	Cells []string
	// Quoted says of each cell whether it stood in quotes.
	Quoted []bool
	Line   int
}

// filled counts the cells that are not empty.
func filled(cells []string) (count int) {
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// Table is the layout of a file: its separator, header and columns.
type Table struct {
	*codec.Loader
	// Header is the first row below any title, though it may prove to be data.
	Header Row
	// KnownHeader is true when the cells of Header show that it is one.
	KnownHeader bool
	// Sample holds the first rows below the header.
	Sample []Row
	// EscapesFormulas makes EachEdge undo the escaping of formulas by Cell.
	EscapesFormulas bool

	file      *codec.Input
	separator byte
	// skippedLines are those up to Excel's sep= line.
	skippedLines int
	title        []Row
	// headerIsData is true when Header has proved to be the first row of data.
	headerIsData bool
	// parts are the files that go on with the table's rows.
	parts   []*Table
	columns columns

	// The rest is of a table of edges. endNames are the names that a plain header gives the ends.
	endNames [2]string
	// jointEnds is true if one cell has both, as in Cytoscape's table.
	jointEnds bool
	// drawnIn is the column that has nothing but marks, or -1. Those of markNames may have
	// one, and those of shapeNames have its two ends.
	drawnIn    int
	markNames  []string
	shapeNames [2]string
}

// separatorLine matches Excel's first line, sep=; or the like.
var separatorLine = regexp.MustCompile(`(?i)^(\s*)"?sep=([^\n])"?[\t|;,]* *\n`)

// Find works out the separator and the header row from the start of the current file. It
// tries each separator and keeps the one with the best score. A row for which isHeader
// holds is a known header. The error is returned, not recorded, since detection may go on
// to find that the file is no table.
func Find(l *codec.Loader, isHeader func(cells []string) bool) (*Table, error) {
	head, whole := l.Head()
	if end := strings.LastIndexByte(head, '\n'); !whole && end > 0 {
		// The last line may be cut short.
		head = head[:end+1]
	}
	candidates, skippedLines := separators+string(space), 0
	if l.File.Sheet != nil {
		candidates = ","
	} else if match := separatorLine.FindStringSubmatch(head); match != nil && len(match[2]) == 1 {
		candidates = match[2]
		skippedLines = strings.Count(match[0], "\n")
	}
	var best *Table
	var err error
	for _, separator := range []byte(candidates) {
		t := &Table{Loader: l, file: l.File, separator: separator, skippedLines: skippedLines}
		rows, readErr := t.readSample(head)
		isLastResort := separator == space && len(candidates) > 1
		if !isLastResort {
			err = readErr
		}
		if len(rows) > 0 {
			t.splitRows(rows, isHeader)
			if isLastResort && t.isSpaced(best) || !isLastResort && (best == nil || slices.Compare(t.score(), best.score()) > 0) {
				best = t
			}
		} else if fault.CodeOf(err) == fault.LimitExceeded {
			return nil, err
		}
	}
	if best == nil {
		return nil, cmp.Or[error](err, l.ErrorAt(1, "the file has no rows"))
	}
	if len(best.Header.Cells) == 1 && skippedLines == 0 {
		// One column shows no separator, so take the usual one.
		best.separator = ','
	}
	l.SetLine(best.Header.Line)
	return best, nil
}

// isSpaced reports whether spaces part the cells. Since text has them too, the other
// layout, which may be nil, must be a poor one, and the cells must show a sign of a table.
func (t *Table) isSpaced(other *Table) bool {
	otherIsGood := other != nil && other.IsRegular() && (len(other.title) == 0 || other.KnownHeader || !t.KnownHeader)
	if otherIsGood || len(t.Header.Cells) < 2 || len(t.Sample) == 0 {
		return false
	}
	holdsNumbers := !slices.ContainsFunc(t.Sample[0].Cells[1:], func(cell string) bool {
		return !guess.IsNumber(cell) && !slices.Contains([]string{".", "TRUE", "FALSE"}, cell)
	})
	if holdsNumbers && len(t.Sample[0].Cells) > 2 {
		return true
	}
	width := len(t.Sample[0].Cells)
	isEdgeList := t.isLone() && len(t.Header.Cells) == width && (width == 2 || width == 3 && t.sampleIs(2, guess.IsNumber))
	return t.IsRegular() && (t.KnownHeader || t.quotesHeader() || isEdgeList || t.markColumn() >= 0)
}

// IsRegular reports whether the table has several columns, and each sampled row fits them.
func (t *Table) IsRegular() bool { return len(t.Header.Cells) > 1 && t.FittingRows() == len(t.Sample) }

func (t *Table) quotesHeader() bool { return !slices.Contains(t.Header.Quoted, false) }

// readSample returns the first rows of the text, up to any error. The caller may ignore
// that error, since the pass over all the rows meets it again.
func (t *Table) readSample(head string) (rows []Row, err error) {
	reader := &rowReader{Loader: t.Loader, text: bufio.NewReader(strings.NewReader(head)), separator: t.separator}
	err = reader.skipLines(t.skippedLines)
	for err == nil && len(rows) < sampleSize {
		var row Row
		if row, err = reader.next(); err == nil {
			rows = append(rows, Row{slices.Clone(row.Cells), slices.Clone(row.Quoted), row.Line})
		}
	}
	return rows, ignoreEOF(err)
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// score ranks the layouts of a file under different separators, lexicographically: by
// having several columns, a known header, more rows that fit, and more columns.
func (t *Table) score() []int {
	width, known := len(t.Header.Cells), 0
	if t.KnownHeader {
		known = 1
	}
	return []int{min(width, 2), known, t.FittingRows(), width}
}

// FittingRows counts the sampled rows that are as wide as the header, or wider by a row
// name.
func (t *Table) FittingRows() (count int) {
	width := len(t.Header.Cells)
	for _, r := range t.Sample {
		if len(r.Cells) == width || len(r.Cells) == width+1 && len(r.Cells) == len(t.Sample[0].Cells) {
			count++
		}
	}
	return count
}

// Names returns the cells of the header, without the empty ones at its end.
func (t *Table) Names() []string { return trimmed(t.Header.Cells) }

func trimmed(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// ReadHeaderAsData says that the first row is no header.
func (t *Table) ReadHeaderAsData() { t.headerIsData = true }

// FindSingle is Find for a file that comes by itself, and so may hold nodes or edges.
func FindSingle(l *codec.Loader) (*Table, error) {
	mayHaveHeader := l.Options.Header == nil || *l.Options.Header
	return Find(l, func(cells []string) bool { return mayHaveHeader && isKnownHeader(cells) })
}
