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
// patterns that constraints relate to it (algorithms 1 and 2). Where a sub-path of
// the pattern is also a path in the premise of a constraint, it may gain that
// path's side branches as nested patterns, and skip the nodes between branches.
//
// The appendix's filters apply. A constraint is left out, with a warning, if it
// is trivial or its premise lacks the type that it concludes, and a sub-path is
// rewritten only if it has that type. The result is exponential at worst, and is
// refused as soon as it is known to pass the limit.
func Derive(ctx context.Context, p *Pattern, constraints []Dependency, limits Limits) ([]*Pattern, error) {
	if !p.Simple() {
		return nil, fault.New(fault.InvalidPattern, `constraints need a simple pattern, with "/" and "^" only; simplify it, or leave them out`)
	}
	d := deriver{limit: limits.MaxDerived}
	for _, c := range constraints {
		if err := d.addConstraint(ctx, c); err != nil {
			return nil, err
		}
	}
	derived := d.rewrite(ctx, p.Factors())
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if d.exceeded {
		return nil, fault.Limit("--max-derived-patterns",
			"the constraints derive more than %d patterns; shorten the pattern, or give fewer constraints", d.limit)
	}
	slices.SortFunc(derived[1:], byText)
	return derived, nil
}

// constraint is a Dependency with one conclusion that has passed the filters.
type constraint struct {
	premise
	concludedType string
}

// deriver builds sets of patterns, as slices without duplicates.
type deriver struct {
	constraints []constraint
	limit       int
	// exceeded is set once any set passes the limit. From then on every union is
	// empty, which ends the search.
	exceeded bool
}

func (d *deriver) addConstraint(ctx context.Context, c Dependency) error {
	if len(c.Conclusions) > 1 {
		return fault.New(fault.InvalidRule, "the target of rule %q has %d edges; write one constraint for each", c.Name, len(c.Conclusions))
	}
	forest, err := newPremise(c)
	if err != nil {
		return err
	}
	conclusion := c.Conclusions[0]
	switch {
	case slices.ContainsFunc(c.Source.Edges, func(e rules.Edge) bool { return conclusion == Conclusion{e.Type, e.From, e.To} }):
		trace.Warn(ctx, "constraint %q derives no pattern: it is trivial", c.Name)
	case !slices.ContainsFunc(c.Source.Edges, func(e rules.Edge) bool { return e.Type == conclusion.Type }):
		trace.Warn(ctx, "constraint %q derives no pattern: its source has no edge of the type that it requires, %q", c.Name, conclusion.Type)
	default:
		d.constraints = append(d.constraints, constraint{forest, conclusion.Type})
	}
	return nil
}

// rewrite is algorithm 1, by dynamic programming over the suffixes of the steps.
// Its first result is the steps as they are.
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
			c.visitMatchingPaths(steps[i:], func(path []hop) {
				suffixes[i] = d.union(suffixes[i], d.concatenate(d.traversals(c.premise, path), suffixes[i+len(path)]))
			})
		}
	}
	return suffixes[0]
}

// visitMatchingPaths visits each path of the premise that spells a prefix of the
// steps and has an edge of the concluded type.
func (c constraint) visitMatchingPaths(steps []*Pattern, visit func(path []hop)) {
	var extend func(path, next []hop)
	extend = func(path, next []hop) {
		if slices.ContainsFunc(path, func(h hop) bool { return h.step.Type == c.concludedType }) {
			visit(path)
		}
		for _, h := range next {
			if len(path) < len(steps) && h.step.key == steps[len(path)].key {
				extend(append(path, h), c.hopsAfter(h))
			}
		}
	}
	extend(nil, slices.Concat(c.premise...))
}

// traversals is algorithm 2 for one path. It returns every traversal, from the
// path's start to its end, of every connected subgraph of the premise that holds
// the path. A traversal nests side branches at some nodes of the path, and crosses
// each sub-path between those nodes either plainly or skipped.
func (d *deriver) traversals(forest premise, path []hop) []*Pattern {
	// nested[i] holds the ways to nest at least one side branch at node i of the path.
	nested := make([][]*Pattern, len(path)+1)
	for i, hops := range forest.sideBranches(path[0].from, path) {
		nested[i] = d.nestings(forest, hops, 1)
	}
	// A sub-path may also begin or end at an end of the path where nothing is nested.
	nested[0] = append(nested[0], identity)
	nested[len(path)] = append(nested[len(path)], identity)
	// upTo[i] holds the traversals as far as node i that end with one of nested[i].
	upTo := [][]*Pattern{nested[0]}
	for end := 1; end <= len(path); end++ {
		var arrivals []*Pattern
		for start := 0; start < end && len(nested[end]) > 0; start++ {
			arrivals = d.union(arrivals, d.concatenate(upTo[start], plainAndSkipped(path[start:end])))
		}
		upTo = append(upTo, d.concatenate(arrivals, nested[end]))
	}
	return upTo[len(path)]
}

// nestings returns every concatenation of nested patterns that enters at least so
// many of the hops from one node, and any connected part of what lies beyond each.
func (d *deriver) nestings(forest premise, hops []hop, atLeast int) []*Pattern {
	if len(hops) < atLeast {
		return nil
	}
	chosen := []*Pattern{identity}
	for _, h := range hops {
		var nested []*Pattern
		for _, branch := range d.branchTraversals(forest, []hop{h}) {
			nested = append(nested, wrap(Nested, branch))
		}
		extended := d.concatenate(chosen, nested)
		for i, p := range extended {
			// Nested patterns commute, so one order stands for all.
			extended[i] = concatenation(slices.SortedFunc(slices.Values(p.Factors()), byText)...)
		}
		chosen = d.union(chosen, extended)
	}
	return slices.DeleteFunc(chosen, func(p *Pattern) bool { return p.Kind == Identity || len(p.Factors()) < atLeast })
}

// branchTraversals returns the traversals of a side branch that begin with a path
// and nest nothing on the way. At the end of that path, a traversal stops, or forks
// into two or more nested patterns, or goes on by one more hop.
func (d *deriver) branchTraversals(forest premise, path []hop) []*Pattern {
	if d.exceeded {
		return nil
	}
	next := forest.hopsAfter(path[len(path)-1])
	found := d.concatenate(plainAndSkipped(path), append(d.nestings(forest, next, 2), identity))
	for _, h := range next {
		found = d.union(found, d.branchTraversals(forest, append(path, h)))
	}
	return found
}

// plainAndSkipped returns a path as the pattern p and, if it has inner nodes, as skip(p).
func plainAndSkipped(path []hop) []*Pattern {
	steps := make([]*Pattern, len(path))
	for i, h := range path {
		steps[i] = h.step
	}
	if len(steps) == 1 {
		return steps
	}
	plain := concatenation(steps...)
	return []*Pattern{plain, wrap(Skip, plain)}
}

// concatenate returns every head followed by every tail.
func (d *deriver) concatenate(heads, tails []*Pattern) (all []*Pattern) {
	for _, head := range heads {
		if d.exceeded {
			break
		}
		joined := make([]*Pattern, len(tails))
		for i, tail := range tails {
			joined[i] = concatenation(head, tail)
		}
		all = d.union(all, joined)
	}
	return all
}

// union keeps the order of its arguments, and is where the limit is enforced.
func (d *deriver) union(a, b []*Pattern) []*Pattern {
	all := distinct(slices.Concat(a, b))
	if d.exceeded || len(all) > d.limit {
		d.exceeded = true
		return nil
	}
	return all
}

func byText(a, b *Pattern) int { return strings.Compare(a.text, b.text) }
