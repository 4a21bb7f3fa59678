package codec

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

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
