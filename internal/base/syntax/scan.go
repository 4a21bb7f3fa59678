package syntax

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	numberPrefix = regexp.MustCompile(`^([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]+)?`)
	longSymbols  = []string{"<=", ">=", "<>", "!="}
)

const byteOrderMark = '\uFEFF'

// scanner cuts a text into tokens, one at a time.
type scanner struct {
	rest         string
	line, column int
	comments     bool
}

// scan returns the next token. With an error, the token holds only its place.
func (s *scanner) scan() (Token, error) {
	s.skipSpace()
	token, size, err := firstToken(s.rest)
	token.Line, token.Column = s.line, s.column
	s.advance(size)
	return token, err
}

func (s *scanner) skipSpace() {
	for {
		s.advance(prefixLength(s.rest, func(r rune) bool { return unicode.IsSpace(r) || r == byteOrderMark }))
		if !s.comments || !strings.HasPrefix(s.rest, "//") {
			return
		}
		s.advance(prefixLength(s.rest, func(r rune) bool { return r != '\n' && r != '\r' }))
	}
}

// advance moves past this many bytes. A line ends at \n, \r\n or a lone \r, and a byte
// order mark takes no column.
func (s *scanner) advance(size int) {
	for i, r := range s.rest[:size] {
		switch {
		case r == '\n', r == '\r' && !strings.HasPrefix(s.rest[i+1:], "\n"):
			s.line, s.column = s.line+1, 1
		case r != byteOrderMark:
			s.column++
		}
	}
	s.rest = s.rest[size:]
}

func prefixLength(text string, belongs func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, belongs))
}

// firstToken returns the token that starts a text, and its length in bytes.
func firstToken(text string) (Token, int, error) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case text == "":
		return Token{}, 0, nil
	case startsWord(first):
		size = prefixLength(text, continuesWord)
		return Token{Kind: Word, Text: norm.NFC.String(text[:size])}, size, nil
	case first == '`':
		return backticked(text)
	case first == '"', first == '\'':
		return quoted(text)
	case strings.ContainsRune("“”„‘’", first):
		return Token{}, 0, fmt.Errorf(`%c is a typographic quote; write " or '`, first)
	}
	if number := numberPrefix.FindString(text); number != "" {
		return Token{Kind: Number, Text: number}, len(number), nil
	}
	for _, symbol := range longSymbols {
		if strings.HasPrefix(text, symbol) {
			size = len(symbol)
		}
	}
	return Token{Kind: Symbol, Text: text[:size]}, size, nil
}

// backticked reads a name in backticks, in which two of them stand for one.
func backticked(text string) (Token, int, error) {
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], "``"):
			i++
		case text[i] == '`' && i == 1:
			return Token{}, 0, errors.New("a name cannot be empty")
		case text[i] == '`':
			return Token{Kind: Backticked, Text: norm.NFC.String(strings.ReplaceAll(text[1:i], "``", "`"))}, i + 1, nil
		}
	}
	return Token{}, 0, errors.New("this name has no closing backtick")
}

// quoted reads a string in single or double quotes, with Go's escapes.
func quoted(text string) (Token, int, error) {
	var value strings.Builder
	quote, rest := text[0], text[1:]
	for rest != "" && rest[0] != '\n' && rest[0] != '\r' {
		if rest[0] == quote {
			return Token{Kind: String, Text: value.String()}, len(text) - len(rest) + 1, nil
		}
		// Either quote may be escaped in any string, but UnquoteChar allows only one.
		escapable := quote
		if strings.HasPrefix(rest, `\'`) || strings.HasPrefix(rest, `\"`) {
			escapable = rest[1]
		}
		r, _, tail, err := strconv.UnquoteChar(rest, escapable)
		if err != nil {
			return Token{}, 0, errors.New(`this string has an unknown escape; write a backslash as \\`)
		}
		value.WriteRune(r)
		rest = tail
	}
	return Token{}, 0, fmt.Errorf("this string has no closing %c on its line", quote)
}
