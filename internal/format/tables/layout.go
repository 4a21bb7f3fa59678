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
)

const (
	// separators are in the order of preference. The comma is last because it is the
	// likeliest to occur inside a cell of a file that has another separator.
	separators = "\t|;,"
	// sampleSize is how many rows decide the layout. It is a guess.
	sampleSize = 40
	// headerSearchRows is how many rows may hold the title and the header. It is a guess.
	headerSearchRows = 8
)

// Row is a row of the sample by which a table is recognized.
type Row struct {
	Cells []string
	Line  int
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

// Table is the layout of the loader's current file: its separator, header and columns.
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

	separator byte
	title     []Row
	columns   columns
	// headerIsData is true when Header has proved to be the first row of data.
	headerIsData bool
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
	candidates, skippedLines := separators, 0
	if match := separatorLine.FindStringSubmatch(head); match != nil && len(match[2]) == 1 {
		candidates = match[2]
		skippedLines = strings.Count(match[0], "\n")
	}
	var best *Table
	var err error
	for _, separator := range []byte(candidates) {
		t := &Table{Loader: l, separator: separator}
		var rows []Row
		rows, err = t.readSample(head, skippedLines)
		if len(rows) > 0 {
			t.splitRows(rows, isHeader)
			if best == nil || slices.Compare(t.score(), best.score()) > 0 {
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

// readSample returns the first rows of the text, up to any error. The caller may ignore
// that error, since the pass over all the rows meets it again.
func (t *Table) readSample(head string, skippedLines int) (rows []Row, err error) {
	reader := &rowReader{Loader: t.Loader, text: bufio.NewReader(strings.NewReader(head)), separator: t.separator}
	err = reader.skipLines(skippedLines)
	for err == nil && len(rows) < sampleSize {
		var cells []string
		cells, err = reader.next()
		if err == nil {
			rows = append(rows, Row{slices.Clone(cells), reader.start})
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

// splitRows divides the rows into title, header and sample. Without a known header, the
// title is the rows of one cell above a table that has more.
func (t *Table) splitRows(rows []Row, isHeader func([]string) bool) {
	top := rows[:min(len(rows), headerSearchRows)]
	at := slices.IndexFunc(top, func(r Row) bool { return isHeader(r.Cells) })
	t.KnownHeader = at >= 0 && !titleIsData(rows[:at], rows[at+1:])
	if !t.KnownHeader {
		isWide := func(r Row) bool { return filled(r.Cells) > 1 || r.Cells[0] == "" }
		at = max(slices.IndexFunc(top, isWide), 0)
		// If half of the rows below have one cell too, the rows above are no title.
		narrow := slices.DeleteFunc(slices.Clone(rows[at:]), func(r Row) bool { return len(r.Cells) > 1 })
		if 2*len(narrow) >= len(rows[at:]) {
			at = 0
		}
	}
	t.title, t.Header, t.Sample = rows[:at], rows[at], rows[at+1:]
}

// titleIsData reports whether a row above the supposed header is an edge: it is as wide as
// a row below and has one of its ends. The supposed header is then an edge too, between
// nodes with names such as start and end.
func titleIsData(title, data []Row) bool {
	return slices.ContainsFunc(title, func(above Row) bool {
		return filled(above.Cells) > 1 && slices.ContainsFunc(data, func(below Row) bool {
			return len(below.Cells) == filled(above.Cells) &&
				(slices.Contains(above.Cells, below.Cells[0]) || slices.Contains(above.Cells, below.Cells[1]))
		})
	})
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

// Each visits the rows of data, in the loader's Pass or Preview. A row must have the given
// width, apart from empty cells at its end. The slice of cells is reused.
func (t *Table) Each(pass func(func(*codec.Stream)), width int, visit func(cells []string)) {
	const wrongWidth = "the table has %d columns, but this row has %d; "
	if len(t.title) > 0 {
		t.Warn("%s above line %d was taken as a title and skipped", codec.Quote(t.title[0].Cells[0]), t.Header.Line)
	}
	pass(func(text *codec.Stream) {
		reader := &rowReader{Loader: t.Loader, text: text.Reader, separator: t.separator}
		t.Line = func() int { return reader.start }
		t.Check(ignoreEOF(reader.skipLines(t.Header.Line - 1)))
		for t.Err == nil {
			text.StartRecord()
			cells, err := reader.next()
			switch {
			case err != nil:
				t.Check(ignoreEOF(err))
				return
			case reader.start == t.Header.Line && !t.headerIsData:
				// The header is not visited.
			case len(cells) < width:
				t.Fail(wrongWidth+"give every row a cell for each column, even an empty one", width, len(cells))
			case filled(cells[width:]) > 0:
				t.Fail(wrongWidth+"put a cell that holds %s in double quotes", width, len(cells), codec.Quote(string(t.separator)))
			default:
				visit(cells[:width])
			}
		}
	})
}

// Names returns the cells of the header, without the empty ones at its end.
func (t *Table) Names() []string {
	cells := t.Header.Cells
	for cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// FindSingle is Find for a file that comes by itself, and so may hold nodes or edges.
func FindSingle(l *codec.Loader) (*Table, error) {
	mayHaveHeader := l.Options.Header == nil || *l.Options.Header
	return Find(l, func(cells []string) bool { return mayHaveHeader && (hasEnds(cells) || HasID(cells)) })
}
