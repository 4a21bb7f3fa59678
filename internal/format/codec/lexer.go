package codec

import "strings"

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
