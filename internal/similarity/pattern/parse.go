package pattern

import (
	"cmp"
	"strconv"

	"collider/internal/base/fault"
	"collider/internal/base/syntax"
)

// Parse reads a pattern. An error has the line and the column. A bare * is kept
// as it is: call BoundRepeats before evaluating the pattern.
//
//	disjunction   = concatenation {"|" concatenation}
//	concatenation = factor {"/" factor}
//	factor        = {"^"} primary {"*" [number]}
//	primary       = type | "(" [disjunction] ")" | "[" disjunction "]" | "skip" "(" disjunction ")"
func Parse(text string, limits Limits) (*Pattern, error) {
	p := parser{Reader: syntax.NewReader(syntax.Language{Code: fault.InvalidPattern}, text), limits: limits}
	parsed := p.parseDisjunction(0)
	if p.Peek().Kind != syntax.End {
		p.expectedOperatorOr("the end of the pattern")
	}
	if err := cmp.Or(p.exceeded, p.Err()); err != nil {
		return nil, err
	}
	return parsed, nil
}

// parser is a recursive-descent parser. Its methods take the depth of the brackets around them.
type parser struct {
	*syntax.Reader
	limits Limits
	steps  int
	// exceeded takes the place of the Reader's error, whose code is always that of a syntax error.
	exceeded error
}

// exceed ends the reading at a limit, unless an error came first.
func (p *parser) exceed(at syntax.Token, err *fault.Error) {
	if p.Err() == nil {
		p.exceeded = err.At("", at.Line, at.Column)
		p.Fail(at, "%s", err.Detail)
	}
}

func (p *parser) parseDisjunction(depth int) *Pattern {
	parts := []*Pattern{p.parseConcatenation(depth)}
	for p.Accept("|") {
		parts = append(parts, p.parseConcatenation(depth))
	}
	return disjunction(parts...)
}

func (p *parser) parseConcatenation(depth int) *Pattern {
	parts := []*Pattern{p.parseFactor(depth)}
	for p.Accept("/") {
		parts = append(parts, p.parseFactor(depth))
	}
	return concatenation(parts...)
}

func (p *parser) parseFactor(depth int) *Pattern {
	reversed := false
	for p.Accept("^") {
		reversed = !reversed
	}
	factor := p.parsePrimary(depth)
	if reversed {
		factor = factor.Reverse()
	}
	for p.Peek().Is("*") {
		p.checkDepth(depth + factor.repeatDepth() + 1)
		p.Next()
		factor = repeat(factor, p.parseTimes())
	}
	return factor
}

func (p *parser) checkDepth(depth int) {
	if depth > p.limits.MaxDepth {
		p.exceed(p.Peek(), fault.Limit("--max-pattern-depth", "the pattern is nested more than %d deep", p.limits.MaxDepth))
	}
}

func (p *parser) parseTimes() int {
	number := p.Peek()
	if number.Kind != syntax.Number {
		return bareStar
	}
	value, _ := strconv.ParseFloat(number.Text, 64) // A number that is out of range gives +Inf.
	if value > float64(p.limits.MaxRepeats) {
		p.exceed(number, tooManyRepeats(p.limits))
	}
	times, err := strconv.Atoi(number.Text)
	if err != nil {
		p.Expected("a whole number of repeats")
	}
	p.Next()
	return times
}

func (p *parser) parsePrimary(depth int) *Pattern {
	first := p.Peek()
	switch {
	case p.Accept("("):
		if p.Accept(")") {
			p.countStep(first)
			return identity
		}
		return p.parseInside(depth, ")")
	case p.Accept("["):
		return wrap(Nested, p.parseInside(depth, "]"))
	}
	p.Name(`an edge type, "^", "(", "[" or "skip("`)
	if first.Is("skip") && p.Accept("(") {
		return wrap(Skip, p.parseInside(depth, ")"))
	}
	p.countStep(first)
	return newPattern(Pattern{Kind: Step, Type: first.Text, Line: first.Line, Column: first.Column})
}

func (p *parser) countStep(at syntax.Token) {
	p.steps++
	if p.steps > p.limits.MaxSteps {
		p.exceed(at, tooManySteps(p.limits))
	}
}

// parseInside reads what follows an opening bracket, up to and including the closing one.
func (p *parser) parseInside(depth int, bracket string) *Pattern {
	p.checkDepth(depth + 1)
	inside := p.parseDisjunction(depth + 1)
	if !p.Accept(bracket) {
		p.expectedOperatorOr(strconv.Quote(bracket))
	}
	return inside
}

// expectedOperatorOr fails at the next token, with advice for the common mistakes.
func (p *parser) expectedOperatorOr(end string) {
	const expected = `"/", "|", "*" or `
	switch next := p.Peek(); {
	case next.Is("-"), next.Is("."), next.Is(":"):
		p.Fail(next, `expected %s%s, but found %s; join steps with "/", and put a type with punctuation in backticks`, expected, end, next)
	case next.Is("^"):
		p.Fail(next, `expected %s%s, but found %s; a step backwards is written "/^TYPE"`, expected, end, next)
	default:
		p.Expected(expected + end)
	}
}
