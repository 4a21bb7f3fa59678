package tables

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
)

const (
	// separators are in the order of preference: a comma is the likeliest to be
	// part of a cell in a file that another one separates.
	Separators = "\t|;,"
	sampleRows = 40
	titleRows  = 8
)

// Row is a row of the sample by which a table is recognized.
type Row struct {
	Cells []string
	Line  int
}

func (r Row) Filled() int {
	count := 0
	for _, cell := range r.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// Table is the layout of a file of rows.
type Table struct {
	*codec.Loader
	separator byte
	// Header is the first row below any title, though it may prove to be data.
	Header Row
	title  []Row
	Sample []Row
	Known  bool
}

var separatorLine = regexp.MustCompile(`(?i)^(\s*)"?sep=([^\n])"?[\t|;,]* *\n`)

// FindTable works out the separator and the header row from the start of the
// current file. A row for which isHeader holds is the header for certain.
func FindTable(l *codec.Loader, isHeader func(cells []string) bool) (*Table, error) {
	head, whole, err := l.Head()
	if err != nil {
		return nil, err
	}
	candidates, skipped := Separators, 0
	if match := separatorLine.FindStringSubmatch(head); match != nil && len(match[2]) == 1 {
		candidates, skipped = match[2], strings.Count(match[0], "\n")
	}
	var best *Table
	for _, separator := range []byte(candidates) {
		t := &Table{Loader: l, separator: separator}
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
		err = l.FailAt(1, "the file has no rows")
	}
	if best == nil {
		return nil, err
	}
	if len(best.Header.Cells) == 1 && skipped == 0 {
		best.separator = ','
	}
	l.StayAt(best.Header.Line)
	return best, nil
}

// sampleOf returns the rows before the first error, which the real pass reports.
func (t *Table) sampleOf(head string, whole bool, skipped int) ([]Row, error) {
	if end := strings.LastIndexByte(head, '\n'); !whole && end > 0 {
		head = head[:end]
	}
	reader := &rowReader{Loader: t.Loader, text: bufio.NewReader(strings.NewReader(head)), separator: t.separator}
	err := reader.skipLines(skipped)
	var rows []Row
	for err == nil && len(rows) < sampleRows {
		var cells []string
		if cells, err = reader.next(); err == nil {
			rows = append(rows, Row{slices.Clone(cells), reader.start})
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
func (t *Table) arrange(rows []Row, isHeader func([]string) bool) {
	top := rows[:min(len(rows), titleRows)]
	at := slices.IndexFunc(top, func(r Row) bool { return isHeader(r.Cells) })
	if t.Known = at >= 0 && !continues(rows[:at], rows[at+1:]); !t.Known {
		isWide := func(r Row) bool { return r.Filled() > 1 || r.Cells[0] == "" }
		at = max(slices.IndexFunc(top, isWide), 0)
		narrow := slices.DeleteFunc(slices.Clone(rows[at:]), func(r Row) bool { return len(r.Cells) > 1 })
		if 2*len(narrow) >= len(rows[at:]) {
			at = 0
		}
	}
	t.title, t.Header, t.Sample = rows[:at], rows[at], rows[at+1:]
}

// continues reports whether what would be a title is data after all: a row that
// is full, and shares a cell with the rows below. The supposed header between
// them is then an edge such as start,end.
func continues(title, data []Row) bool {
	return slices.ContainsFunc(title, func(above Row) bool {
		return above.Filled() > 1 && slices.ContainsFunc(data, func(below Row) bool {
			return len(below.Cells) == above.Filled() && (slices.Contains(above.Cells, below.Cells[0]) || slices.Contains(above.Cells, below.Cells[1]))
		})
	})
}

// merit orders the readings of a file under different separators.
func (t *Table) merit() []int {
	width, known := len(t.Header.Cells), 0
	if t.Known {
		known = 1
	}
	return []int{min(width, 2), known, t.Agreeing(), width}
}

// Agreeing counts the sampled rows that fit the header, with or without row names.
func (t *Table) Agreeing() (count int) {
	width := len(t.Header.Cells)
	for _, r := range t.Sample {
		if len(r.Cells) == width || len(r.Cells) == width+1 && len(r.Cells) == len(t.Sample[0].Cells) {
			count++
		}
	}
	return count
}

// Each passes over the rows from a line on. Each must have the given width, but
// for empty cells at its end.
func (t *Table) Each(open func() (*codec.Stream, error), firstLine, width int, visit func(cells []string) error) error {
	text, err := open()
	if err != nil {
		return err
	}
	defer text.Close()
	if len(t.title) > 0 {
		t.Warn("%s above line %d was taken as a title and skipped", codec.Quote(t.title[0].Cells[0]), t.Header.Line)
	}
	reader := &rowReader{Loader: t.Loader, text: text.Reader, separator: t.separator}
	t.Line = func() int { return reader.start }
	for err = reader.skipLines(t.Header.Line - 1); err == nil; {
		var cells []string
		text.Mark()
		if cells, err = reader.next(); err != nil || reader.start < firstLine {
			continue
		}
		if len(cells) < width || (Row{Cells: cells[width:]}).Filled() > 0 {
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

func (t *Table) ragged(found, wanted int) error {
	advice := "put a cell that holds " + codec.Quote(string(t.separator)) + " in double quotes"
	if found < wanted {
		advice = "give every row a cell for each column, even an empty one"
	}
	return t.Fail("the table has %d columns, but this row has %d; %s", wanted, found, advice)
}

// Names returns the cells of the header, without the empty ones at its end.
func (t *Table) Names() []string {
	cells := t.Header.Cells
	for cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func FindLoneTable(l *codec.Loader) (*Table, error) {
	return FindTable(l, func(cells []string) bool { return !headerless(l) && (namesEnds(cells) || NamesID(cells)) })
}

func headerless(l *codec.Loader) bool { return l.Options.Header != nil && !*l.Options.Header }
