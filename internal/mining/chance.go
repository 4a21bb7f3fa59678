package mining

import (
	"encoding/binary"
	"math"
	"net/netip"
	"slices"
	"strings"

	"collider/internal/graph"
)

// Among thousands of rules that are tried, many hold by luck. A rule's surprise
// is −ln of a bound on the chance that the data would fit it so well if there
// were nothing to it, and it must outweigh the number of rules of its length.

const (
	// falseAlarms is the accidents that the test should let through on one pattern.
	falseAlarms = 0.01
	// evenOdds is the chance of a fact about which nothing else is known.
	evenOdds = 0.5
	// proseWords is the mean length from which a column is running text.
	proseWords = 8
)

// demanded is the surprise that a rule needs, with this many premises chosen from so many items.
func demanded(items, premises int) float64 {
	return float64(premises+1)*math.Log(float64(items)) - math.Log(falseAlarms)
}

// surpriseOfShare is for independent trials, of which a share succeeded where
// base was to be expected (the Chernoff bound).
func surpriseOfShare(trials, share, base float64) float64 {
	if share <= base {
		return 0
	}
	divergence := share * math.Log(share/base)
	if share < 1 {
		divergence += (1 - share) * math.Log((1-share)/(1-base))
	}
	return trials * divergence
}

// surpriseOfFew is for seeing so few collisions, where their number is Poisson.
func surpriseOfFew(seen, expected float64) float64 {
	switch {
	case seen >= expected:
		return 0
	case seen == 0:
		return expected
	}
	return expected - seen + seen*math.Log(seen/expected)
}

// collisionRate is the chance that two different nodes agree in a column.
func collisionRate(c *column) float64 {
	_, pairs := overlap(c, c)
	nodes := float64(len(c.values))
	return float64(pairs-int64(c.present.Len())) / max(nodes*(nodes-1), 1)
}

// accidental reports whether chance explains a rule, whose premises these rows meet.
// The trials are distinct nodes, since a join repeats one node in many matches. The
// base is the best that the conclusion does with a premise or an edge less.
func (l lattice) accidental(d *dependency, members []int32, rows graph.Set, w int32) bool {
	s := l.scope
	if d.conclusion.isIdentity() {
		return l.surpriseOfKey(d, rows, w) < demanded(len(s.literals), len(members))
	}
	supporting := slices.DeleteFunc(rows.Members(), func(row int32) bool { return !s.supports[w].Has(row) })
	ends := d.conclusion.variables()
	trials := float64(max(s.distinctNodes(supporting, ends[0]), s.distinctNodes(supporting, ends[1])))
	if ends[0] != ends[1] && s.labels[ends[0]] == s.labels[ends[1]] {
		trials /= 2
	}
	explains := func(base float64) bool {
		return surpriseOfShare(trials, confidence(d.support, d.exceptions), base) < demanded(len(s.literals), len(members))
	}
	return explains(l.prior(d)) ||
		slices.ContainsFunc(lessOne(members), func(fewer []int32) bool { return explains(s.confidence(s.meeting(nil, l.universe, fewer), w)) }) ||
		slices.ContainsFunc(s.parts, func(p part) bool { return explains(l.confidenceOn(p, d)) })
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

// fits reports whether the part has every variable of the rule.
func (p part) fits(d *dependency) bool {
	return !slices.ContainsFunc(d.literals(), func(l literal) bool {
		ends := l.variables()
		return p.numbers[ends[0]] < 0 || p.numbers[ends[1]] < 0
	})
}

// confidenceOn returns the confidence of a rule on a part of its pattern, or 0 where it has none.
func (l lattice) confidenceOn(p part, d *dependency) float64 {
	smaller := l.scopes[p.key]
	if smaller == nil || smaller.evidence == nil || !p.fits(d) {
		return 0
	}
	var items []int32
	for _, literal := range renumberAll(d.literals(), p.numbers) {
		items = append(items, int32(slices.Index(smaller.literals, literal)))
	}
	if slices.Contains(items, -1) {
		return 0
	}
	return smaller.confidence(smaller.meeting(nil, l.miner.universe(smaller, -1), items[1:]), items[0])
}

// surpriseOfKey is for a rule that concludes x = y. A key compares properties of x
// and y, and has no edge to spare; it is surprising if they should have collided.
func (l lattice) surpriseOfKey(d *dependency, rows graph.Set, w int32) float64 {
	s, ends := l.scope, d.conclusion.variables()
	if slices.ContainsFunc(s.parts, func(p part) bool { return p.fits(d) }) {
		return 0
	}
	if len(d.premises) == 0 {
		trials, members := 0, rows.Members()
		for v := range s.size() {
			trials = max(trials, s.distinctNodes(members, v))
		}
		return surpriseOfShare(float64(trials), confidence(d.support, d.exceptions), evenOdds)
	}
	// Each pair of nodes is matched in both orders.
	expected := float64(s.outside(l.universe, s.meets[w], math.MaxInt64)) / 2
	for _, premise := range d.premises {
		if !premise.isMirror() || premise.variables() != ends {
			return 0
		}
		expected *= collisionRate(l.labels[s.labels[ends[0]]].column(premise.left.property))
	}
	return surpriseOfFew(float64(d.exceptions)/2, expected)
}

// surpriseOfUnique is for one column as the key of a label. Ids are unique anyway,
// and so are prose and widely scattered numbers, such as times in milliseconds.
func (m *miner) surpriseOfUnique(c *column, support, exceptions int64) float64 {
	var numbers []float64
	words := 0
	for _, value := range c.distinct {
		if number, ok := magnitude(m.values[value]); ok {
			numbers = append(numbers, number)
		} else if text, ok := m.values[value].(string); ok {
			words += strings.Count(text, " ") + 1
		}
	}
	switch {
	case !c.informative || words >= proseWords*len(c.distinct):
		return 0
	case len(numbers) == len(c.distinct):
		return surpriseOfFew(float64(exceptions)/2, expectedCollisions(numbers))
	}
	return surpriseOfShare(float64(support), confidence(support, exceptions), evenOdds)
}

// magnitude places a value on a line, if it is a number, a time or an IPv4 address.
func magnitude(value any) (float64, bool) {
	switch value := value.(type) {
	case int64:
		return float64(value), true
	case float64:
		return value, true
	case graph.Tagged:
		moment, ok := value.Time()
		return float64(moment.UnixMilli()), ok
	case string:
		if address, err := netip.ParseAddr(value); err == nil && address.Is4() {
			octets := address.As4()
			return float64(binary.BigEndian.Uint32(octets[:])), true
		}
	}
	return 0, false
}

// expectedCollisions estimates how many of some distinct numbers would coincide
// if each moved a little: one whose neighbour is k steps away has a chance of 1/k.
// A step is the greatest common divisor of the gaps, which fractions lack.
func expectedCollisions(numbers []float64) (expected float64) {
	slices.Sort(numbers)
	step := 0.0
	for i := 1; i < len(numbers); i++ {
		gap := numbers[i] - numbers[i-1]
		if gap != math.Trunc(gap) || math.IsInf(gap, 0) {
			return 0
		}
		// Integers past 2^53 may have rounded to one float.
		gap = max(gap, 1)
		for expected += 1 / gap; gap > 0; {
			step, gap = gap, math.Mod(step, gap)
		}
	}
	return expected * step
}
