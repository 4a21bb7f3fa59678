package tables

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"

	"collider/internal/format/codec"
)

// rowReader splits text into rows of cells, as RFC 4180 has it. Unlike
// encoding/csv it drops the spaces around a cell, keeps those inside quotes, and says which
// cells had quotes. A space as the separator stands for any run of white space.
type rowReader struct {
	*codec.Loader
	text      *bufio.Reader
	separator byte
	// start is the line on which the latest row began, and linesRead the last line read.
	start, linesRead int

	rest    []byte // what is left of the current line
	long    []byte // holds a line that is longer than the reader's buffer
	content []byte // the cells of the row, end to end
	ends    []int  // where each cell ends in content
	quoted  []bool
	cells   []string
}

// next returns the next row with any text in it, or io.EOF. Its slices are valid
// until the next call.
func (r *rowReader) next() (Row, error) {
	for {
		r.start = r.linesRead + 1
		if err := r.readLine(); err != nil {
			return Row{}, err
		}
		r.content, r.ends, r.quoted = r.content[:0], r.ends[:0], r.quoted[:0]
		for more := true; more; {
			var err error
			if more, err = r.readCell(); err != nil {
				return Row{}, err
			}
			r.ends = append(r.ends, len(r.content))
			if len(r.ends) > r.Limits.MaxColumns {
				return Row{}, r.LimitError("--max-columns", "a row has more than %d columns", r.Limits.MaxColumns)
			}
		}
		if r.File.Sheet != nil {
			// The lines of a sheet are its rows, whatever line breaks its cells hold.
			r.linesRead = r.start
		}
		if len(r.content) > 0 {
			return r.split(), nil
		}
	}
}

// split cuts all the cells from one string, so that a row costs one allocation.
func (r *rowReader) split() Row {
	content, from := string(r.content), 0
	r.cells = r.cells[:0]
	for _, end := range r.ends {
		r.cells = append(r.cells, content[from:end])
		from = end
	}
	margin := 0
	if sheet := r.File.Sheet; sheet != nil {
		for margin = sheet.Margin; len(r.cells) < len(sheet.Types); {
			r.cells, r.quoted = append(r.cells, ""), append(r.quoted, false)
		}
	}
	return Row{Cells: r.cells[margin:], Quoted: r.quoted[margin:], Line: r.start}
}

func (r *rowReader) readLine() error {
	line, err := r.text.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		r.long = append(r.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) {
			line, err = r.text.ReadSlice('\n')
			r.long = append(r.long, line...)
		}
		line = r.long
	}
	if len(line) > 0 && errors.Is(err, io.EOF) {
		err = nil
	}
	r.rest = line
	r.linesRead++
	return err
}

// readCell adds a cell to the content, and reports whether another follows.
func (r *rowReader) readCell() (more bool, err error) {
	r.skipSpace()
	inQuotes := len(r.rest) > 0 && r.rest[0] == '"'
	if inQuotes {
		if err := r.readQuoted(); err != nil {
			return false, err
		}
	}
	// A sheet's quotes are Collider's own, and say nothing.
	r.quoted = append(r.quoted, inQuotes && r.File.Sheet == nil)
	var cell []byte
	if r.separator != space {
		cell, r.rest, more = bytes.Cut(r.rest, []byte{r.separator})
	} else if end := bytes.IndexAny(r.rest, " \t"); end >= 0 {
		cell, r.rest = r.rest[:end], r.rest[end:]
		r.skipSpace()
		more = len(r.rest) > 0
	} else {
		cell = r.rest
	}
	cell = bytes.TrimSpace(cell)
	if inQuotes && len(cell) > 0 {
		return false, r.ErrorAt(r.start, `%s follows a closing quote; inside quotes, write a quote as ""`, codec.Quote(string(cell)))
	}
	r.content = append(r.content, cell...)
	return more, nil
}

// skipSpace skips white space, but not a tab that is the separator.
func (r *rowReader) skipSpace() {
	for len(r.rest) > 0 && (r.rest[0] != r.separator || r.separator == space) {
		first, width := utf8.DecodeRune(r.rest)
		if !unicode.IsSpace(first) {
			return
		}
		r.rest = r.rest[width:]
	}
}

func (r *rowReader) readQuoted() error {
	opened := r.linesRead
	r.rest = r.rest[1:]
	for {
		text, rest, closed := bytes.Cut(r.rest, []byte{'"'})
		r.content = append(r.content, text...)
		r.rest = rest
		switch {
		case !closed:
			if err := r.readLine(); errors.Is(err, io.EOF) {
				return r.ErrorAt(opened, "a quote opens here and is never closed")
			} else if err != nil {
				return err
			}
		case len(rest) > 0 && rest[0] == '"':
			r.content = append(r.content, '"')
			r.rest = rest[1:]
		default:
			return nil
		}
	}
}

func (r *rowReader) skipLines(count int) (err error) {
	for err == nil && r.linesRead < count {
		err = r.readLine()
	}
	return err
}
