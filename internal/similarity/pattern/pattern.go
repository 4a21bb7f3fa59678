// Package pattern is the language of rich-relationship expressions
// (Chodpathumwan et al., "Structurally Robust Similarity Search", section 4.2),
// and the rewritings of them that follow from rules.
package pattern

import (
	"slices"
	"strconv"
	"strings"

	"collider/internal/base/syntax"
)

// Kind is the outermost operator of a pattern.
type Kind int

// The kinds, each with M, the matrix that counts its instances between nodes.
const (
	Identity Kind = iota // (): the identity
	Step                 // T or ^T: the edges of one type
	Sequence             // p/q: the product
	Choice               // p|q: the sum
	Nest                 // [p]: the row sums, on the diagonal
	Skip                 // skip(p): 1 where M(p) is not 0
	Repeat               // p*n: the sum of the powers from 0 to n
)

// unstated is the Times of a bare *.
const unstated = -1

// Pattern is an immutable expression in normal form: only steps are reversed,
// sequences and choices are flat, and no choice has two equal parts.
type Pattern struct {
	Kind  Kind
	Parts []*Pattern
	// Type and Reversed describe a step.
	Type     string
	Reversed bool
	// Line and Column say where a step was written, or are 0.
	Line, Column int
	// Times is the bound of a repeat.
	Times int

	text string
	// key is the text with the parts of every choice sorted.
	key string
}

var identity = finish(Pattern{Kind: Identity})

func step(edgeType string, reversed bool) *Pattern {
	return finish(Pattern{Kind: Step, Type: edgeType, Reversed: reversed})
}

func sequence(parts ...*Pattern) *Pattern {
	return join(Sequence, slices.DeleteFunc(flatten(Sequence, parts), func(p *Pattern) bool { return p.Kind == Identity }))
}

func choice(parts ...*Pattern) *Pattern {
	return join(Choice, distinct(flatten(Choice, parts)))
}

func wrap(kind Kind, p *Pattern) *Pattern {
	return finish(Pattern{Kind: kind, Parts: []*Pattern{p}})
}

func repeat(p *Pattern, times int) *Pattern {
	return finish(Pattern{Kind: Repeat, Parts: []*Pattern{p}, Times: times})
}

func join(kind Kind, parts []*Pattern) *Pattern {
	switch len(parts) {
	case 0:
		return identity
	case 1:
		return parts[0]
	default:
		return finish(Pattern{Kind: kind, Parts: parts})
	}
}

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

func finish(p Pattern) *Pattern {
	p.text = p.spell(func(part *Pattern) string { return part.text }, false)
	p.key = p.text
	if p.Kind == Choice || slices.ContainsFunc(p.Parts, func(part *Pattern) bool { return part.key != part.text }) {
		p.key = p.spell(func(part *Pattern) string { return part.key }, p.Kind == Choice)
	}
	return &p
}

func (p *Pattern) spell(textOf func(*Pattern) string, sorted bool) string {
	parts := make([]string, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = textOf(part)
		if p.Kind == Sequence && part.Kind == Choice || p.Kind == Repeat && (part.Kind == Choice || part.Kind == Sequence) {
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
	case Sequence:
		return strings.Join(parts, "/")
	case Choice:
		return strings.Join(parts, "|")
	case Nest:
		return "[" + parts[0] + "]"
	case Skip:
		return "skip(" + parts[0] + ")"
	case Repeat:
		if p.Times == unstated {
			return parts[0] + "*"
		}
		return parts[0] + "*" + strconv.Itoa(p.Times)
	default:
		return "()"
	}
}

// String spells the pattern so that Parse gives it back.
func (p *Pattern) String() string { return p.text }

// Reverse returns ^p, whose matrix is the transpose.
func (p *Pattern) Reverse() *Pattern {
	switch p.Kind {
	case Step:
		reversed := *p
		reversed.Reversed = !p.Reversed
		return finish(reversed)
	case Nest:
		return p
	}
	parts := p.mapParts((*Pattern).Reverse)
	if p.Kind == Sequence {
		slices.Reverse(parts)
	}
	return p.with(parts)
}

// ThereAndBack returns p/^p.
func (p *Pattern) ThereAndBack() *Pattern { return sequence(p, p.Reverse()) }

func (p *Pattern) mapParts(change func(*Pattern) *Pattern) []*Pattern {
	parts := make([]*Pattern, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = change(part)
	}
	return parts
}

// with returns the same operator on other parts.
func (p *Pattern) with(parts []*Pattern) *Pattern {
	switch p.Kind {
	case Sequence:
		return sequence(parts...)
	case Choice:
		return choice(parts...)
	case Nest, Skip, Repeat:
		return finish(Pattern{Kind: p.Kind, Parts: parts, Times: p.Times})
	default:
		return p
	}
}

// Factors returns the parts of a sequence, or else the pattern itself.
func (p *Pattern) Factors() []*Pattern {
	if p.Kind == Sequence {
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

// Simple reports whether the pattern is a meta-path: steps and nothing else.
func (p *Pattern) Simple() bool {
	return !slices.ContainsFunc(p.Factors(), func(factor *Pattern) bool { return factor.Kind != Step })
}
