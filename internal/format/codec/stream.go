package codec

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/transform"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
)

// rawStream is the bytes of the current file, decompressed and bounded.
type rawStream struct {
	l      *Loader
	file   io.Closer
	stored counter
	bytes  io.Reader
	size   int64
	// tracked is true for the pass that progress follows.
	tracked bool
}

type counter struct {
	io.Reader
	count int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

func (l *Loader) openBytes() (*rawStream, error) {
	file, err := l.File.Open()
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", l.File.Name, err)
	}
	r := &rawStream{l: l, file: file, stored: counter{Reader: file}}
	buffered := bufio.NewReader(&r.stored)
	r.bytes = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if r.bytes, err = gzip.NewReader(buffered); err != nil {
			r.close()
			return nil, r.explain(err)
		}
	}
	return r, nil
}

func (r *rawStream) Read(p []byte) (int, error) {
	l := r.l
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.bytes.Read(p)
	r.size += int64(n)
	switch {
	case l.Done+r.size > int64(l.Limits.MaxTextSize):
		return 0, l.Exceed("--max-text-size", "the import holds more than %s of text", l.Limits.MaxTextSize)
	case r.size > int64(l.Limits.MaxRecordSize) && r.size/r.stored.count > int64(l.Limits.MaxExpansion):
		return 0, l.Exceed("--max-gzip-expansion", "the file expands more than %d times; send it uncompressed", l.Limits.MaxExpansion)
	case r.tracked:
		trace.Advance(l.ctx, l.Done+r.size, l.total)
	}
	return n, r.explain(err)
}

func (r *rawStream) explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.ErrUnexpectedEOF) {
		return r.l.Fail("the gzip file is damaged or cut short; compress or download it again").Because(err)
	}
	return err
}

func (r *rawStream) close() { _ = r.file.Close() }

// Stream is the text of the current file: UTF-8, with no byte-order mark, and
// with \n for every line end.
type Stream struct {
	*bufio.Reader
	raw     *rawStream
	decoded io.Reader
	// allowance is how much more may be read before the next call of mark.
	allowance int64
}

// Open starts the pass over the current file that yields its graph.
func (l *Loader) Open() (*Stream, error) {
	s, err := l.Skim()
	if err == nil {
		s.raw.tracked = true
	}
	return s, err
}

// Skim starts a pass that only looks ahead.
func (l *Loader) Skim() (*Stream, error) {
	raw, err := l.openBytes()
	if err != nil {
		return nil, err
	}
	s := &Stream{raw: raw, decoded: raw}
	if l.File.encoding != nil {
		s.decoded = l.File.encoding.NewDecoder().Reader(raw)
	}
	s.decoded = transform.NewReader(s.decoded, &lineEnds{})
	s.Reader = bufio.NewReaderSize(readerFunc(s.fill), BufferSize)
	s.Mark()
	// A file that has passed through two tools can have two marks.
	for s.skipPrefix("\ufeff") {
		continue
	}
	return s, nil
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

func (s *Stream) fill(p []byte) (int, error) {
	if l := s.raw.l; s.allowance < 0 {
		return 0, l.Exceed("--max-record-size", "one row, element or value is longer than %s; look for a quote that is not closed", l.Limits.MaxRecordSize)
	}
	n, err := s.decoded.Read(p)
	s.allowance -= int64(n)
	return n, err
}

// Mark says that a record begins. It bounds the memory of every reader, those
// from libraries too.
func (s *Stream) Mark() { s.allowance = int64(s.raw.l.Limits.MaxRecordSize) }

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

func (s *Stream) Close() { s.raw.close() }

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
	BufferSize = 64 << 10
	// headSize is how much text the detection of a format or a separator sees.
	headSize = 256 << 10
)

// Head returns the start of the current file's text, and whether it is all of it.
func (l *Loader) Head() (text string, whole bool, err error) {
	s, err := l.Skim()
	if err != nil {
		return "", false, err
	}
	defer s.Close()
	s.allowance = headSize + 2*BufferSize
	start, err := io.ReadAll(io.LimitReader(s, headSize))
	if err == nil && len(bytes.TrimSpace(start)) == 0 && len(start) < headSize {
		err = fault.New(fault.InvalidFile, "the file is empty").At(l.File.Name, 1, 0)
	}
	return string(start), len(start) < headSize, err
}
