package syntax

import (
	"strconv"
	"strings"

	"collider/internal/base/fault"
)

// Language is what differs between the languages that a Reader serves.
type Language struct {
	// Code is the code of a parse error.
	Code fault.Code
	// Comments makes // start a comment that runs to the end of its line.
	Comments bool
}

// Reader gives a recursive-descent parser its tokens. It keeps the first error
// and from then on reads as the end of the text, so a parser needs no check
// until it is done: its loops stop by themselves. A copy of a Reader reads on by
// itself, which lets a parser look ahead.
type Reader struct {
	scanner scanner
	code    fault.Code
	next    Token
	err     error
}

// NewReader starts reading a text. Bytes that are not UTF-8 read as U+FFFD.
func NewReader(language Language, text string) *Reader {
	r := &Reader{
		scanner: scanner{rest: strings.ToValidUTF8(text, "\uFFFD"), line: 1, column: 1, comments: language.Comments},
		code:    language.Code,
	}
	r.Next()
	return r
}

// Peek returns the next token and leaves it unread.
func (r *Reader) Peek() Token {
	return r.next
}

// Next reads a token.
func (r *Reader) Next() Token {
	token := r.next
	if r.err == nil {
		next, err := r.scanner.scan()
		r.next = next
		if err != nil {
			r.Fail(next, "%v", err)
		}
	}
	return token
}

// Accept reads the next token if it is this symbol or keyword.
func (r *Reader) Accept(text string) bool {
	found := r.next.Is(text)
	if found {
		r.Next()
	}
	return found
}

// Expect reads this symbol or keyword, or fails.
func (r *Reader) Expect(text string) {
	if !r.Accept(text) {
		r.Expected(strconv.Quote(text))
	}
}

// Name reads a name, or fails saying what it stands for, such as "a label".
func (r *Reader) Name(what string) Token {
	if !r.next.IsName() {
		r.Expected(what)
	}
	return r.Next()
}

// Expected fails at the next token: "expected <what>, but found <token>".
func (r *Reader) Expected(what string) {
	r.Fail(r.next, "expected %s, but found %s", what, r.next)
}

// Fail records an error at a token, unless there is one already.
func (r *Reader) Fail(at Token, format string, args ...any) {
	if r.err == nil {
		r.err = fault.New(r.code, format, args...).At("", at.Line, at.Column)
		r.next = Token{}
	}
}

// Err returns the first error, a *fault.Error with its line and column, or nil.
func (r *Reader) Err() error {
	return r.err
}
