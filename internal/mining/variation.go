package mining

import (
	"fmt"
	"slices"
)

// narrow is the coverage below which a rule about some constant is an anecdote.
const narrow = 0.05

// dropVariations removes from a cover the rules that say again, for a special case,
// that some properties decide another. If an address decides the browser, that also
// shows on every pattern that joins two nodes with one address, and for each
// common address; no one of those follows from the others, yet one is enough.
func dropVariations(scopes []*scope) {
	general := map[string]*dependency{}
	for _, s := range scopes {
		for _, d := range s.kept {
			if best := general[d.theme()]; !d.hasConstant() && (best == nil || d.support > best.support) {
				general[d.theme()] = d
			}
		}
	}
	for _, s := range scopes {
		before := len(s.kept)
		s.kept = slices.DeleteFunc(s.kept, func(d *dependency) bool {
			best := general[d.theme()]
			switch {
			case len(d.premises) == 0 || d.conclusion.isIdentity():
				return false
			case d.hasConstant():
				return d.coverage < narrow && (best != nil || len(s.edges) > 1)
			default:
				return best != d && len(s.edges) > 0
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
