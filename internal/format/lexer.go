package format

import "strings"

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
	// blanks count as white space.
	blanks string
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
	// inRecord is true while the tokens together are bounded as one record.
	inRecord bool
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
