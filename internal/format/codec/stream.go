package codec

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/transform"

	"collider/internal/base/trace"
)

// rawStream reads the bytes of the current file, decompressed and within the limits on
// size.
type rawStream struct {
	loader *Loader
	io.Closer
	compressed countingReader
	bytes      io.Reader
	// size counts the bytes so far, and before those of the files ahead of this one.
	size, before int64
	// reportsProgress is false for a pass that only looks ahead.
	reportsProgress bool
}

type countingReader struct {
	io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

func (l *Loader) openBytes() (*rawStream, error) {
	file, err := l.File.Open()
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", l.File.Name, err)
	}
	r := &rawStream{loader: l, Closer: file, compressed: countingReader{Reader: file}}
	buffered := bufio.NewReader(&r.compressed)
	r.bytes = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if r.bytes, err = gzip.NewReader(buffered); err != nil {
			_ = r.Close()
			return nil, r.explain(err)
		}
	}
	return r, nil
}

func (r *rawStream) Read(p []byte) (int, error) {
	l := r.loader
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.bytes.Read(p)
	r.size += int64(n)
	switch {
	case r.before+r.size > int64(l.Limits.MaxTextSize):
		return 0, l.LimitError("--max-text-size", "the import holds more than %s of text", l.Limits.MaxTextSize)
	case r.size > int64(l.Limits.MaxRecordSize) && r.size/r.compressed.count > int64(l.Limits.MaxExpansion):
		return 0, l.LimitError("--max-gzip-expansion", "the file expands more than %d times; send it uncompressed", l.Limits.MaxExpansion)
	case r.reportsProgress:
		trace.Advance(l.ctx, r.before+r.size, l.totalBytes)
	}
	return n, r.explain(err)
}

// explain rewords an error of gzip for the user, and returns any other as it is.
func (r *rawStream) explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.ErrUnexpectedEOF) {
		return r.loader.ErrorAt(r.loader.Line(), "the gzip file is damaged or cut short; compress or download it again").Because(err)
	}
	return err
}

// Stream is the text of the current file: UTF-8, with no byte-order mark, and
// with \n for every line end.
type Stream struct {
	*bufio.Reader
	loader  *Loader
	decoded io.Reader
	// allowance is how much more may be read before the next call of StartRecord.
	allowance int64
}

// Pass calls read with the text of the current file, and reports its progress. It is for
// the pass that yields the graph.
func (l *Loader) Pass(read func(*Stream)) { l.pass(true, read) }

// Preview is Pass for looking ahead, and so reports no progress.
func (l *Loader) Preview(read func(*Stream)) { l.pass(false, read) }

func (l *Loader) pass(reportsProgress bool, read func(*Stream)) {
	if l.Err != nil {
		return
	}
	raw, err := l.openBytes()
	if err != nil {
		l.Check(err)
		return
	}
	defer raw.Close()
	s := &Stream{loader: l, decoded: raw}
	if l.File.encoding != nil {
		s.decoded = l.File.encoding.NewDecoder().Reader(raw)
	}
	s.decoded = transform.NewReader(s.decoded, &lineEnds{})
	s.Reader = bufio.NewReaderSize(readerFunc(s.fill), BufferSize)
	s.StartRecord()
	// A file that has passed through two tools can have two byte-order marks.
	for s.hasPrefix("\ufeff") {
		s.skipPrefix("\ufeff")
	}
	if reportsProgress {
		if !l.File.passed {
			l.File.passed = true
			l.passedBytes += l.File.size
		}
		raw.reportsProgress, raw.before = true, l.passedBytes-l.File.size
	}
	read(s)
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

// fill feeds the buffer, and fails once the current record has used up its allowance.
func (s *Stream) fill(p []byte) (int, error) {
	if l := s.loader; s.allowance < 0 {
		return 0, l.LimitError("--max-record-size",
			"one row, element or value is longer than %s; look for a quote that is not closed", l.Limits.MaxRecordSize)
	}
	n, err := s.decoded.Read(p)
	s.allowance -= int64(n)
	return n, err
}

// StartRecord says that a row, element or token begins. The stream fails when a record
// outgrows the limit, which bounds the memory of every reader, even one from a library.
func (s *Stream) StartRecord() { s.allowance = int64(s.loader.Limits.MaxRecordSize) }

func (s *Stream) hasPrefix(prefix string) bool {
	next, _ := s.Peek(len(prefix))
	return string(next) == prefix
}

func (s *Stream) skipPrefix(prefix string) bool {
	found := s.hasPrefix(prefix)
	if found {
		_, _ = s.Discard(len(prefix))
	}
	return found
}

// lineEnds turns \r\n and \r into \n.
type lineEnds struct{ afterReturn bool }

func (e *lineEnds) Reset() { e.afterReturn = false }

func (e *lineEnds) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	if !e.afterReturn && len(src) <= len(dst) && bytes.IndexByte(src, '\r') < 0 {
		return copy(dst, src), len(src), nil
	}
	for ; read < len(src); read++ {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		b := src[read]
		if b == '\r' {
			dst[written] = '\n'
			written++
		} else if b != '\n' || !e.afterReturn {
			dst[written] = b
			written++
		}
		e.afterReturn = b == '\r'
	}
	return written, read, nil
}

const (
	// BufferSize is the size of the buffers of readers and writers. It was not tuned.
	BufferSize = 64 << 10
	// headSize is how much text the detection of a format or a separator sees. It is a guess.
	headSize = 256 << 10
)

// Head returns the start of the current file's text, and whether that is all of it. An
// empty file is an error.
func (l *Loader) Head() (text string, whole bool) {
	if l.File.head == "" {
		l.Preview(func(s *Stream) {
			s.allowance = headSize + 2*BufferSize
			start, err := io.ReadAll(io.LimitReader(s, headSize))
			l.Check(err)
			l.File.head = string(start)
		})
	}
	if l.Err == nil {
		text = l.File.head
	}
	whole = len(text) < headSize
	if whole && strings.TrimSpace(text) == "" {
		l.FailAt(1, "the file is empty")
	}
	return text, whole
}
