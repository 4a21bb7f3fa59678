package syntax_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"collider/internal/base/fault"
	"collider/internal/base/syntax"
)

var language = syntax.Language{Code: fault.InvalidRule, Comments: true}

func readAll(language syntax.Language, text string) (tokens []syntax.Token, err error) {
	r := syntax.NewReader(language, text)
	for r.Peek().Kind != syntax.End {
		tokens = append(tokens, r.Next())
	}
	return tokens, r.Err()
}

func TestTheKindAndTextOfAToken(t *testing.T) {
	for _, c := range []struct {
		text string
		kind syntax.Kind
		want string
	}{
		{"_a1", syntax.Word, "_a1"},
		{"किताब", syntax.Word, "किताब"},
		{"Zoe\u0308", syntax.Word, "Zo\u00eb"},
		{"`a b`", syntax.Backticked, "a b"},
		{"`a``b```", syntax.Backticked, "a`b`"},
		{"`e\u0301\\n`", syntax.Backticked, "\u00e9\\n"},
		{`""`, syntax.String, ""},
		{`"it's"`, syntax.String, "it's"},
		{`'\'\"'`, syntax.String, `'"`},
		{`"\'\""`, syntax.String, `'"`},
		{`"\\\n\t\u00e9\U0001F600"`, syntax.String, "\\\n\té😀"},
		{"'e\u0301'", syntax.String, "e\u0301"},
		{"'a\xffb'", syntax.String, "a\uFFFDb"},
		{`"// no comment"`, syntax.String, "// no comment"},
		{"12", syntax.Number, "12"},
		{".5", syntax.Number, ".5"},
		{"1.5E-3", syntax.Number, "1.5E-3"},
		{"<=", syntax.Symbol, "<="},
		{">=", syntax.Symbol, ">="},
		{"<>", syntax.Symbol, "<>"},
		{"!=", syntax.Symbol, "!="},
		{"→", syntax.Symbol, "→"},
	} {
		got, err := readAll(language, c.text)
		if diff := cmp.Diff([]syntax.Token{{Kind: c.kind, Text: c.want, Line: 1, Column: 1}}, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", c.text, err, diff)
		}
	}
}

func TestWhereTokensEnd(t *testing.T) {
	for _, c := range []struct {
		text     string
		comments bool
		want     string
	}{
		{"a.b<-1", true, "a . b < - 1"},
		{"1.x 2e 3..4", true, "1 . x 2 e 3 . .4"},
		{"<=>", true, "<= >"},
		{"a // b\nc // d\re //", true, "a c e"},
		{"a / b", true, "a / b"},
		{"a // b", false, "a / / b"},
		{" \t\u00a0\r\n", true, ""},
	} {
		tokens, err := readAll(syntax.Language{Comments: c.comments}, c.text)
		var texts []string
		for _, token := range tokens {
			texts = append(texts, token.Text)
		}
		if got := strings.Join(texts, " "); err != nil || got != c.want {
			t.Errorf("%q: got %q and %v, want %q", c.text, got, err, c.want)
		}
	}
}

func TestPositionsCountCharacters(t *testing.T) {
	for text, want := range map[string][2]int{
		"é '😀' x":      {1, 7},
		"\uFEFFx":      {1, 1},
		"\tx":          {1, 2},
		"a\n x":        {2, 2},
		"a\r\n\r\nx":   {3, 1},
		"a\r\rx":       {3, 1},
		"// é\n  x":    {2, 3},
		"`a\nb` x":     {2, 4},
		`"\u00e9\n" x`: {1, 12},
	} {
		tokens, err := readAll(language, text)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if last := tokens[len(tokens)-1]; last.Text != "x" || [2]int{last.Line, last.Column} != want {
			t.Errorf("%q: the last token is %#v, want x at %v", text, last, want)
		}
	}
}

func TestTextThatIsNoToken(t *testing.T) {
	for text, want := range map[string]string{
		`é "open`:     `line 1, column 3: this string has no closing " on its line`,
		"\n'a\nb'":    `line 2, column 1: this string has no closing ' on its line`,
		`a "C:\data"`: `line 1, column 3: this string has an unknown escape; write a backslash as \\`,
		"a “b”":       `line 1, column 3: “ is a typographic quote; write " or '`,
		"a `b``":      "line 1, column 3: this name has no closing backtick",
		"`` a":        "line 1, column 1: a name cannot be empty",
	} {
		_, err := readAll(language, text)
		if fault.CodeOf(err) != language.Code || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAnErrorSaysWhatWasFound(t *testing.T) {
	for text, want := range map[string]string{
		"for ":        "line 1, column 5: expected a label, but found the end of the text",
		"FOR 'a'":     `line 1, column 5: expected a label, but found the string "a"`,
		"For 12":      `line 1, column 5: expected a label, but found "12"`,
		"`FOR` a":     `line 1, column 1: expected "FOR", but found "FOR"`,
		"x 'unclosed": `line 1, column 1: expected "FOR", but found "x"`,

		strings.Repeat("é", 99): `line 1, column 1: expected "FOR", but found "` + strings.Repeat("é", 40) + `"`,
	} {
		r := syntax.NewReader(language, text)
		r.Expect("FOR")
		r.Name("a label")
		if err := r.Err(); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAReaderEndsAtItsFirstError(t *testing.T) {
	r := syntax.NewReader(language, "a b c")
	r.Fail(r.Next(), "first")
	r.Fail(r.Peek(), "second")
	if r.Accept("b") || r.Next().Kind != syntax.End || r.Peek().Kind != syntax.End || r.Err().Error() != "line 1, column 1: first" {
		t.Errorf("the next token is %s, and the error is %v", r.Peek(), r.Err())
	}
}

func TestOnlyNamesThatNeedBackticksGetThem(t *testing.T) {
	for name, want := range map[string]string{"é_1": "é_1", "1a": "`1a`", "a b": "`a b`", "a`b": "`a``b`"} {
		if got := syntax.QuoteName(name); got != want {
			t.Errorf("QuoteName(%q) = %s, want %s", name, got, want)
		}
	}
}

func TestWhatIsQuotedReadsAsItself(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := norm.NFC.String(rapid.StringN(1, 8, -1).Draw(t, "name"))
		text := rapid.String().Draw(t, "text")
		tokens, err := readAll(language, syntax.QuoteName(name)+" "+syntax.Backtick(name)+" "+syntax.QuoteString(text))
		if err != nil || len(tokens) != 3 || tokens[0].Text != name || tokens[1].Text != name || tokens[2].Text != text {
			t.Fatalf("got %q and %v", tokens, err)
		}
	})
}
