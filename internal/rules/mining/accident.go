package mining

import (
	"math"
	"slices"
)

// isAccident reports whether chance explains a rule that holds. The rule's premises
// and conclusion are also given by their positions among the pattern's literals.
//
// Its share of successes must be significantly above each rate that it might have
// anyway: among random nodes, on a smaller pattern, and with one premise less.
func (l lattice) isAccident(d *dependency, premises []int32, conclusion int32) bool {
	mp, required := l.mined, requiredSignificance(len(l.mined.literals), len(premises))
	// An edge that the rule could do without is a condition too, and so one more way
	// to hit on a lucky subset. Only a rule with no other condition may have one.
	smaller := slices.DeleteFunc(slices.Clone(mp.subPatterns), func(p subPattern) bool { return !p.hasVariablesOf(d) })
	if len(smaller) > 0 && (len(premises) > 0 || d.conclusion.isIdentity()) {
		return true
	}
	if d.conclusion.isIdentity() {
		return l.keySignificance(d, conclusion) < required
	}
	// Matches that bind a node twice agree with themselves, so they are left out.
	tried := mp.meeting(nil, l.injective, premises)
	successes, share := mp.meeting(nil, tried, []int32{conclusion}), mp.confidence(tried, conclusion)
	trials, sampled := l.trials(d, successes, mp.sketchedNodes), l.sampleTest(d, tried, successes)
	explains := func(base float64) bool {
		return shareSignificance(trials, share, base) < required &&
			shareSignificance(sampled.trials, min(share, sampled.share), max(base, sampled.base)) < required
	}
	if share < l.MinConfidence || explains(l.prior(d)) ||
		slices.ContainsFunc(smaller, func(p subPattern) bool { return explains(l.confidenceOn(p, d.conclusion)) }) {
		return true
	}
	// With a premise less, try each literal that says the same as the conclusion, given the premises.
	for _, fewer := range leaveOneOut(premises) {
		rows := mp.meeting(nil, l.injective, fewer)
		for i, other := range mp.literals {
			if closureOf(append(slices.Clip(d.premises), other)).holds(d.conclusion) && explains(mp.confidence(rows, int32(i))) {
				return true
			}
		}
	}
	return false
}

// sampleTest is a rule's evidence on the sample of its nodes.
type sampleTest struct {
	// share is that of the sample that succeeds, and base the least to expect by chance.
	trials, share, base float64
}

// sampleTest counts trials past the sketch's 256. So many would make any slight bias
// significant, so it guards against three:
//   - Two independent values that agree are likelier to be the common one. A rule whose
//     premise is about a property of its conclusion therefore gets no trials here.
//   - A hub's value is in many matches. The share is therefore counted in nodes, those
//     of the conclusion's variable that has more.
//   - A hub y with the commonest value of x.a meets x.a = y.b as often as that value occurs.
func (l lattice) sampleTest(d *dependency, tried, successes rowSet) (test sampleTest) {
	mp, left, right := l.mined, d.conclusion.left, d.conclusion.right
	if slices.ContainsFunc(d.premises, func(p literal) bool { return p.reads(left) || p.reads(right) }) {
		return test
	}
	side := left
	if !d.conclusion.isConstant() {
		if mp.sampledNodes(successes, right.variable) > mp.sampledNodes(successes, left.variable) {
			side = right
		}
		c := l.columnOf(side)
		test.base = float64(c.mostRepeats) / float64(len(c.values))
	}
	test.trials = l.trials(d, successes, mp.sampledNodes)
	test.share = float64(mp.sampledNodes(successes, side.variable)) / float64(max(mp.sampledNodes(tried, side.variable), 1))
	return test
}

// trials counts a rule's independent successes. A join repeats one node in many
// matches, so they are distinct nodes: those of the conclusion, but no more than
// those of any variable that may be the common cause of their values.
func (l lattice) trials(d *dependency, successes rowSet, countNodes func(rowSet, int32) int) float64 {
	mp := l.mined
	nodesOf := func(of literal) int {
		ends := of.variables()
		nodes := max(countNodes(successes, ends[0]), countNodes(successes, ends[1]))
		// It takes two nodes of one label to make one comparison.
		if ends[0] != ends[1] && mp.labels[ends[0]] == mp.labels[ends[1]] {
			nodes /= 2
		}
		// Where the value always equals a neighbour's, it may be a copy, and the fewer nodes count.
		for i := mp.identities; i < mp.firstUnary && of.isConstant(); i++ {
			if copied := mp.literals[i]; copied.reads(of.left) && mp.count(successes, outside, mp.meets[i], 0) == 0 {
				nodes = min(nodes, countNodes(successes, copied.left.variable), countNodes(successes, copied.right.variable))
			}
		}
		return nodes
	}
	trials := nodesOf(d.conclusion)
	// Over a single edge, each node that meets a broad premise picks its neighbour by
	// itself. Each is then a trial, even if all pick the same few.
	if len(mp.edges) == 1 && len(d.premises) == 1 && d.premises[0].isConstant() && float64(d.support) >= broadCoverage*float64(mp.matches) {
		trials = max(trials, nodesOf(d.premises[0]))
	}
	// On a longer pattern, a variable that the rule does not name may be the common
	// cause. With several premises, any variable may be.
	for v := range mp.size() {
		if len(mp.edges) > 1 && (len(d.premises) > 1 || len(d.premises) == 1 && !d.names(v)) {
			trials = min(trials, countNodes(successes, v))
		}
	}
	return float64(trials)
}

func (l lattice) columnOf(t term) *column {
	return l.labels[l.mined.labels[t.variable]].column(t.property)
}

// prior is the chance that nodes drawn at random meet a rule's conclusion.
func (l lattice) prior(d *dependency) float64 {
	left := l.columnOf(d.conclusion.left)
	if !d.conclusion.isConstant() {
		right := l.columnOf(d.conclusion.right)
		_, pairs := overlap(left, right)
		return float64(pairs) / float64(len(left.values)) / float64(len(right.values))
	}
	// "Every node has this value" would be its own prior.
	if len(l.mined.edges) == 0 && len(d.premises) == 0 {
		return evenOdds
	}
	code, _ := slices.BinarySearch(left.distinct, d.conclusion.right.property)
	return float64(left.counts[code]) / float64(len(left.values))
}

// names reports whether some literal of the rule is about a variable.
func (d *dependency) names(v int32) bool {
	return slices.ContainsFunc(d.literals(), func(l literal) bool { return l.left.variable == v || l.right.variable == v })
}

// hasVariablesOf reports whether the sub-pattern has every variable of the rule.
func (p subPattern) hasVariablesOf(d *dependency) bool {
	for v, number := range p.numbers {
		if number < 0 && d.names(int32(v)) {
			return false
		}
	}
	return true
}

// confidenceOn returns how often a literal holds on a sub-pattern, or 0 if that is unknown.
func (l lattice) confidenceOn(p subPattern, conclusion literal) float64 {
	smaller := l.byKey[p.key]
	if smaller == nil || smaller.evidence == nil {
		return 0
	}
	i := slices.Index(smaller.literals, conclusion.renumbered(p.numbers))
	if i < 0 {
		return 0
	}
	return smaller.confidence(smaller.injectiveRows(noIdentity), int32(i))
}

// keySignificance is for a rule that concludes x = y. Its premises, if any, must
// compare properties of x and y in which different nodes would often agree by chance.
func (l lattice) keySignificance(d *dependency, conclusion int32) float64 {
	mp, ends := l.mined, d.conclusion.variables()
	if len(d.premises) == 0 {
		trials := 0
		for v := range mp.size() {
			trials = max(trials, mp.sketchedNodes(l.universe, v), mp.sampledNodes(l.universe, v))
		}
		return shareSignificance(float64(trials), confidence(d.support, d.exceptions), evenOdds)
	}
	// Each pair of nodes is matched in both orders.
	expected := float64(mp.count(l.universe, outside, mp.meets[conclusion], math.MaxInt64)) / 2
	for _, premise := range d.premises {
		if !premise.comparesOneProperty() || premise.variables() != ends {
			return 0
		}
		c := l.columnOf(premise.left)
		if c.prose {
			return 0
		}
		expected *= c.collisionRateAmong(l.labels[mp.labels[ends[0]]], mp.bindable[ends[0]])
	}
	return collisionSignificance(float64(d.exceptions)/2, expected)
}
