package mining

import (
	"cmp"
	"maps"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

// missing stands in a column for a node that lacks the property.
const missing = -1

// table is the properties of a label's nodes, by their positions in it.
type table struct {
	columns []*column
	// omitted counts the properties past MaxProperties.
	omitted int
	// unary are the literals about one node, as the variable 0.
	unary []literal
	// class is equal for two nodes exactly when they meet the same unary literals.
	class []int32
}

// column is one property of a label's nodes.
type column struct {
	property int32
	// values holds the number of each node's value, and codes its position in distinct.
	values, codes []int32
	// distinct is in rising order, and counts says how many nodes have each.
	distinct, counts []int32
	present          graph.Set
	// collisions counts the ordered pairs of different nodes that agree.
	collisions int64
	// mostRepeats is the greatest of counts.
	mostRepeats int32
	// informative is false for a column that only repeats the ids. prose is true for running text.
	informative, prose bool
}

func (t *table) column(property int32) *column {
	return t.columns[slices.IndexFunc(t.columns, func(c *column) bool { return c.property == property })]
}

// tabulate fills in the table of a label.
func (m *miner) tabulate(l *label) {
	byProperty := make([]*column, len(m.properties))
	for _, property := range m.chooseProperties(l) {
		byProperty[property] = &column{
			property: property, values: slices.Repeat([]int32{missing}, len(l.nodes)), present: graph.NewSet(len(l.nodes)),
			informative: slices.ContainsFunc(l.sets, func(set int32) bool { return m.informative[setProperty{set, property}] }),
		}
		l.columns = append(l.columns, byProperty[property])
	}
	for position, node := range l.nodes {
		for _, cell := range m.cellsOf(node) {
			if c := byProperty[cell.property]; c != nil {
				c.values[position] = cell.value
				c.present.Add(int32(position))
			}
		}
	}
	for _, c := range l.columns {
		c.encode()
		c.prose = m.isProse(c)
	}
	for i, c := range l.columns {
		for _, value := range m.constants(c) {
			l.unary = append(l.unary, literal{term{0, c.property}, term{constant, value}})
		}
		for _, other := range l.columns[i+1:] {
			if m.comparable(c, other) {
				l.unary = append(l.unary, equate(term{0, c.property}, term{0, other.property}))
			}
		}
	}
	// Every pattern on a label with too many literals is skipped, so the rest need not be kept.
	if len(l.unary) > m.limits.MaxLiterals {
		l.unary = slices.Clone(l.unary[:m.limits.MaxLiterals+1])
		return
	}
	l.classify()
}

// chooseProperties returns the commonest of those that the request allows, sorted by name.
func (m *miner) chooseProperties(l *label) []int32 {
	counts := map[int32]int{}
	for _, node := range l.nodes {
		for _, cell := range m.cellsOf(node) {
			counts[cell.property]++
		}
	}
	maps.DeleteFunc(counts, func(property int32, _ int) bool { return !selects(m.Properties, m.properties[property]) })
	byName := func(a, b int32) int { return cmp.Compare(m.properties[a], m.properties[b]) }
	chosen := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int { return cmp.Or(counts[b]-counts[a], byName(a, b)) })
	l.omitted = max(len(chosen)-m.limits.MaxProperties, 0)
	return slices.SortedFunc(slices.Values(chosen[:len(chosen)-l.omitted]), byName)
}

// encode works out all else from values, by sorting them.
func (c *column) encode() {
	keys := make([]uint64, 0, len(c.values))
	for position, value := range c.values {
		if value != missing {
			keys = append(keys, uint64(value)<<32|uint64(position))
		}
	}
	slices.Sort(keys)
	c.codes = slices.Repeat([]int32{missing}, len(c.values))
	for i, key := range keys {
		if i == 0 || key>>32 != keys[i-1]>>32 {
			c.distinct, c.counts = append(c.distinct, int32(key>>32)), append(c.counts, 0)
		}
		c.codes[uint32(key)] = int32(len(c.distinct) - 1)
		c.collisions += 2 * int64(c.counts[len(c.counts)-1])
		c.counts[len(c.counts)-1]++
		c.mostRepeats = max(c.mostRepeats, c.counts[len(c.counts)-1])
	}
}

// constants returns the commonest values of a column that can be written in a rule.
func (m *miner) constants(c *column) []int32 {
	// Among many values that occur once, any choice would be arbitrary.
	least := int32(1)
	if !m.Exhaustive && (len(c.distinct) > m.TopValues || !c.informative) {
		least = 2
	}
	var codes []int32
	for code, count := range c.counts {
		if count >= least && rules.IsConstant(m.values[c.distinct[code]]) {
			codes = append(codes, int32(code))
		}
	}
	slices.SortStableFunc(codes, func(a, b int32) int { return cmp.Compare(c.counts[b], c.counts[a]) })
	top := make([]int32, min(len(codes), m.TopValues))
	for i := range top {
		top[i] = c.distinct[codes[i]]
	}
	return top
}

// comparable reports whether to try the literal that equates two columns. Unless
// the search is exhaustive, they must be about the same thing: by their name, or
// by sharing half the values of one.
func (m *miner) comparable(a, b *column) bool {
	shared, _ := overlap(a, b)
	switch {
	case m.Exhaustive || shared == 0:
		return shared > 0
	case a == b:
		return a.collisions > 0
	case !a.informative && !b.informative:
		return false
	}
	return a.property == b.property || 2*shared >= min(len(a.distinct), len(b.distinct))
}

// overlap returns how many values two columns share, and how many pairs of nodes agree in them.
func overlap(a, b *column) (shared int, pairs int64) {
	if len(a.distinct) > len(b.distinct) {
		a, b = b, a
	}
	j := 0
	for i, value := range a.distinct {
		for j < len(b.distinct) && b.distinct[j] < value {
			j++
		}
		if j < len(b.distinct) && b.distinct[j] == value {
			shared, pairs = shared+1, pairs+int64(a.counts[i])*int64(b.counts[j])
		}
	}
	return shared, pairs
}

// classify sets the class of each node.
func (l *label) classify() {
	literals := compileAll(l.unary, []*label{l})
	l.class = make([]int32, len(l.nodes))
	classes := numbering{}
	var key []byte
	for position := range int32(len(l.nodes)) {
		key = appendOutcomes(key[:0], literals, []int32{position})
		class, known := classes[string(key)]
		if !known {
			class = int32(len(classes))
			classes[string(key)] = class
		}
		l.class[position] = class
	}
}
