package mining

import (
	"math"
	"slices"
)

// accidental reports whether chance explains the rule d, from the literals
// numbered members to the literal w.
func (l lattice) accidental(d *dependency, members []int32, w int32) bool {
	s, needed := l.scope, demanded(len(l.scope.literals), len(members))
	// An edge that leads to none of the rule's variables is a condition too, and
	// one more way to hit on a lucky subset.
	spare := slices.DeleteFunc(slices.Clone(s.parts), func(p part) bool { return !p.fits(d) })
	if len(spare) > 0 && (len(members) > 0 || d.conclusion.isIdentity()) {
		return true
	}
	if d.conclusion.isIdentity() {
		return l.surpriseOfKey(d, w) < needed
	}
	// Matches that bind a node twice agree with themselves, so they are left out.
	meeting := s.meeting(nil, l.distinct, members)
	successes, share := s.meeting(nil, meeting, []int32{w}), s.confidence(meeting, w)
	trials := l.trials(d, successes, s.sketchedNodes)
	sampled := l.sampleTest(d, meeting, successes)
	explains := func(base float64) bool {
		return surpriseOfShare(trials, share, base) < needed &&
			surpriseOfShare(sampled.trials, min(share, sampled.share), max(base, sampled.base)) < needed
	}
	if share < l.MinConfidence || explains(l.prior(d)) || slices.ContainsFunc(spare, func(p part) bool { return explains(l.confidenceOn(p, d.conclusion)) }) {
		return true
	}
	// The rule is no news if it does nearly as well with a premise less. That goes
	// for any literal that, given the premises, says the same as the conclusion.
	for _, fewer := range lessOne(members) {
		rows := s.meeting(nil, l.distinct, fewer)
		for i, other := range s.literals {
			if closureOf(append(slices.Clip(d.premises), other)).holds(d.conclusion) && explains(s.confidence(rows, int32(i))) {
				return true
			}
		}
	}
	return false
}

// sampleTest is a rule's evidence on the sample of its nodes.
type sampleTest struct {
	trials float64
	// share is that of the sample that succeeds, and base the least to expect by chance.
	share, base float64
}

// sampleTest counts trials past the sketch's 256. So many would make any slight bias
// significant, so it guards against three:
//   - Two independent values that agree are likelier to be the common one. A rule whose
//     premise is about a property of its conclusion therefore gets no trials here.
//   - A hub's value is in many matches. The share is therefore counted in nodes, those
//     of the conclusion's variable that has more.
//   - A hub that has the commonest value of x.a meets x.a = y.b as often as that value occurs.
func (l lattice) sampleTest(d *dependency, meeting, successes selection) (test sampleTest) {
	s, w := l.scope, d.conclusion
	if slices.ContainsFunc(d.premises, func(p literal) bool { return p.reads(w.left) || p.reads(w.right) }) {
		return test
	}
	side := w.left
	if !w.isConstant() {
		if s.sampledNodes(successes, w.right.variable) > s.sampledNodes(successes, w.left.variable) {
			side = w.right
		}
		c := l.labels[s.labels[side.variable]].column(side.property)
		test.base = float64(c.mostRepeats) / float64(len(c.values))
	}
	test.trials = l.trials(d, successes, s.sampledNodes)
	test.share = float64(s.sampledNodes(successes, side.variable)) / float64(max(s.sampledNodes(meeting, side.variable), 1))
	return test
}

// trials counts a rule's independent successes. A join repeats one node in many
// matches, so they are distinct nodes: those of the conclusion, but no more than
// those of any variable that may be the common cause of their values.
func (l lattice) trials(d *dependency, rows selection, distinctNodes func(selection, int32) int) float64 {
	s, members := l.scope, d.premises
	nodesOf := func(of literal) int {
		ends := of.variables()
		nodes := max(distinctNodes(rows, ends[0]), distinctNodes(rows, ends[1]))
		if ends[0] != ends[1] && s.labels[ends[0]] == s.labels[ends[1]] {
			nodes /= 2
		}
		// A constant may be a copy of a neighbour's value.
		for i := s.identities; i < s.binary && of.isConstant(); i++ {
			if copied := s.literals[i]; (copied.left == of.left || copied.right == of.left) && s.count(rows, outside, s.meets[i], 0) == 0 {
				nodes = min(nodes, distinctNodes(rows, copied.left.variable), distinctNodes(rows, copied.right.variable))
			}
		}
		return nodes
	}
	trials := nodesOf(d.conclusion)
	// Many products of one name may each have chosen the same maker.
	if len(s.edges) == 1 && len(members) == 1 && d.premises[0].isConstant() && float64(d.support) >= narrow*float64(s.matches) {
		trials = max(trials, nodesOf(d.premises[0]))
	}
	for v := range s.size() {
		if len(s.edges) > 1 && (len(members) > 1 || len(members) == 1 && !d.names(v)) {
			trials = min(trials, distinctNodes(rows, v))
		}
	}
	return float64(trials)
}

// prior is the chance that nodes drawn at random meet a rule's conclusion.
func (l lattice) prior(d *dependency) float64 {
	labels, w := l.labelsIn(l.scope.pattern), d.conclusion
	left := labels[w.left.variable].column(w.left.property)
	if !w.isConstant() {
		right := labels[w.right.variable].column(w.right.property)
		_, pairs := overlap(left, right)
		return float64(pairs) / float64(len(left.values)) / float64(len(right.values))
	}
	if len(l.scope.edges) == 0 && len(d.premises) == 0 {
		return evenOdds
	}
	code, _ := slices.BinarySearch(left.distinct, w.right.property)
	return float64(left.counts[code]) / float64(len(left.values))
}

// names reports whether some literal of the rule is about a variable.
func (d *dependency) names(v int32) bool {
	return slices.ContainsFunc(d.literals(), func(l literal) bool { return l.left.variable == v || l.right.variable == v })
}

// fits reports whether the part has every variable of the rule.
func (p part) fits(d *dependency) bool {
	for v, number := range p.numbers {
		if number < 0 && d.names(int32(v)) {
			return false
		}
	}
	return true
}

// confidenceOn returns how often a literal holds on a part of the pattern, or 0 if that is unknown.
func (l lattice) confidenceOn(p part, w literal) float64 {
	smaller := l.scopes[p.key]
	if smaller == nil || smaller.evidence == nil {
		return 0
	}
	i := slices.Index(smaller.literals, w.renumbered(p.numbers))
	if i < 0 {
		return 0
	}
	return smaller.confidence(smaller.injective(-1), int32(i))
}

// surpriseOfKey is for a rule that concludes x = y. With premises, it must compare
// properties of x and y that should have collided.
func (l lattice) surpriseOfKey(d *dependency, w int32) float64 {
	s, ends := l.scope, d.conclusion.variables()
	if len(d.premises) == 0 {
		trials := 0
		for v := range s.size() {
			trials = max(trials, s.sketchedNodes(l.universe, v), s.sampledNodes(l.universe, v))
		}
		return surpriseOfShare(float64(trials), confidence(d.support, d.exceptions), evenOdds)
	}
	// Each pair of nodes is matched in both orders.
	expected := float64(s.count(l.universe, outside, s.meets[w], math.MaxInt64)) / 2
	for _, premise := range d.premises {
		if !premise.isMirror() || premise.variables() != ends {
			return 0
		}
		label := l.labels[s.labels[ends[0]]]
		c := label.column(premise.left.property)
		if c.prose {
			return 0
		}
		expected *= c.collisionRateAmong(label, s.bound[ends[0]])
	}
	return surpriseOfFew(float64(d.exceptions)/2, expected)
}
