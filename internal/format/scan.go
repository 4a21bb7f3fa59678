package format

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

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
	if !x.inRecord {
		x.text.mark()
	}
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
		case unicode.IsSpace(r), strings.ContainsRune(x.syntax.blanks, r):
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
