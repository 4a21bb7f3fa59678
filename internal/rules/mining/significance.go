package mining

import (
	"encoding/binary"
	"math"
	"net/netip"
	"slices"
	"strings"

	"collider/internal/graph"
)

// Among thousands of rules that are tried, many hold by luck. A rule's significance
// is −ln p, where p bounds the chance that unrelated values would fit it so well.

// These are judgements, and not fitted. The tests check that with them noise yields
// no rule, and LDBC those of its schema.
const (
	// falseAlarms is the chance that some accident of one length passes, on one pattern.
	falseAlarms = 0.01
	// evenOdds is the chance of a fact about which nothing else is known.
	evenOdds = 0.5
	// keyCollisions is the greatest share of the expected collisions that a nearly true key may have.
	keyCollisions = 0.2
	// proseWords is the mean number of words from which a column is running text.
	proseWords = 8
)

// requiredSignificance is Bonferroni's correction, for all the rules that have this
// many premises and one conclusion, each one of so many items.
func requiredSignificance(items, premises int) float64 {
	return float64(premises+1)*math.Log(float64(items)) - math.Log(falseAlarms)
}

// shareSignificance is the Chernoff bound for independent trials, of which a share
// succeeded where the share base was to be expected.
func shareSignificance(trials, share, base float64) float64 {
	if share <= base {
		return 0
	}
	divergence := share * math.Log(share/base)
	if share < 1 {
		divergence += (1 - share) * math.Log((1-share)/(1-base))
	}
	return trials * divergence
}

// collisionSignificance is the Chernoff bound for seeing so few collisions, which are
// pairs of nodes that agree in a key, where their number is Poisson.
func collisionSignificance(seen, expected float64) float64 {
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

// columnKeySignificance is for one column as the key of a label. It is low where the
// values would be unique anyway: ids, and scattered numbers such as times in milliseconds.
func (m *miner) columnKeySignificance(c *column, support, exceptions int64) float64 {
	if !c.informative {
		return 0
	}
	var numbers []float64
	for _, value := range c.distinct {
		number, ok := magnitude(m.values[value])
		if !ok {
			return shareSignificance(float64(support), confidence(support, exceptions), evenOdds)
		}
		numbers = append(numbers, number)
	}
	return collisionSignificance(float64(exceptions)/2, expectedCollisions(numbers))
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
// they were drawn at random, as densely as they lie among their nearest few. It takes
// the possible values to be a step apart, the greatest common divisor of the gaps.
// Fractions have no such step, and so give 0.
func expectedCollisions(numbers []float64) (expected float64) {
	const window = 8 // the neighbours that give a number's density; a guess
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
		neighbours := float64(min(i, window))
		expected += neighbours / max(numbers[i]-numbers[max(i-window, 0)], neighbours) / 2
	}
	return expected * step
}
