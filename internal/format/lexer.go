package format

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

// syntax is what sets the tokens of one language apart.
type syntax struct {
	// symbols are tried in order, so a longer one comes before its prefix.
	symbols []string
	inWord  func(rune) bool
	// lineComments begin a comment that runs to the end of the line. Where //
	// is one, /* */ is a comment too.
	lineComments []string
	// escapes maps the character after a backslash in quotes to the text that
	// the pair stands for. Any other backslash stands for itself.
	escapes map[rune]string
	// markup is true where <...> is a string, as in DOT.
	markup bool
}

type tokenKind int

const (
	endOfFile tokenKind = iota
	symbol
	word
	quoted
)

type token struct {
	kind tokenKind
	text string
	line int
	// attached is true when no space or comment precedes the token.
	attached bool
}

func (t token) isName() bool { return t.kind == word || t.kind == quoted }

func (t token) is(text string) bool {
	return (t.kind == symbol || t.kind == word) && strings.EqualFold(t.text, text)
}

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return quote(t.text)
}

// lexer reads tokens with one of look-ahead. After an error it gives only
// endOfFile, which ends every loop, so a parser asks for the error once, in lex.
type lexer struct {
	*loader
	syntax syntax
	text   *stream
	// last is the token that was taken, and next the one to come.
	last, next token
	reached    int
	err        error
}

// lex runs a parser over the current file.
func (l *loader) lex(language syntax, parse func(*lexer)) error {
	text, err := l.open()
	if err != nil {
		return err
	}
	defer text.close()
	x := &lexer{loader: l, syntax: language, text: text, reached: 1}
	l.line = func() int { return max(x.last.line, 1) }
	x.take()
	if parse(x); x.more() {
		x.unexpected("the end of the file")
	}
	return x.err
}

// check keeps the first error and stops the lexer.
func (x *lexer) check(err error) {
	if err != nil && x.err == nil {
		x.err = err
	}
	if x.err != nil {
		x.next = token{line: x.reached}
	}
}

func (x *lexer) more() bool { return x.next.kind != endOfFile }

func (x *lexer) take() token {
	if x.last = x.next; x.err == nil {
		x.next = x.scan()
		x.check(nil)
	}
	return x.last
}

// accept takes the next token if it is this symbol or keyword.
func (x *lexer) accept(text string) bool {
	found := x.next.is(text)
	if found {
		x.take()
	}
	return found
}

func (x *lexer) expect(text string) {
	if !x.accept(text) {
		x.unexpected(quote(text))
	}
}

func (x *lexer) takeName(what string) string {
	if !x.next.isName() {
		x.unexpected(what)
	}
	return x.take().text
}

// until reports whether more comes before this closing symbol, which it takes.
func (x *lexer) until(closing string) bool {
	if !x.more() {
		x.unexpected(quote(closing))
	}
	return x.more() && !x.accept(closing)
}

func (x *lexer) unexpected(wanted string) {
	line := x.next.line
	if !x.more() {
		line = x.line()
	}
	x.check(x.failAt(line, "expected %s but found %s", wanted, x.next))
}

// read returns the next character, or 0 at the end: the text has no zero byte.
func (x *lexer) read() rune {
	r, _, err := x.text.ReadRune()
	if err != nil && !errors.Is(err, io.EOF) {
		x.check(err)
	}
	if r == '\n' {
		x.reached++
	}
	return r
}

func (x *lexer) peek() rune {
	r, _, err := x.text.ReadRune()
	if err == nil {
		_ = x.text.UnreadRune()
	} else if !errors.Is(err, io.EOF) {
		x.check(err)
	}
	return r
}

func (x *lexer) scan() token {
	x.text.mark()
	t := token{attached: !x.skipSpace()}
	t.line = x.reached
	r := x.peek()
	for _, text := range x.syntax.symbols {
		if rune(text[0]) == r && x.text.skipPrefix(text) {
			t.kind, t.text = symbol, text
			return t
		}
	}
	switch {
	case r == 0:
	case r == '"':
		t.kind, t.text = quoted, x.scanQuoted()
	case r == '<' && x.syntax.markup:
		t.kind, t.text = quoted, x.scanMarkup()
	case x.syntax.inWord(r):
		var text strings.Builder
		for r != 0 && x.syntax.inWord(r) && (r != '/' || !x.atLineComment(r) && !x.atBlockComment()) {
			text.WriteRune(x.read())
			r = x.peek()
		}
		t.kind, t.text = word, text.String()
	default:
		t.kind, t.text = symbol, string(x.read())
	}
	return t
}

// skipSpace skips white space and comments, and reports whether there was any.
func (x *lexer) skipSpace() (skipped bool) {
	for ; x.err == nil; skipped = true {
		switch r := x.peek(); {
		case unicode.IsSpace(r):
			x.read()
		case r == '/' && x.atBlockComment():
			x.text.skipPrefix("/*")
			for start := x.reached; x.err == nil && !x.text.skipPrefix("*/"); {
				if x.read() == 0 {
					x.check(x.failAt(start, "a comment opens here and is never closed"))
				}
			}
		case x.atLineComment(r):
			for r != '\n' && r != 0 {
				r = x.read()
			}
		default:
			return skipped
		}
	}
	return skipped
}

func (x *lexer) atBlockComment() bool {
	return x.text.hasPrefix("/*") && slices.Contains(x.syntax.lineComments, "//")
}

func (x *lexer) atLineComment(r rune) bool {
	for _, start := range x.syntax.lineComments {
		if rune(start[0]) == r && x.text.hasPrefix(start) {
			return true
		}
	}
	return false
}

func (x *lexer) scanQuoted() string {
	var text strings.Builder
	start := x.reached
	x.read()
	for r := x.read(); r != '"'; r = x.read() {
		if r == 0 {
			x.check(x.failAt(start, "a quote opens here and is never closed"))
			break
		}
		if escaped, known := x.syntax.escapes[x.peek()]; r == '\\' && known {
			x.read()
			text.WriteString(escaped)
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

func (x *lexer) scanMarkup() string {
	var text strings.Builder
	start := x.reached
	x.read()
	for depth := 1; ; {
		r := x.read()
		switch r {
		case 0:
			x.check(x.failAt(start, "a < opens here and is never closed"))
			return ""
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return text.String()
			}
		}
		text.WriteRune(r)
	}
}

// wordsExcept returns an inWord for which only space and these characters end a word.
func wordsExcept(separators string) func(rune) bool {
	return func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(separators, r) }
}
