package pattern_test

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/similarity/pattern"
)

var limits = settings.Defaults[pattern.Limits]()

func parse(t *testing.T, text string) *pattern.Pattern {
	t.Helper()
	p, err := pattern.Parse(text, limits)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return p
}

var normalForms = map[string]string{
	" A / ^B ":            "A/^B",
	"^^A":                 "A",
	"^(A/B|C)":            "^B/^A|^C",
	"^[A/B]":              "[A/B]",
	"^SKIP(A/B)":          "skip(^B/^A)",
	"^A*2/B|C":            "^A*2/B|C",
	"(A/B)*/(C|D)":        "(A/B)*/(C|D)",
	"((A))/(B/C)":         "A/B/C",
	"A|B|A":               "A|B",
	"[A|B]|[B|A]":         "[A|B]",
	"A/()/B":              "A/B",
	"()|A*0":              "()|A*0",
	"skip/`skip`":         "skip/skip",
	"`has part`/`a``b`":   "`has part`/`a``b`",
	"e\u0301crit/`ÉCRIT`": "écrit/ÉCRIT",
}

func TestNormalForm(t *testing.T) {
	for text, want := range normalForms {
		if got := parse(t, text).String(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

var wrongPatterns = []struct {
	text   string
	code   fault.Code
	column int
	says   string
}{
	{"", fault.InvalidPattern, 1, "expected an edge type"},
	{"A/", fault.InvalidPattern, 3, "expected an edge type"},
	{"A|/B", fault.InvalidPattern, 3, "expected an edge type"},
	{"A B", fault.InvalidPattern, 3, `expected "/", "|", "*" or the end`},
	{"(A/B", fault.InvalidPattern, 5, `")"`},
	{"[A)", fault.InvalidPattern, 3, `"]"`},
	{"[]", fault.InvalidPattern, 2, "expected an edge type"},
	{"A^B", fault.InvalidPattern, 2, `"/^TYPE"`},
	{"éa-B", fault.InvalidPattern, 3, "backticks"},
	{"A//^A", fault.InvalidPattern, 3, "expected an edge type"},
	{"A*1.5", fault.InvalidPattern, 3, "whole number"},
	{"A/`B", fault.InvalidPattern, 3, "closing backtick"},
	{"A*21", fault.LimitExceeded, 3, "--max-pattern-repeats"},
	{"A*99999999999999999999", fault.LimitExceeded, 3, "--max-pattern-repeats"},
	{strings.Repeat("(", 100000), fault.LimitExceeded, 34, "--max-pattern-depth"},
	{"A" + strings.Repeat("*", 100), fault.LimitExceeded, 34, "--max-pattern-depth"},
	{strings.Repeat("A/", 300) + "A", fault.LimitExceeded, 401, "--max-pattern-steps"},
}

func TestWrongPatterns(t *testing.T) {
	for _, c := range wrongPatterns {
		_, err := pattern.Parse(c.text, limits)
		got, ok := errors.AsType[*fault.Error](err)
		if !ok || got.Code != c.code || got.Column != c.column || !strings.Contains(got.Detail, c.says) {
			t.Errorf("%.30s: got %v, want %s at column %d with %s", c.text, err, c.code, c.column, c.says)
		}
	}
}

func TestBoundRepeats(t *testing.T) {
	if got, err := parse(t, "A*/[B*2/C*]").BoundRepeats(4, limits); err != nil || got.String() != "A*4/[B*2/C*4]" {
		t.Errorf("got %v, %v", got, err)
	}
	for text, repeats := range map[string]int{"A*": 21, "(A*20)*": 20} {
		if _, err := parse(t, text).BoundRepeats(repeats, limits); fault.CodeOf(err) != fault.LimitExceeded {
			t.Errorf("%s with %d repeats: got %v", text, repeats, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range normalForms {
		f.Add(text)
	}
	for _, c := range wrongPatterns {
		f.Add(c.text[:min(len(c.text), 80)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := pattern.Parse(text, limits)
		if err != nil {
			known, ok := errors.AsType[*fault.Error](err)
			if !ok || known.Line < 1 || known.Column < 1 || known.Column > utf8.RuneCountInString(text)+1 {
				t.Fatalf("the error has no place in the text: %v", err)
			}
			return
		}
		again, err := pattern.Parse(p.String(), limits)
		if err != nil || again.String() != p.String() {
			t.Fatalf("%s reads back as %v (%v)", p, again, err)
		}
		if back := p.Reverse().Reverse(); back.String() != p.String() {
			t.Fatalf("%s reversed twice is %s", p, back)
		}
		if _, err := p.BoundRepeats(3, limits); err != nil && fault.CodeOf(err) != fault.LimitExceeded {
			t.Fatal(err)
		}
	})
}
