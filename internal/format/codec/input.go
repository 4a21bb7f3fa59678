package codec

import (
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
)

// Input is a file with what the first pass over it has found.
type Input struct {
	File
	// Sheet is set if the text is a workbook's sheet, turned into CSV.
	Sheet *Sheet
	// encoding is nil for UTF-8.
	encoding encoding.Encoding
	// size counts the bytes after decompression.
	size int64
	// head is what Head has read, which detection asks for several times.
	head string
	// passed is true once the file counts toward the progress.
	passed bool
}

// Sheet is what a workbook says of a table beyond its text.
type Sheet struct {
	// Label is the name that the rows of the sheet go by.
	Label string
	// Types has, for each column, the type of its dates, times or booleans, or "".
	Types []string
	// Margin counts the empty columns before the table.
	Margin int
}

// Text returns all the text of the current file, which counts as one record.
func (l *Loader) Text() string {
	var text strings.Builder
	l.Preview(func(s *Stream) {
		_, err := io.Copy(&text, s)
		l.Check(err)
	})
	return text.String()
}

// EachLine passes over the lines of the current file, without the space around them.
func (l *Loader) EachLine(visit func(line string)) {
	l.Pass(func(text *Stream) {
		for number, more := 1, true; more && l.Err == nil; number++ {
			text.StartRecord()
			l.SetLine(number)
			line, err := text.ReadString('\n')
			if more = err == nil; !errors.Is(err, io.EOF) {
				l.Check(err)
			}
			// Text that is copied from a web page may have spaces that do not break.
			visit(strings.TrimSpace(strings.ReplaceAll(line, "\u00a0", " ")))
		}
	})
}

// Narrow replaces the current file with a text that stands in it from a line on, such as
// a diagram in R's quotes. Errors keep their lines.
func (l *Loader) Narrow(text string, line int) {
	text = strings.Repeat("\n", line-1) + text
	l.File.File, l.File.encoding, l.File.head = FileOf(l.File.Name, l.File.Role, text), nil, ""
}

// FileOf returns a file whose content is in memory.
func FileOf(name, role, content string) File {
	return File{Name: name, Role: role, Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }}
}
