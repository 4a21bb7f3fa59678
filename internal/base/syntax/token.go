// Package syntax is the lexer that small languages share, so that they spell names,
// strings and numbers alike and word their errors alike. Start at Reader, which gives
// a parser its tokens. QuoteName and QuoteString are for printers.
package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Kind is the class of a token.
type Kind int

// The kinds of token.
const (
	End Kind = iota
	// Word is a name without backticks. Only a Word can be a keyword.
	Word
	Backticked
	String
	// Number has no sign.
	Number
	// Symbol is one of <=, >=, <> and !=, or else any single character.
	Symbol
)

// Token is a unit of the text. Text has no quotes or escapes, and a name is in
// Unicode NFC, as the names in a graph are. Line and Column count from 1, in
// characters.
type Token struct {
	Kind         Kind
	Text         string
	Line, Column int
}

// Is reports whether the token is this symbol, or this keyword in any letter case.
func (t Token) Is(text string) bool {
	return (t.Kind == Symbol || t.Kind == Word) && strings.EqualFold(t.Text, text)
}

// IsName reports whether the token is a name, with or without backticks.
func (t Token) IsName() bool {
	return t.Kind == Word || t.Kind == Backticked
}

// String describes the token for a message.
func (t Token) String() string {
	switch t.Kind {
	case End:
		return "the end of the text"
	case String:
		return fmt.Sprintf("the string %.40q", t.Text)
	default:
		return fmt.Sprintf("%.40q", t.Text)
	}
}

// QuoteName spells a name so that it scans as itself, in backticks only where
// it needs them. It is not for Cypher, whose backticks follow other rules.
func QuoteName(name string) string {
	for i, r := range name {
		if !continuesWord(r) || (i == 0 && !startsWord(r)) {
			return Backtick(name)
		}
	}
	return name
}

// Backtick spells a name so that it is never taken for a keyword.
func Backtick(name string) string {
	return "`" + strings.ReplaceAll(name, "`", "``") + "`"
}

// QuoteString spells a string so that it scans as itself.
func QuoteString(text string) string {
	return strconv.Quote(text)
}

func startsWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r)
}

func continuesWord(r rune) bool {
	return startsWord(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}
