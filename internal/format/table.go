package format

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"collider/internal/base/fault"
)

const (
	// separators are in the order of preference: a comma is the likeliest to be
	// part of a cell in a file that another one separates.
	separators = "\t|;,"
	sampleRows = 40
	titleRows  = 8
)

// row is a row of the sample by which a table is recognized.
type row struct {
	cells []string
	line  int
}

func (r row) filled() int {
	count := 0
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// table is the layout of a file of rows.
type table struct {
	*loader
	separator byte
	// header is the first row below any title, though it may prove to be data.
	header row
	title  []row
	sample []row
	known  bool
}

var separatorLine = regexp.MustCompile(`(?i)^(\s*)"?sep=([^\n])"?[\t|;,]* *\n`)

// findTable works out the separator and the header row from the start of the
// current file. A row for which isHeader holds is the header for certain.
func (l *loader) findTable(isHeader func(cells []string) bool) (*table, error) {
	head, whole, err := l.head()
	if err != nil {
		return nil, err
	}
	candidates, skipped := separators, 0
	if match := separatorLine.FindStringSubmatch(head); match != nil && len(match[2]) == 1 {
		candidates, skipped = match[2], strings.Count(match[0], "\n")
	}
	var best *table
	for _, separator := range []byte(candidates) {
		t := &table{loader: l, separator: separator}
		rows, rowErr := t.sampleOf(head, whole, skipped)
		if len(rows) == 0 && fault.CodeOf(rowErr) == fault.LimitExceeded {
			return nil, rowErr
		} else if len(rows) == 0 {
			err = rowErr
			continue
		}
		if t.arrange(rows, isHeader); best == nil || slices.Compare(t.merit(), best.merit()) > 0 {
			best = t
		}
	}
	if best == nil && err == nil {
		err = l.failAt(1, "the file has no rows")
	}
	if best == nil {
		return nil, err
	}
	if len(best.header.cells) == 1 && skipped == 0 {
		best.separator = ','
	}
	l.stayAt(best.header.line)
	return best, nil
}

// sampleOf returns the rows before the first error, which the real pass reports.
func (t *table) sampleOf(head string, whole bool, skipped int) ([]row, error) {
	if end := strings.LastIndexByte(head, '\n'); !whole && end > 0 {
		head = head[:end]
	}
	reader := &rowReader{loader: t.loader, text: bufio.NewReader(strings.NewReader(head)), separator: t.separator}
	err := reader.skipLines(skipped)
	var rows []row
	for err == nil && len(rows) < sampleRows {
		var cells []string
		if cells, err = reader.next(); err == nil {
			rows = append(rows, row{slices.Clone(cells), reader.start})
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return rows, err
}

func (r *rowReader) skipLines(count int) (err error) {
	for err == nil && r.reached < count {
		err = r.readLine()
	}
	return err
}

// arrange splits the rows into title, header and data. Without a known header,
// a title is the rows with one cell above a table that has more.
func (t *table) arrange(rows []row, isHeader func([]string) bool) {
	top := rows[:min(len(rows), titleRows)]
	at := slices.IndexFunc(top, func(r row) bool { return isHeader(r.cells) })
	if t.known = at >= 0 && !continues(rows[:at], rows[at+1:]); !t.known {
		isWide := func(r row) bool { return r.filled() > 1 || r.cells[0] == "" }
		at = max(slices.IndexFunc(top, isWide), 0)
		narrow := slices.DeleteFunc(slices.Clone(rows[at:]), func(r row) bool { return len(r.cells) > 1 })
		if 2*len(narrow) >= len(rows[at:]) {
			at = 0
		}
	}
	t.title, t.header, t.sample = rows[:at], rows[at], rows[at+1:]
}

// continues reports whether what would be a title is data after all: a row that
// is full, and shares a cell with the rows below. The supposed header between
// them is then an edge such as start,end.
func continues(title, data []row) bool {
	return slices.ContainsFunc(title, func(above row) bool {
		return above.filled() > 1 && slices.ContainsFunc(data, func(below row) bool {
			return len(below.cells) == above.filled() && (slices.Contains(above.cells, below.cells[0]) || slices.Contains(above.cells, below.cells[1]))
		})
	})
}

// merit orders the readings of a file under different separators.
func (t *table) merit() []int {
	width, known := len(t.header.cells), 0
	if t.known {
		known = 1
	}
	return []int{min(width, 2), known, t.agreeing(), width}
}

// agreeing counts the sampled rows that fit the header, with or without row names.
func (t *table) agreeing() (count int) {
	width := len(t.header.cells)
	for _, r := range t.sample {
		if len(r.cells) == width || len(r.cells) == width+1 && len(r.cells) == len(t.sample[0].cells) {
			count++
		}
	}
	return count
}

// each passes over the rows from a line on. Each must have the given width, but
// for empty cells at its end.
func (t *table) each(open func() (*stream, error), firstLine, width int, visit func(cells []string) error) error {
	text, err := open()
	if err != nil {
		return err
	}
	defer text.close()
	if len(t.title) > 0 {
		t.warn("%s above line %d was taken as a title and skipped", quote(t.title[0].cells[0]), t.header.line)
	}
	reader := &rowReader{loader: t.loader, text: text.Reader, separator: t.separator}
	t.line = func() int { return reader.start }
	for err = reader.skipLines(t.header.line - 1); err == nil; {
		var cells []string
		text.mark()
		if cells, err = reader.next(); err != nil || reader.start < firstLine {
			continue
		}
		if len(cells) < width || (row{cells: cells[width:]}).filled() > 0 {
			return t.ragged(len(cells), width)
		}
		if err := visit(cells[:width]); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (t *table) ragged(found, wanted int) error {
	advice := "put a cell that holds " + quote(string(t.separator)) + " in double quotes"
	if found < wanted {
		advice = "give every row a cell for each column, even an empty one"
	}
	return t.fail("the table has %d columns, but this row has %d; %s", wanted, found, advice)
}

// names returns the cells of the header, without the empty ones at its end.
func (t *table) names() []string {
	cells := t.header.cells
	for cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
