package diagrams

import (
	"slices"
	"strings"
	"unicode"

	"collider/internal/format/codec"
)

var rSyntax = codec.Syntax{
	Symbols: []string{"<<-", "<-", "::", "==", "!=", "<=", ">=", `"""`, "'''"},
	InWord: func(r rune) bool {
		return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || r == '.' || r == '_'
	},
	LineComments: []string{"#"},
	Escapes:      map[rune]string{'"': `"`, '\'': "'", '\\': `\`, 'n': "\n", 't': "\t"},
	OtherQuotes:  "'`",
}

// rTerm is a token of R, or an opening bracket with the terms up to its end. That is all the
// structure that is needed to find a call and its arguments.
type rTerm struct {
	codec.Token
	inside rTerms
}

type rTerms []rTerm

var closingBracket = map[string]string{"(": ")", "[": "]", "{": "}"}

// readRTerms reads up to a closing bracket, or without one to the end of the file.
func readRTerms(x *codec.Lexer, closing string, depth int) (terms rTerms) {
	x.CheckNesting(depth)
	for closing == "" && x.More() || closing != "" && x.Until(closing) {
		term := rTerm{Token: x.Next}
		if term.Is(`"""`) || term.Is("'''") {
			// This is Python's, in which DoWhy's users keep a graph.
			term.Kind, term.Text = codec.Quoted, takeTripleQuoted(x)
		} else if x.Take(); term.Kind == codec.Symbol && closingBracket[term.Text] != "" {
			term.inside = readRTerms(x, closingBracket[term.Text], depth+1)
		}
		terms = append(terms, term)
	}
	return terms
}

func takeTripleQuoted(x *codec.Lexer) string {
	quotes := x.Next.Text
	text := x.TakeWithTextBefore(quotes)
	x.Expect(quotes)
	return text
}

// is reports whether there is a term at this place, and it is this symbol or word.
func (terms rTerms) is(i int, texts ...string) bool {
	return i >= 0 && i < len(terms) && terms[i].Kind != codec.Quoted && slices.Contains(texts, terms[i].Text)
}

// split cuts the terms at any of some symbols, and drops empty parts.
func (terms rTerms) split(symbols ...string) (parts []rTerms) {
	for start, i := 0, 0; i <= len(terms); i++ {
		if i == len(terms) || terms.is(i, symbols...) {
			if i > start {
				parts = append(parts, terms[start:i])
			}
			start = i + 1
		}
	}
	return parts
}

// rArgument is name = value, or a value alone.
type rArgument struct {
	name  string
	value rTerms
}

func (terms rTerms) arguments() (arguments []rArgument) {
	for _, part := range terms.split(",") {
		if len(part) > 2 && part.is(1, "=") {
			arguments = append(arguments, rArgument{part[0].Text, part[2:]})
		} else {
			arguments = append(arguments, rArgument{value: part})
		}
	}
	return arguments
}

// items returns the arguments of c(…) or list(…). Any other value is one item.
func (terms rTerms) items() []rArgument {
	if len(terms) == 2 && terms.is(0, "c", "list", "data.frame", "tibble") && terms.is(1, "(") {
		return terms[1].inside.arguments()
	}
	return []rArgument{{value: terms}}
}

// valueAt returns the literal, or the call, that begins at a place.
func (terms rTerms) valueAt(i int) rTerms {
	if terms.is(i+1, "(") {
		return terms[i : i+2]
	}
	return terms[min(i, len(terms)):min(i+1, len(terms))]
}

// text joins the tokens, as those of -1.5.
func (terms rTerms) text() string {
	var text strings.Builder
	for _, term := range terms {
		text.WriteString(term.Text)
	}
	return text.String()
}
