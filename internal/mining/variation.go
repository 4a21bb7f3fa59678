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
	type labelled struct{ label, property int32 }
	general, copied := map[string]*dependency{}, map[labelled]bool{}
	for _, s := range scopes {
		for _, d := range s.kept {
			if d.hasConstant() {
				continue
			}
			if best := general[d.theme()]; best == nil || d.support > best.support {
				general[d.theme()] = d
			}
			for _, t := range []term{d.conclusion.left, d.conclusion.right} {
				if len(d.premises) == 0 {
					copied[labelled{s.labels[t.variable], t.property}] = true
				}
			}
		}
	}
	for _, s := range scopes {
		before := len(s.kept)
		s.kept = slices.DeleteFunc(s.kept, func(d *dependency) bool {
			best, subject := general[d.theme()], d.conclusion.left
			switch {
			case len(d.premises) == 0 || d.conclusion.isIdentity():
				return false
			case !d.hasConstant():
				return best != d && len(s.edges) > 0
			case len(s.edges) > 0 && copied[labelled{s.labels[subject.variable], subject.property}]:
				return true
			default:
				return d.coverage < narrow && (best != nil || len(s.edges) > 1 || len(d.premises) > 1)
			}
		})
		s.accidents += before - len(s.kept)
	}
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
