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
	// keyCollisions is the most that a nearly true key may have of the collisions to be expected.
	keyCollisions = 0.2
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

// surpriseOfFew is for seeing so few collisions, where their number is Poisson. A
// key that has a good part of the collisions to be expected is no key.
func surpriseOfFew(seen, expected float64) float64 {
	switch {
	case seen >= keyCollisions*expected:
		return 0
	case seen == 0:
		return expected
	}
	return expected - seen + seen*math.Log(seen/expected)
}

// collisionRate is the chance that two different nodes agree in a column.
func (c *column) collisionRate() float64 {
	nodes := float64(len(c.values))
	return float64(c.collisions) / max(nodes*(nodes-1), 1)
}

// collisionRateAmong is collisionRate for some of a label's nodes.
func (c *column) collisionRateAmong(l *label, nodes []int32) float64 {
	counts, collisions := make([]int64, len(c.distinct)), int64(0)
	for _, node := range nodes {
		if code := c.codes[l.position(node)]; code != missing {
			collisions += 2 * counts[code]
			counts[code]++
		}
	}
	return float64(collisions) / float64(max(len(nodes)*(len(nodes)-1), 1))
}

// surpriseOfUnique is for one column as the key of a label. Ids are unique anyway,
// and so are widely scattered numbers, such as times in milliseconds.
func (m *miner) surpriseOfUnique(c *column, support, exceptions int64) float64 {
	if !c.informative {
		return 0
	}
	var numbers []float64
	for _, value := range c.distinct {
		number, ok := magnitude(m.values[value])
		if !ok {
			return surpriseOfShare(float64(support), confidence(support, exceptions), evenOdds)
		}
		numbers = append(numbers, number)
	}
	return surpriseOfFew(float64(exceptions)/2, expectedCollisions(numbers))
}

// isProse reports whether a column is running text, which identifies nothing however seldom it repeats.
func (m *miner) isProse(c *column) bool {
	words := 0
	for _, value := range c.distinct {
		if text, ok := m.values[value].(string); ok {
			words += strings.Count(text, " ") + 1
		}
	}
	return words >= proseWords*len(c.distinct)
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

// expectedCollisions estimates how many of some distinct numbers would coincide if
// they were drawn at random, at the density that they have locally. The values to
// draw from are a step apart: the greatest common divisor of the gaps, which
// fractions lack.
func expectedCollisions(numbers []float64) (expected float64) {
	const window = 8
	slices.Sort(numbers)
	step := 0.0
	for i := 1; i < len(numbers); i++ {
		gap := numbers[i] - numbers[i-1]
		if gap != math.Trunc(gap) || math.IsInf(gap, 0) {
			return 0
		}
		// Integers past 2^53 may have rounded to one float.
		for gap = max(gap, 1); gap > 0; {
			step, gap = gap, math.Mod(step, gap)
		}
		steps := float64(min(i, window))
		expected += steps / max(numbers[i]-numbers[max(i-window, 0)], steps) / 2
	}
	return expected * step
}
