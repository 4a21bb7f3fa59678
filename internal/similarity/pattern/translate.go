package pattern

import "collider/internal/base/fault"

// Translate rewrites a pattern for the schema that a transformation leads to,
// given the rules that lead back (theorem 1). A type that those rules conclude
// becomes skip(…) of the traversals of their sources, and other types stay. Labels
// in the rules are not carried over, since a pattern has none.
//
// Where the rules restore the original graph, the result has the same matrix on
// the new graph as p has on the original.
func Translate(p *Pattern, inverse []Dependency, limits Limits) (*Pattern, error) {
	uses := map[string]int{}
	for _, step := range p.Steps() {
		uses[step.Type]++
	}
	traversals := map[string][]*Pattern{}
	newSteps := 0
	for _, d := range inverse {
		for _, conclusion := range d.Conclusions {
			if uses[conclusion.Type] == 0 {
				continue
			}
			newSteps += uses[conclusion.Type] * max(len(d.Source.Edges), 1)
			if newSteps > limits.MaxSteps {
				return nil, fault.Limit("--max-pattern-steps", "the translated pattern would have more than %d steps", limits.MaxSteps)
			}
			traversal, err := traverse(d, conclusion)
			if err != nil {
				return nil, err
			}
			traversals[conclusion.Type] = append(traversals[conclusion.Type], traversal)
		}
	}
	return p.replaceSteps(traversals), nil
}

// traverse returns the pattern that follows the whole source of a rule from one
// end of a conclusion to the other, with the side branches nested.
func traverse(d Dependency, conclusion Conclusion) (*Pattern, error) {
	forest, err := newPremise(d)
	switch {
	case err != nil:
		return nil, err
	case len(d.Source.Where) > 0:
		return nil, fault.New(fault.InvalidRule,
			"rule %q has a WHERE, which a pattern cannot express; translation needs rules of edges alone", d.Name)
	case len(d.Source.Edges) != len(d.Source.Nodes)-1:
		return nil, fault.New(fault.InvalidRule,
			"the source of rule %q is in several parts, which a pattern cannot follow; connect them", d.Name)
	}
	path, _ := forest.path(conclusion.From, conclusion.To)
	branches := forest.sideBranches(conclusion.From, path)
	traversal := forest.nestAll(branches[0])
	for i, h := range path {
		traversal = concatenation(traversal, h.step, forest.nestAll(branches[i+1]))
	}
	return traversal, nil
}

// nestAll returns one nested pattern for each hop, which covers the whole subtree
// that the hop leads into. Within it, only a fork needs further nesting.
func (forest premise) nestAll(hops []hop) *Pattern {
	nested := make([]*Pattern, len(hops))
	for i, h := range hops {
		branch := h.step
		next := forest.hopsAfter(h)
		for len(next) == 1 {
			branch = concatenation(branch, next[0].step)
			next = forest.hopsAfter(next[0])
		}
		nested[i] = wrap(Nested, concatenation(branch, forest.nestAll(next)))
	}
	return concatenation(nested...)
}

// replaceSteps replaces each step whose type has traversals.
func (p *Pattern) replaceSteps(traversals map[string][]*Pattern) *Pattern {
	if found := traversals[p.Type]; p.Kind == Step && found != nil {
		replacement := wrap(Skip, disjunction(found...))
		if p.Reversed {
			return replacement.Reverse()
		}
		return replacement
	}
	parts := p.mapParts(func(part *Pattern) *Pattern { return part.replaceSteps(traversals) })
	if p.Kind == Disjunction {
		makeDistinct(parts)
	}
	return p.withParts(parts)
}

// makeDistinct keeps alternatives that have become equal from counting only once.
// It appends skip(()) to them, which changes their text and none of their counts.
func makeDistinct(alternatives []*Pattern) {
	seen := map[string]bool{}
	for i := range alternatives {
		for seen[alternatives[i].key] {
			alternatives[i] = concatenation(alternatives[i], wrap(Skip, identity))
		}
		seen[alternatives[i].key] = true
	}
}
