package pattern

import (
	"collider/internal/base/fault"
	"collider/internal/rules"
)

// Translate rewrites a pattern for the schema that a transformation leads to,
// given the rules that lead back (theorem 1). A type that those rules conclude
// becomes skip(…) of the traversals of their sources; other types stay. Labels
// in the rules are not carried over, since a pattern has none.
//
// Where the rules restore the original graph, the result has the same matrix on
// the new graph as p has on the original.
func Translate(p *Pattern, inverse []rules.Rule, limits Limits) (*Pattern, error) {
	uses, written := map[string]int{}, 0
	for _, step := range p.Steps() {
		uses[step.Type]++
	}
	traversals := map[string][]*Pattern{}
	for _, r := range inverse {
		conclusions, err := Conclusions(r)
		if err != nil {
			return nil, err
		}
		for _, conclusion := range conclusions {
			if uses[conclusion.Type] == 0 {
				continue
			}
			if written += uses[conclusion.Type] * max(len(r.Source.Edges), 1); written > limits.MaxSteps {
				return nil, fault.Limit("--max-pattern-steps", "the translated pattern would have more than %d steps", limits.MaxSteps)
			}
			traversal, err := traverse(r, conclusion)
			if err != nil {
				return nil, err
			}
			traversals[conclusion.Type] = append(traversals[conclusion.Type], traversal)
		}
	}
	return p.replace(traversals), nil
}

// traverse returns the pattern that follows the whole source of a rule from one
// end of its conclusion to the other, with the side branches nested.
func traverse(r rules.Rule, conclusion Conclusion) (*Pattern, error) {
	forest, err := newPremise(r)
	if err != nil {
		return nil, err
	}
	if len(r.Source.Where) > 0 {
		return nil, fault.New(fault.InvalidRule, "rule %q has a WHERE, which a pattern cannot express; translation needs rules of edges alone", r.Name)
	}
	if len(r.Source.Edges) != len(r.Source.Nodes)-1 {
		return nil, fault.New(fault.InvalidRule, "the source of rule %q is in several parts, which a pattern cannot follow; connect them", r.Name)
	}
	path, _ := forest.path(conclusion.From, conclusion.To)
	sides := forest.sides(conclusion.From, path)
	traversal := forest.nests(sides[0])
	for i, w := range path {
		traversal = sequence(traversal, w.step, forest.nests(sides[i+1]))
	}
	return traversal, nil
}

// nests returns a nested pattern for everything that lies beyond each way.
func (forest premise) nests(ways []way) *Pattern {
	nests := make([]*Pattern, len(ways))
	for i, w := range ways {
		branch, onward := w.step, forest.exits(w.to, w.from)
		for len(onward) == 1 {
			branch, onward = sequence(branch, onward[0].step), forest.exits(onward[0].to, onward[0].from)
		}
		nests[i] = wrap(Nest, sequence(branch, forest.nests(onward)))
	}
	return sequence(nests...)
}

func (p *Pattern) replace(traversals map[string][]*Pattern) *Pattern {
	if found := traversals[p.Type]; p.Kind == Step && found != nil {
		replacement := wrap(Skip, choice(found...))
		if p.Reversed {
			return replacement.Reverse()
		}
		return replacement
	}
	parts := p.mapParts(func(part *Pattern) *Pattern { return part.replace(traversals) })
	if p.Kind == Choice {
		keepApart(parts)
	}
	return p.with(parts)
}

// keepApart pads alternatives that have become equal, and so would count once,
// with a factor that changes no count.
func keepApart(alternatives []*Pattern) {
	seen := map[string]bool{}
	for i := range alternatives {
		for seen[alternatives[i].key] {
			alternatives[i] = sequence(alternatives[i], wrap(Skip, identity))
		}
		seen[alternatives[i].key] = true
	}
}
