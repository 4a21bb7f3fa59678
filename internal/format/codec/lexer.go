package codec

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Syntax is what sets the tokens of one language apart.
type Syntax struct {
	// Symbols are tried in order, so a longer one comes before its prefix.
	Symbols []string
	InWord  func(rune) bool
	// LineComments begin a comment that runs to the end of the line. Where //
	// is one, /* */ is a comment too.
	LineComments []string
	// Escapes maps the character after a backslash in quotes to the text that
	// the pair stands for. Any other backslash stands for itself.
	Escapes map[rune]string
	// Markup is true where <...> is a string, as in DOT.
	Markup bool
	// Blanks count as white space.
	Blanks string
}

type tokenKind int

const (
	EndOfFile tokenKind = iota
	Symbol
	Word
	Quoted
)

type Token struct {
	Kind tokenKind
	Text string
	Line int
	// Attached is true when no space or comment precedes the token.
	Attached bool
}

func (t Token) IsName() bool { return t.Kind == Word || t.Kind == Quoted }

func (t Token) Is(text string) bool {
	return (t.Kind == Symbol || t.Kind == Word) && strings.EqualFold(t.Text, text)
}

func (t Token) String() string {
	if t.Kind == EndOfFile {
		return "the end of the file"
	}
	return Quote(t.Text)
}

// Lexer reads tokens with one of look-ahead. After an error it gives only
// endOfFile, which ends every loop, so a parser asks for the error once, in lex.
type Lexer struct {
	*Loader
	syntax Syntax
	text   *Stream
	// Last is the token that was taken, and next the one to come.
	Last, Next Token
	reached    int
	Err        error
	// InRecord is true while the tokens together are bounded as one record.
	InRecord bool
}

// Lex runs a parser over the current file.
func (l *Loader) Lex(language Syntax, parse func(*Lexer)) error {
	text, err := l.Open()
	if err != nil {
		return err
	}
	defer text.Close()
	x := &Lexer{Loader: l, syntax: language, text: text, reached: 1}
	l.Line = func() int { return max(x.Last.Line, 1) }
	x.Take()
	if parse(x); x.More() {
		x.Unexpected("the end of the file")
	}
	return x.Err
}

// Check keeps the first error and stops the lexer.
func (x *Lexer) Check(err error) {
	if err != nil && x.Err == nil {
		x.Err = err
	}
	if x.Err != nil {
		x.Next = Token{Line: x.reached}
	}
}

func (x *Lexer) More() bool { return x.Next.Kind != EndOfFile }

func (x *Lexer) Take() Token {
	if x.Last = x.Next; x.Err == nil {
		x.Next = x.scan()
		x.Check(nil)
	}
	return x.Last
}

// Accept takes the next token if it is this symbol or keyword.
func (x *Lexer) Accept(text string) bool {
	found := x.Next.Is(text)
	if found {
		x.Take()
	}
	return found
}

func (x *Lexer) Expect(text string) {
	if !x.Accept(text) {
		x.Unexpected(Quote(text))
	}
}

func (x *Lexer) TakeName(what string) string {
	if !x.Next.IsName() {
		x.Unexpected(what)
	}
	return x.Take().Text
}

// Until reports whether more comes before this closing symbol, which it takes.
func (x *Lexer) Until(closing string) bool {
	if !x.More() {
		x.Unexpected(Quote(closing))
	}
	return x.More() && !x.Accept(closing)
}

func (x *Lexer) Unexpected(wanted string) {
	line := x.Next.Line
	if !x.More() {
		line = x.Line()
	}
	x.Check(x.FailAt(line, "expected %s but found %s", wanted, x.Next))
}

// read returns the next character, or 0 at the end: the text has no zero byte.
func (x *Lexer) read() rune {
	r, _, err := x.text.ReadRune()
	if err != nil && !errors.Is(err, io.EOF) {
		x.Check(err)
	}
	if r == '\n' {
		x.reached++
	}
	return r
}

func (x *Lexer) peek() rune {
	r, _, err := x.text.ReadRune()
	if err == nil {
		_ = x.text.UnreadRune()
	} else if !errors.Is(err, io.EOF) {
		x.Check(err)
	}
	return r
}

func (x *Lexer) scan() Token {
	if !x.InRecord {
		x.text.Mark()
	}
	t := Token{Attached: !x.skipSpace()}
	t.Line = x.reached
	r := x.peek()
	for _, text := range x.syntax.Symbols {
		if rune(text[0]) == r && x.text.skipPrefix(text) {
			t.Kind, t.Text = Symbol, text
			return t
		}
	}
	switch {
	case r == 0:
	case r == '"':
		t.Kind, t.Text = Quoted, x.scanQuoted()
	case r == '<' && x.syntax.Markup:
		t.Kind, t.Text = Quoted, x.scanMarkup()
	case x.syntax.InWord(r):
		var text strings.Builder
		for r != 0 && x.syntax.InWord(r) && (r != '/' || !x.atLineComment(r) && !x.atBlockComment()) {
			text.WriteRune(x.read())
			r = x.peek()
		}
		t.Kind, t.Text = Word, text.String()
	default:
		t.Kind, t.Text = Symbol, string(x.read())
	}
	return t
}

// skipSpace skips white space and comments, and reports whether there was any.
func (x *Lexer) skipSpace() (skipped bool) {
	for ; x.Err == nil; skipped = true {
		switch r := x.peek(); {
		case unicode.IsSpace(r), strings.ContainsRune(x.syntax.Blanks, r):
			x.read()
		case r == '/' && x.atBlockComment():
			x.text.skipPrefix("/*")
			for start := x.reached; x.Err == nil && !x.text.skipPrefix("*/"); {
				if x.read() == 0 {
					x.Check(x.FailAt(start, "a comment opens here and is never closed"))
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

func (x *Lexer) atBlockComment() bool {
	return x.text.hasPrefix("/*") && slices.Contains(x.syntax.LineComments, "//")
}

func (x *Lexer) atLineComment(r rune) bool {
	for _, start := range x.syntax.LineComments {
		if rune(start[0]) == r && x.text.hasPrefix(start) {
			return true
		}
	}
	return false
}

func (x *Lexer) scanQuoted() string {
	var text strings.Builder
	start := x.reached
	x.read()
	for r := x.read(); r != '"'; r = x.read() {
		if r == 0 {
			x.Check(x.FailAt(start, "a quote opens here and is never closed"))
			break
		}
		if escaped, known := x.syntax.Escapes[x.peek()]; r == '\\' && known {
			x.read()
			text.WriteString(escaped)
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

func (x *Lexer) scanMarkup() string {
	var text strings.Builder
	start := x.reached
	x.read()
	for depth := 1; ; {
		r := x.read()
		switch r {
		case 0:
			x.Check(x.FailAt(start, "a < opens here and is never closed"))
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

// WordsExcept returns an inWord for which only space and these characters end a word.
func WordsExcept(separators string) func(rune) bool {
	return func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(separators, r) }
}

// Gap is white space and comments.
const Gap = `(?:\s|//.*\n|/\*(?s:.*?)\*/)*`

var leadingComments = regexp.MustCompile(`^(\s+|(//|#).*|/\*(?s:.*?)\*/)*`)

func WithoutComments(head string) string {
	return strings.TrimPrefix(head, leadingComments.FindString(head))
}
