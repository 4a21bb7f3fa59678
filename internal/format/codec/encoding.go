package codec

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// findEncoding passes over the current file to find its encoding and size. It refuses a
// file that is too large, damaged or not text.
func (l *Loader) findEncoding() error {
	raw, err := l.openBytes()
	if err != nil {
		return err
	}
	defer raw.Close()
	raw.before = l.totalBytes
	buffered := bufio.NewReaderSize(raw, BufferSize)
	start, err := buffered.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if kind := binaryKind(start); kind != "" {
		return l.ErrorAt(0, "this is %s, which Collider does not read; save it as CSV, as .xlsx or in a text format", kind)
	}
	declared := declaredEncoding(start)
	l.File.encoding = wideEncoding(start)
	// A byte-order mark is surer than the option, which may be meant for another file of the import.
	// A sheet is UTF-8 already.
	if l.Options.Encoding != "" && l.File.Sheet == nil && !byteOrderMark(start) {
		l.File.encoding = encodingNamed(l.Options.Encoding)
	}
	if l.File.encoding != nil {
		buffered = bufio.NewReaderSize(l.File.encoding.NewDecoder().Reader(buffered), BufferSize)
	}
	found, err := findFirstLines(buffered)
	if err != nil {
		return err
	}
	l.File.size = raw.size
	l.totalBytes += raw.size
	l.chooseEncoding(found, declared)
	return nil
}

func (l *Loader) chooseEncoding(found firstLines, declared encoding.Encoding) {
	const nameEncoding = "name its encoding, as in encoding=shift_jis or encoding=windows-1251, or save it as UTF-8"
	switch {
	case found.nul > 0:
		l.FailAt(found.nul, "the file holds a zero byte, so it is damaged or is not text")
	case l.File.encoding != nil && found.replacement > 0:
		l.FailAt(found.replacement, "the text is damaged, or is not in %s; save the file again as UTF-8",
			cmp.Or(l.Options.Encoding, "UTF-16 or UTF-32"))
	case found.invalid == 0:
		// The text is valid as it stands.
	case declared != nil:
		l.File.encoding = declared
	// Text in an Asian code page can be valid UTF-8 by chance, so both on one line is no proof of a mix.
	case found.multibyte > 0 && found.multibyte != found.invalid:
		l.FailAt(found.invalid, "the file mixes UTF-8 (line %d) with another encoding; save all of it as UTF-8", found.multibyte)
	case found.multibyte > 0, found.undefined > 0:
		l.FailAt(cmp.Or(found.undefined, found.invalid), "the encoding is not UTF-8, UTF-16 or Windows-1252; "+nameEncoding)
	default:
		l.File.encoding = charmap.Windows1252
		l.Warn("line %d is not UTF-8, so the file was read as Windows-1252; if names look wrong, "+nameEncoding, found.invalid)
	}
}

// encodingNamed finds an encoding by the name that browsers or IANA give it, or returns nil.
func encodingNamed(name string) encoding.Encoding {
	// Python and R write latin-1, euc_kr and the like.
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
		if found, err := htmlindex.Get(spelling); err == nil {
			return found
		}
		if found, _ := ianaindex.IANA.Encoding(spelling); found != nil {
			return found
		}
	}
	return nil
}

func byteOrderMark(start []byte) bool {
	return slices.ContainsFunc([]string{"\ufeff", "\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff"}, func(mark string) bool {
		return bytes.HasPrefix(start, []byte(mark))
	})
}

// wideEncoding recognizes UTF-16 and UTF-32 by the byte-order mark. It recognizes UTF-16
// without one by the zero byte in each ASCII character; the thresholds for that are
// guesses. It returns nil for any other text.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(parity int) bool { return zeros[parity] > len(start)/8 && zeros[parity] > 4*zeros[1-parity] }
	switch {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(start, []byte("\xff\xfe")), bytes.HasPrefix(start, []byte("\xfe\xff")), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)`)

// declaredEncoding returns the code page that an XML file names, if any.
func declaredEncoding(start []byte) encoding.Encoding {
	match := xmlDeclaration.FindSubmatch(start)
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return nil
	}
	return encodingNamed(string(match[1]))
}

// firstLines holds the first line on which each kind of character occurs, or 0.
type firstLines struct {
	nul, multibyte, replacement, invalid int
	// undefined is a byte that is no character in Windows-1252.
	undefined int
}

// findFirstLines reads the text as UTF-8, to its end or to the chunk with its first zero
// byte.
func findFirstLines(text *bufio.Reader) (firstLines, error) {
	var found firstLines
	line, previous := 1, byte(0)
	for found.nul == 0 {
		chunk, err := text.Peek(BufferSize)
		last := errors.Is(err, io.EOF)
		if err != nil && !last {
			return found, err
		}
		// The last bytes of a chunk wait for the next one, as a character may straddle the two.
		i := 0
		for i < len(chunk) && (last || i < len(chunk)-utf8.UTFMax) {
			b, width := chunk[i], 1
			switch {
			case b >= utf8.RuneSelf || b == 0:
				width = found.note(chunk[i:], line)
			case b == '\r' || b == '\n' && previous != '\r':
				line++
			}
			i += width
			previous = b
		}
		if last {
			break
		}
		_, _ = text.Discard(i)
	}
	return found, nil
}

// note records the character at the start of text and returns its width.
func (c *firstLines) note(text []byte, line int) int {
	noteIf := func(field *int, holds bool) {
		if holds && *field == 0 {
			*field = line
		}
	}
	r, width := utf8.DecodeRune(text)
	invalid := r == utf8.RuneError && width == 1
	noteIf(&c.nul, r == 0)
	noteIf(&c.multibyte, width > 1)
	noteIf(&c.replacement, r == utf8.RuneError)
	noteIf(&c.invalid, invalid)
	noteIf(&c.undefined, invalid && bytes.IndexByte([]byte("\x81\x8d\x8f\x90\x9d"), text[0]) >= 0)
	return width
}
