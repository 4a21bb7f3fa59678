package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"collider/internal/graph"
)

// Notation is a way to write a formula. Its texts are patterns for fmt.
type Notation struct {
	name                           func(string) string
	bar, do, sum, ratio, bracketed string
	// bracketsRatio says that a ratio beside other factors needs brackets.
	bracketsRatio bool
}

// Text is for a terminal, and LaTeX for a paper.
var (
	Text = Notation{
		name: textName, bar: " | ", do: "do(%s)", sum: "Σ_{%s} %s", ratio: "[%s] / [%s]", bracketed: "[%s]", bracketsRatio: true,
	}
	LaTeX = Notation{
		name: latexName, bar: ` \mid `, do: `\mathrm{do}(%s)`, sum: `\sum_{%s} %s`, ratio: `\frac{%s}{%s}`, bracketed: `\left[%s\right]`,
	}
)

var plainName = regexp.MustCompile(`^[\pL\pN_.:-]+$`)

func textName(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "_", `\_`, "$", `\$`, "&", `\&`, "%", `\%`, "#", `\#`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "\n", " ", "\r", " ",
)

func latexName(name string) string { return `\text{` + latexEscaper.Replace(name) + "}" }

// Equation writes "P(y | do(x)) = …". A sum over a node that has a value outside it gives the node a prime.
func (n Notation) Equation(x, y []int32, p Product, names graph.Names) string {
	w := writer{n, names, map[int32]int{}}
	for _, v := range union(x, y, p.Free()) {
		w.bindings[v] = 1
	}
	return "P(" + w.list(y) + n.bar + fmt.Sprintf(n.do, w.list(x)) + ") = " + w.product(p)
}

type writer struct {
	Notation
	names graph.Names
	// bindings counts the values that each node has where the writer is.
	bindings map[int32]int
}

func (w writer) list(nodes []int32) string {
	words := make([]string, len(nodes))
	for i, v := range nodes {
		words[i] = w.name(w.names[v]) + strings.Repeat("'", w.bindings[v]-1)
	}
	return strings.Join(words, ", ")
}

// product writes the probabilities first. A sum reaches to the end of its product, so only the last needs no brackets.
func (w writer) product(p Product) string {
	isProbability := func(f *Factor) bool { return f.Of != nil }
	p = slices.Concat(slices.DeleteFunc(slices.Clone(p), func(f *Factor) bool { return !isProbability(f) }),
		slices.DeleteFunc(slices.Clone(p), isProbability))
	words := make([]string, len(p))
	for i, f := range p {
		words[i] = w.factor(f)
		if f.Summed != nil && i < len(p)-1 || f.Divisors != nil && w.bracketsRatio && len(p) > 1 {
			words[i] = fmt.Sprintf(w.bracketed, words[i])
		}
	}
	return strings.Join(words, " ")
}

func (w writer) factor(f *Factor) string {
	switch {
	case f.Divisors != nil:
		return fmt.Sprintf(w.ratio, w.product(f.Parts), w.product(f.Divisors))
	case f.Summed != nil:
		w.bind(f.Summed, 1)
		defer w.bind(f.Summed, -1)
		return fmt.Sprintf(w.sum, w.list(f.Summed), w.product(f.Parts))
	case len(f.Given) > 0:
		return "P(" + w.list(f.Of) + w.bar + w.list(f.Given) + ")"
	}
	return "P(" + w.list(f.Of) + ")"
}

func (w writer) bind(nodes []int32, change int) {
	for _, v := range nodes {
		w.bindings[v] += change
	}
}
