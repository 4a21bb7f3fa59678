package mining

import (
	"fmt"
	"slices"
)

// narrow is the coverage below which a rule about some constant is an anecdote.
const narrow = 0.05

// dropVariations removes from a cover the rules that say again, for a special case,
// what a general rule says. If an address decides the browser, that also shows on
// every pattern that joins two nodes with one address, and for each common address.
// If orders copy a value from their city, whatever hints at the city predicts it.
// None of those follows from the others, yet the general rule is enough.
func dropVariations(scopes []*scope) {
	g := generalRules{best: map[string]*dependency{}, named: map[labelled]bool{}, copied: map[labelled]bool{}}
	for _, s := range scopes {
		for _, d := range s.kept {
			if !d.hasConstant() && !d.conclusion.isIdentity() {
				g.add(s, d)
			}
		}
	}
	for _, s := range scopes {
		before := len(s.kept)
		s.kept = slices.DeleteFunc(s.kept, func(d *dependency) bool { return g.explain(s, d) })
		s.accidents += before - len(s.kept)
	}
}

// generalRules sums up the rules about values that have no constant.
type generalRules struct {
	// best has the best supported of each theme.
	best map[string]*dependency
	// named has the properties in rules with premises, and copied those in rules without.
	named, copied map[labelled]bool
}

type labelled struct{ label, property int32 }

func (s *scope) labelled(t term) labelled { return labelled{s.labels[t.variable], t.property} }

func (g generalRules) add(s *scope, d *dependency) {
	if best := g.best[d.theme()]; best == nil || d.support > best.support {
		g.best[d.theme()] = d
	}
	properties := g.named
	if len(d.premises) == 0 {
		properties = g.copied
	}
	for _, l := range d.literals() {
		properties[s.labelled(l.left)], properties[s.labelled(l.right)] = true, true
	}
}

func (g generalRules) explain(s *scope, d *dependency) bool {
	switch {
	case len(d.premises) == 0 || d.conclusion.isIdentity():
		return false
	case !d.hasConstant():
		return g.best[d.theme()] != d && len(s.edges) > 0
	case len(s.edges) > 0 && g.copied[s.labelled(d.conclusion.left)]:
		return true
	}
	isNamed := func(l literal) bool { return g.named[s.labelled(l.left)] }
	return d.coverage < narrow && (len(s.edges) > 1 || len(d.premises) > 1 || g.best[d.theme()] != nil || slices.ContainsFunc(d.literals(), isNamed))
}

func (d *dependency) hasConstant() bool { return slices.ContainsFunc(d.literals(), literal.isConstant) }

// theme is the properties of the conclusion and of the premises, whoever has them.
func (d *dependency) theme() string {
	var properties []string
	for _, l := range d.literals() {
		pair := []int32{l.left.property, l.right.property}
		if l.isConstant() {
			pair[1] = pair[0]
		}
		slices.Sort(pair)
		properties = append(properties, fmt.Sprint(pair))
	}
	slices.Sort(properties[1:])
	return fmt.Sprint(properties)
}
