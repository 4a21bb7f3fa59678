package pattern

import (
	"context"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/rules"
)

// Derive returns a simple pattern and, after it in the order of their text, the
// patterns that constraints relate to it (algorithms 1 and 2). Any stretch of
// the pattern that runs along a path of a constraint's source may take in side
// branches of that path as nested patterns, and skip the nodes between branches.
//
// The appendix's filters apply: a constraint is left out, with a warning, if it
// is trivial or its source lacks the type that it concludes, and a stretch is
// rewritten only if it has that type. The result is exponential at worst, and is
// refused as soon as it is known to pass the limit.
func Derive(ctx context.Context, p *Pattern, constraints []rules.Rule, limits Limits) ([]*Pattern, error) {
	if !p.Simple() {
		return nil, fault.New(fault.InvalidPattern, `constraints need a simple pattern, with "/" and "^" only; simplify it, or leave them out`)
	}
	d := deriver{limit: limits.MaxDerived}
	for _, r := range constraints {
		if err := d.add(ctx, r); err != nil {
			return nil, err
		}
	}
	derived := d.rewrite(ctx, p.Factors())
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if d.overflowed {
		return nil, fault.Limit("--max-derived-patterns",
			"the constraints derive more than %d patterns; shorten the pattern, or give fewer constraints", d.limit)
	}
	slices.SortFunc(derived[1:], byText)
	return derived, nil
}

type constraint struct {
	premise
	concludes string
}

type deriver struct {
	constraints []constraint
	limit       int
	// overflowed is set once any set of variants passes the limit. From then on
	// every set is empty, which ends the search.
	overflowed bool
}

func (d *deriver) add(ctx context.Context, r rules.Rule) error {
	conclusions, err := Conclusions(r)
	if err != nil {
		return err
	}
	if len(conclusions) > 1 {
		return fault.New(fault.InvalidRule, "the target of rule %q has %d edges; write one constraint for each", r.Name, len(conclusions))
	}
	forest, err := newPremise(r)
	if err != nil {
		return err
	}
	conclusion := conclusions[0]
	switch edges := r.Source.Edges; {
	case slices.ContainsFunc(edges, func(e rules.Edge) bool { return conclusion == Conclusion{e.Type, e.From, e.To} }):
		trace.Warn(ctx, "constraint %q derives no pattern: it is trivial", r.Name)
	case !slices.ContainsFunc(edges, func(e rules.Edge) bool { return e.Type == conclusion.Type }):
		trace.Warn(ctx, "constraint %q derives no pattern: its source has no edge of the type that it requires, %q", r.Name, conclusion.Type)
	default:
		d.constraints = append(d.constraints, constraint{forest, conclusion.Type})
	}
	return nil
}

// rewrite is algorithm 1. Its first result is the steps as they are.
func (d *deriver) rewrite(ctx context.Context, steps []*Pattern) []*Pattern {
	// suffixes[i] holds the rewritings of steps[i:].
	suffixes := make([][]*Pattern, len(steps)+1)
	suffixes[len(steps)] = []*Pattern{identity}
	for i := len(steps) - 1; i >= 0; i-- {
		suffixes[i] = d.concatenate(steps[i:i+1], suffixes[i+1])
		for _, c := range d.constraints {
			if ctx.Err() != nil {
				return nil
			}
			c.stretches(steps[i:], func(path []way) {
				suffixes[i] = d.union(suffixes[i], d.concatenate(d.along(c.premise, path), suffixes[i+len(path)]))
			})
		}
	}
	return suffixes[0]
}

// stretches visits the paths of the premise that spell a prefix of steps and
// have the concluded type.
func (c constraint) stretches(steps []*Pattern, visit func(path []way)) {
	var extend func(path, onward []way)
	extend = func(path, onward []way) {
		if slices.ContainsFunc(path, func(w way) bool { return w.step.Type == c.concludes }) {
			visit(path)
		}
		for _, w := range onward {
			if len(path) < len(steps) && w.step.key == steps[len(path)].key {
				extend(append(path, w), c.exits(w.to, w.from))
			}
		}
	}
	extend(nil, slices.Concat(c.premise...))
}

// along is algorithm 2 for one path: every traversal, from the path's start to
// its end, of every connected part of the premise that holds the path.
func (d *deriver) along(forest premise, path []way) []*Pattern {
	// nested[i] holds the choices of one or more branches at node i of the path.
	nested := make([][]*Pattern, len(path)+1)
	for i, ways := range forest.sides(path[0].from, path) {
		nested[i] = d.branches(forest, ways, 1)
	}
	nested[0] = append(nested[0], identity)
	nested[len(path)] = append(nested[len(path)], identity)
	// upTo[i] holds the traversals that end with the nests at node i.
	upTo := [][]*Pattern{nested[0]}
	for end := 1; end <= len(path); end++ {
		var arrivals []*Pattern
		for start := 0; start < end && len(nested[end]) > 0; start++ {
			arrivals = d.union(arrivals, d.concatenate(upTo[start], forms(path[start:end])))
		}
		upTo = append(upTo, d.concatenate(arrivals, nested[end]))
	}
	return upTo[len(path)]
}

// branches returns every sequence of nested patterns that enters at least
// `least` of the ways, and any connected part of what lies beyond them.
func (d *deriver) branches(forest premise, ways []way, least int) []*Pattern {
	if len(ways) < least {
		return nil
	}
	chosen := []*Pattern{identity}
	for _, w := range ways {
		var nests []*Pattern
		for _, branch := range d.beyond(forest, []way{w}) {
			nests = append(nests, wrap(Nest, branch))
		}
		more := d.concatenate(chosen, nests)
		for i, p := range more {
			// Nested patterns commute, so one order stands for all.
			more[i] = sequence(slices.SortedFunc(slices.Values(p.Factors()), byText)...)
		}
		chosen = d.union(chosen, more)
	}
	return slices.DeleteFunc(chosen, func(p *Pattern) bool { return p.Kind == Identity || len(p.Factors()) < least })
}

// beyond returns the traversals that begin with a run of ways with no fork: it
// may end there, fork there, or run on.
func (d *deriver) beyond(forest premise, run []way) []*Pattern {
	if d.overflowed {
		return nil
	}
	last := run[len(run)-1]
	onward := forest.exits(last.to, last.from)
	found := d.concatenate(forms(run), append(d.branches(forest, onward, 2), identity))
	for _, w := range onward {
		found = d.union(found, d.beyond(forest, append(run, w)))
	}
	return found
}

// forms returns a run of ways as it is and, if it has inner nodes, skipped.
func forms(run []way) []*Pattern {
	steps := make([]*Pattern, len(run))
	for i, w := range run {
		steps[i] = w.step
	}
	if len(steps) == 1 {
		return steps
	}
	plain := sequence(steps...)
	return []*Pattern{plain, wrap(Skip, plain)}
}

func (d *deriver) concatenate(heads, tails []*Pattern) []*Pattern {
	var all []*Pattern
	for _, head := range heads {
		joined := make([]*Pattern, len(tails))
		for i, tail := range tails {
			joined[i] = sequence(head, tail)
		}
		if all = d.union(all, joined); d.overflowed {
			break
		}
	}
	return all
}

func (d *deriver) union(a, b []*Pattern) []*Pattern {
	all := distinct(slices.Concat(a, b))
	if d.overflowed = d.overflowed || len(all) > d.limit; d.overflowed {
		return nil
	}
	return all
}

func byText(a, b *Pattern) int { return strings.Compare(a.text, b.text) }
