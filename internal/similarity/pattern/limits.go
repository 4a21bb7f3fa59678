package pattern

import "collider/internal/base/fault"

// Limits bound a pattern and what is derived from it.
type Limits struct {
	MaxDepth   int `name:"max-pattern-depth" default:"32" help:"Deepest nesting of brackets and repeats in a similarity pattern."`
	MaxSteps   int `name:"max-pattern-steps" default:"200" help:"Most steps in a similarity pattern, with its repeats written out."`
	MaxRepeats int `name:"max-pattern-repeats" default:"20" help:"Most repeats of one * in a similarity pattern."`
	MaxDerived int `name:"max-derived-patterns" default:"256" help:"Most patterns that constraints may derive from one."`
}

// BoundRepeats gives every bare * this number of repeats, and checks the length of the
// pattern that results.
func (p *Pattern) BoundRepeats(repeats int, limits Limits) (*Pattern, error) {
	if repeats > limits.MaxRepeats {
		return nil, tooManyRepeats(limits)
	}
	bounded := p.fillInRepeats(repeats)
	if bounded.length() > float64(limits.MaxSteps) {
		return nil, tooManySteps(limits)
	}
	return bounded, nil
}

func (p *Pattern) fillInRepeats(repeats int) *Pattern {
	if p.repeatDepth() == 0 {
		return p
	}
	parts := p.mapParts(func(part *Pattern) *Pattern { return part.fillInRepeats(repeats) })
	if p.Kind == Repeat && p.Times == bareStar {
		return repeat(parts[0], repeats)
	}
	return p.withParts(parts)
}

// length counts the steps, with the repeats written out. It is a float because
// nested repeats could overflow an integer.
func (p *Pattern) length() float64 {
	length := 0.0
	for _, part := range p.Parts {
		length += part.length()
	}
	return max(length, 1) * float64(max(p.Times, 1))
}

func tooManyRepeats(limits Limits) *fault.Error {
	return fault.Limit("--max-pattern-repeats", "a * can repeat at most %d times", limits.MaxRepeats)
}

func tooManySteps(limits Limits) *fault.Error {
	return fault.Limit("--max-pattern-steps", "the pattern has more than %d steps, with its repeats written out", limits.MaxSteps)
}

// repeatDepth returns how deep repeats are nested in the pattern.
func (p *Pattern) repeatDepth() int {
	depth := 0
	for _, part := range p.Parts {
		depth = max(depth, part.repeatDepth())
	}
	if p.Kind == Repeat {
		depth++
	}
	return depth
}
