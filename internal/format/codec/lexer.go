package codec

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Syntax describes the tokens of one language.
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
	// OtherQuotes may enclose a string, as double quotes do.
	OtherQuotes string
	// Markup is true where <...> is a string, as in DOT.
	Markup bool
	// Blanks count as white space.
	Blanks string
}

// TokenKind is the class of a token.
type TokenKind int

const (
	// EndOfFile is the kind of the zero Token.
	EndOfFile TokenKind = iota
	// Symbol is one of the Symbols of the syntax, or any character that begins no other token.
	Symbol
	// Word is a run of the characters for which InWord holds.
	Word
	// Quoted is a string, without its quotes and with its escapes resolved.
	Quoted
)

// Token is one symbol, word or quoted string of a file.
type Token struct {
	Kind TokenKind
	Text string
	Line int
	// Attached is true when no space or comment precedes the token.
	Attached bool
	// Spaced is true when one space, and no more, precedes it.
	Spaced bool
}

// IsName reports whether the token is a word or a quoted string.
func (t Token) IsName() bool { return t.Kind == Word || t.Kind == Quoted }

// Is reports whether the token is this symbol or keyword, in any case and without quotes.
func (t Token) Is(text string) bool {
	return (t.Kind == Symbol || t.Kind == Word) && strings.EqualFold(t.Text, text)
}

// String describes the token for a message.
func (t Token) String() string {
	if t.Kind == EndOfFile {
		return "the end of the file"
	}
	return Quote(t.Text)
}

// Lexer reads tokens, and looks one token ahead. Once its loader has failed, it scans no
// further and More is false, which ends every loop of a parser.
type Lexer struct {
	*Loader
	syntax Syntax
	text   *Stream
	// Last is the token that was taken, and Next the one to come.
	Last, Next Token
	// scanLine is the line of the next character to be scanned.
	scanLine int
	// InRecord makes the limit on the size of a record apply to the tokens together, not to each.
	InRecord bool
}

// Lex runs a parser over the current file, which the parser must read to its end.
func (l *Loader) Lex(language Syntax, parse func(*Lexer)) {
	l.Pass(func(text *Stream) {
		x := &Lexer{Loader: l, syntax: language, text: text, scanLine: 1}
		l.Line = func() int { return max(x.Last.Line, 1) }
		x.Take()
		parse(x)
		if x.More() {
			x.Unexpected("the end of the file")
		}
	})
}

// More reports whether any token is left.
func (x *Lexer) More() bool { return x.Next.Kind != EndOfFile && x.Err == nil }

// Take returns the next token and moves past it.
func (x *Lexer) Take() Token {
	x.Last = x.Next
	x.Next = Token{}
	if x.Err == nil {
		x.Next = x.scan()
	}
	return x.Last
}

// TakeWithText takes the next token, and returns the free text that follows it, up to a
// character for which ends holds. Nothing in that text is a comment.
func (x *Lexer) TakeWithText(ends func(rune) bool) string {
	var text strings.Builder
	for r := x.peek(); r != 0 && !ends(r); r = x.peek() {
		text.WriteRune(x.readRune())
	}
	x.Take()
	return text.String()
}

// TakeWithTextBefore is TakeWithText up to a symbol.
func (x *Lexer) TakeWithTextBefore(symbol string) string {
	return x.TakeWithText(func(rune) bool { return x.text.hasPrefix(symbol) })
}

// Accept takes the next token if it is this symbol or keyword.
func (x *Lexer) Accept(text string) bool {
	found := x.Next.Is(text)
	if found {
		x.Take()
	}
	return found
}

// Expect takes the next token, which must be this symbol or keyword.
func (x *Lexer) Expect(text string) {
	if !x.Accept(text) {
		x.Unexpected(Quote(text))
	}
}

// TakeName takes the next token, which must be a name. An error says that it expected
// what.
func (x *Lexer) TakeName(what string) string {
	if !x.Next.IsName() {
		x.Unexpected(what)
	}
	return x.Take().Text
}

// Until is the condition of a loop over the items of a list. At the closing symbol it
// takes that symbol and returns false. The end of the file is an error.
func (x *Lexer) Until(closing string) bool {
	if !x.More() {
		x.Unexpected(Quote(closing))
	}
	return x.More() && !x.Accept(closing)
}

// Unexpected fails because the next token is not the wanted one.
func (x *Lexer) Unexpected(wanted string) {
	line := x.Next.Line
	if !x.More() {
		line = x.Line()
	}
	x.FailAt(line, "expected %s but found %s", wanted, x.Next)
}

// readRune returns the next character, or 0 at the end: a file with a zero byte has been refused.
func (x *Lexer) readRune() rune {
	r, _, err := x.text.ReadRune()
	if err != nil && !errors.Is(err, io.EOF) {
		x.Check(err)
	}
	if r == '\n' {
		x.scanLine++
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
		x.text.StartRecord()
	}
	space := x.text.skipPrefix(" ")
	more := x.skipSpace()
	t := Token{Attached: !space && !more, Spaced: space && !more}
	t.Line = x.scanLine
	r := x.peek()
	for _, text := range x.syntax.Symbols {
		if rune(text[0]) == r && x.text.skipPrefix(text) {
			t.Kind, t.Text = Symbol, text
			return t
		}
	}
	switch {
	case r == 0:
	case r == '"', x.syntax.OtherQuotes != "" && strings.ContainsRune(x.syntax.OtherQuotes, r):
		t.Kind, t.Text = Quoted, x.scanQuoted()
	case r == '<' && x.syntax.Markup:
		t.Kind, t.Text = Quoted, x.scanMarkup()
	case x.syntax.InWord(r):
		var text strings.Builder
		for r != 0 && x.syntax.InWord(r) && (r != '/' || !x.atLineComment(r) && !x.atBlockComment()) {
			text.WriteRune(x.readRune())
			r = x.peek()
		}
		t.Kind, t.Text = Word, text.String()
	default:
		t.Kind, t.Text = Symbol, string(x.readRune())
	}
	return t
}

// skipSpace skips white space and comments, and reports whether there was any.
func (x *Lexer) skipSpace() (skipped bool) {
	for ; x.Err == nil; skipped = true {
		switch r := x.peek(); {
		case unicode.IsSpace(r), strings.ContainsRune(x.syntax.Blanks, r):
			x.readRune()
		case r == '/' && x.atBlockComment():
			x.text.skipPrefix("/*")
			for start := x.scanLine; x.Err == nil && !x.text.skipPrefix("*/"); {
				if x.readRune() == 0 {
					x.FailAt(start, "a comment opens here and is never closed")
				}
			}
		case x.atLineComment(r):
			for r != '\n' && r != 0 {
				r = x.readRune()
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
	start := x.scanLine
	quote := x.readRune()
	for r := x.readRune(); r != quote; r = x.readRune() {
		if r == 0 {
			x.FailAt(start, "a quote opens here and is never closed")
			break
		}
		if escaped, known := x.syntax.Escapes[x.peek()]; r == '\\' && known {
			x.readRune()
			text.WriteString(escaped)
		} else if r == '\\' && x.peek() == quote && quote != '"' {
			text.WriteRune(x.readRune())
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

// scanMarkup reads DOT's <...>, in which angle brackets nest.
func (x *Lexer) scanMarkup() string {
	var text strings.Builder
	start := x.scanLine
	x.readRune()
	for depth := 1; ; {
		r := x.readRune()
		switch r {
		case 0:
			x.FailAt(start, "a < opens here and is never closed")
			return ""
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			return text.String()
		}
		text.WriteRune(r)
	}
}

// WordsExcept returns an InWord for which only space and these characters end a word.
func WordsExcept(separators string) func(rune) bool {
	return func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(separators, r) }
}

// SpaceOrComments is a regular expression for what may stand between two tokens.
const SpaceOrComments = `(?:\s|//.*\n|/\*(?s:.*?)\*/)*`

var leadingComments = regexp.MustCompile(`^(\s+|(//|#).*|/\*(?s:.*?)\*/)*`)

// TrimLeadingComments removes the white space and comments before the first token.
func TrimLeadingComments(head string) string {
	return strings.TrimPrefix(head, leadingComments.FindString(head))
}
