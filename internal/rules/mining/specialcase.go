package mining

import (
	"fmt"
	"slices"
)

// broadCoverage is the share of the matches below which a rule about a constant
// counts as a special case. It is a judgement, and not fitted.
const broadCoverage = 0.05

// dropSpecialCases removes from a cover the rules that only repeat a general rule,
// which is one with no constant, although it does not imply them. A rule with
// premises is dropped if
//   - it is a general rule on a pattern with edges, and another on the same
//     properties has more support;
//   - it has a constant and an edge, and concludes a property that always equals
//     another, so that whatever predicts the other predicts it too; or
//   - it has a constant, covers little, and either is long or names a property that
//     a general rule names.
func dropSpecialCases(mined []*minedPattern) {
	g := generalRules{best: map[string]*dependency{}, named: map[labelled]bool{}, copied: map[labelled]bool{}}
	for _, mp := range mined {
		for _, d := range mp.kept {
			if !d.hasConstant() && !d.conclusion.isIdentity() {
				g.add(mp, d)
			}
		}
	}
	for _, mp := range mined {
		before := len(mp.kept)
		mp.kept = slices.DeleteFunc(mp.kept, func(d *dependency) bool { return g.subsume(mp, d) })
		mp.accidents += before - len(mp.kept)
	}
}

// generalRules sums up the rules about values that have no constant.
type generalRules struct {
	// best has the best supported rule for each propertyKey.
	best map[string]*dependency
	// named has the properties in rules with premises, and copied those in rules without.
	named, copied map[labelled]bool
}

// labelled is a property of one label.
type labelled struct{ label, property int32 }

func (mp *minedPattern) labelled(t term) labelled { return labelled{mp.labels[t.variable], t.property} }

func (g generalRules) add(mp *minedPattern, d *dependency) {
	if best := g.best[d.propertyKey()]; best == nil || d.support > best.support {
		g.best[d.propertyKey()] = d
	}
	properties := g.named
	if len(d.premises) == 0 {
		properties = g.copied
	}
	for _, l := range d.literals() {
		properties[mp.labelled(l.left)], properties[mp.labelled(l.right)] = true, true
	}
}

// subsume reports whether a rule is a special case of the general ones.
func (g generalRules) subsume(mp *minedPattern, d *dependency) bool {
	switch {
	case len(d.premises) == 0 || d.conclusion.isIdentity():
		return false
	case !d.hasConstant():
		return g.best[d.propertyKey()] != d && len(mp.edges) > 0
	case len(mp.edges) > 0 && g.copied[mp.labelled(d.conclusion.left)]:
		return true
	}
	isNamed := func(l literal) bool { return g.named[mp.labelled(l.left)] }
	return d.coverage < broadCoverage &&
		(len(mp.edges) > 1 || len(d.premises) > 1 || g.best[d.propertyKey()] != nil || slices.ContainsFunc(d.literals(), isNamed))
}

func (d *dependency) hasConstant() bool { return slices.ContainsFunc(d.literals(), literal.isConstant) }

// propertyKey is the same for two rules whose conclusions, and whose premises, are
// about the same properties, of whichever variables.
func (d *dependency) propertyKey() string {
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
