// Package pattern is the language of the patterns that similarity is measured
// along. They are the rich-relationship expressions of Chodpathumwan et al.,
// "Structurally Robust Similarity Search", section 4.2, spelled like SPARQL's
// property paths. Comments cite that paper.
//
// Start with Pattern in pattern.go, and Parse. Two functions rewrite a pattern by
// rules: Translate for a transformed schema, and Derive for a graph's constraints.
package pattern

import (
	"slices"
	"strconv"
	"strings"

	"collider/internal/base/syntax"
)

// Kind is the outermost operator of a pattern.
type Kind int

// The kinds, each with its commuting matrix M, which counts the instances of the
// pattern between each two nodes.
const (
	Identity      Kind = iota // (): the identity matrix
	Step                      // T or ^T: the adjacency matrix of an edge type, or its transpose
	Concatenation             // p/q: the product
	Disjunction               // p|q: the sum
	Nested                    // [p]: the row sums of M(p), on the diagonal
	Skip                      // skip(p): 1 where M(p) is not 0
	Repeat                    // p*n: the sum of the powers from 0 to n
)

// bareStar is the Times of a * that has no number.
const bareStar = -1

// Pattern is an immutable expression in normal form: only steps are reversed,
// concatenations and disjunctions are flat, no concatenation has the identity as a
// part, and no disjunction has two equal parts.
type Pattern struct {
	Kind  Kind
	Parts []*Pattern
	// Type and Reversed describe a step.
	Type     string
	Reversed bool
	// Line and Column say where a step was written, or are 0.
	Line, Column int
	// Times is the n of p*n.
	Times int

	text string
	// key is the text with the parts of every disjunction sorted. Two patterns count
	// as equal if their keys are.
	key string
}

var identity = newPattern(Pattern{Kind: Identity})

func concatenation(parts ...*Pattern) *Pattern {
	return join(Concatenation, slices.DeleteFunc(flatten(Concatenation, parts), func(p *Pattern) bool { return p.Kind == Identity }))
}

func disjunction(parts ...*Pattern) *Pattern {
	return join(Disjunction, distinct(flatten(Disjunction, parts)))
}

// wrap returns [p] or skip(p).
func wrap(kind Kind, p *Pattern) *Pattern {
	return newPattern(Pattern{Kind: kind, Parts: []*Pattern{p}})
}

func repeat(p *Pattern, times int) *Pattern {
	return newPattern(Pattern{Kind: Repeat, Parts: []*Pattern{p}, Times: times})
}

// join returns the concatenation or disjunction of parts that are flat already.
func join(kind Kind, parts []*Pattern) *Pattern {
	switch len(parts) {
	case 0:
		return identity
	case 1:
		return parts[0]
	default:
		return newPattern(Pattern{Kind: kind, Parts: parts})
	}
}

// flatten replaces each part of this kind with its own parts.
func flatten(kind Kind, parts []*Pattern) []*Pattern {
	flat := make([]*Pattern, 0, len(parts))
	for _, part := range parts {
		if part.Kind == kind {
			flat = append(flat, part.Parts...)
		} else {
			flat = append(flat, part)
		}
	}
	return flat
}

// distinct keeps the first of equal patterns, in place.
func distinct(patterns []*Pattern) []*Pattern {
	seen := make(map[string]bool, len(patterns))
	return slices.DeleteFunc(patterns, func(p *Pattern) bool {
		repeated := seen[p.key]
		seen[p.key] = true
		return repeated
	})
}

// newPattern fills in the text and the key.
func newPattern(p Pattern) *Pattern {
	p.text = p.spell(func(part *Pattern) string { return part.text }, false)
	p.key = p.text
	if p.Kind == Disjunction || slices.ContainsFunc(p.Parts, func(part *Pattern) bool { return part.key != part.text }) {
		p.key = p.spell(func(part *Pattern) string { return part.key }, p.Kind == Disjunction)
	}
	return &p
}

// spell writes the outermost operator around the texts of the parts.
func (p *Pattern) spell(textOf func(*Pattern) string, sorted bool) string {
	parts := make([]string, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = textOf(part)
		if needsParentheses(part.Kind, p.Kind) {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	if sorted {
		slices.Sort(parts)
	}
	switch p.Kind {
	case Step:
		if p.Reversed {
			return "^" + syntax.QuoteName(p.Type)
		}
		return syntax.QuoteName(p.Type)
	case Concatenation:
		return strings.Join(parts, "/")
	case Disjunction:
		return strings.Join(parts, "|")
	case Nested:
		return "[" + parts[0] + "]"
	case Skip:
		return "skip(" + parts[0] + ")"
	case Repeat:
		if p.Times == bareStar {
			return parts[0] + "*"
		}
		return parts[0] + "*" + strconv.Itoa(p.Times)
	default:
		return "()"
	}
}

// needsParentheses reports whether an operator binds less tightly than the one around it.
func needsParentheses(inner, outer Kind) bool {
	return outer == Concatenation && inner == Disjunction || outer == Repeat && (inner == Disjunction || inner == Concatenation)
}

// String spells the pattern so that Parse gives it back.
func (p *Pattern) String() string { return p.text }

// Reverse returns ^p, whose matrix is the transpose.
func (p *Pattern) Reverse() *Pattern {
	switch p.Kind {
	case Step:
		reversed := *p
		reversed.Reversed = !p.Reversed
		return newPattern(reversed)
	case Nested: // A diagonal matrix is its own transpose.
		return p
	}
	parts := p.mapParts((*Pattern).Reverse)
	if p.Kind == Concatenation {
		slices.Reverse(parts)
	}
	return p.withParts(parts)
}

// ThereAndBack returns p/^p.
func (p *Pattern) ThereAndBack() *Pattern { return concatenation(p, p.Reverse()) }

func (p *Pattern) mapParts(change func(*Pattern) *Pattern) []*Pattern {
	parts := make([]*Pattern, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = change(part)
	}
	return parts
}

// withParts returns the same operator on other parts.
func (p *Pattern) withParts(parts []*Pattern) *Pattern {
	switch p.Kind {
	case Concatenation:
		return concatenation(parts...)
	case Disjunction:
		return disjunction(parts...)
	case Nested, Skip, Repeat:
		return newPattern(Pattern{Kind: p.Kind, Parts: parts, Times: p.Times})
	default:
		return p
	}
}

// Factors returns the parts of a concatenation, or else the pattern itself.
func (p *Pattern) Factors() []*Pattern {
	if p.Kind == Concatenation {
		return p.Parts
	}
	return []*Pattern{p}
}

// Steps returns the pattern's steps from left to right.
func (p *Pattern) Steps() []*Pattern {
	if p.Kind == Step {
		return []*Pattern{p}
	}
	var steps []*Pattern
	for _, part := range p.Parts {
		steps = append(steps, part.Steps()...)
	}
	return steps
}

// Simple reports whether the pattern is a meta-path, which is a concatenation of steps.
func (p *Pattern) Simple() bool {
	return !slices.ContainsFunc(p.Factors(), func(factor *Pattern) bool { return factor.Kind != Step })
}
