package join

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules/distance"
)

// smallBucket is the most rows of a bucket that are compared one by one, with no
// filter. It is a guess, and has not been measured.
const smallBucket = 8

// level is one of the nested loops of a join: the loop over one table.
type level struct {
	Table
	// offset is where the table's columns begin in the joined row.
	offset int
	// sides are the operands that read this table.
	sides []*side
	// isOrdered is set once the level has its place among the loops. A level with
	// isConstant is no loop: it only holds the one value of a constant operand.
	isOrdered, isConstant bool

	// checks are the constraints that can be decided once this level has chosen a row.
	checks []*check
	// The rows are hashed on their sides of the equalities with outer levels, and
	// are looked up by the other sides. Each bucket has a filter for one distance.
	buildKey, probeKey []*side
	filtered           *check
	buckets            map[string]*bucket

	// current is the row that the loop is at.
	current int32
	// key and found are buffers.
	key   []byte
	found []int32
}

// bucket holds the rows of one key. Its filter is built at the first probe.
type bucket struct {
	rows   []int32
	filter distance.Filter
}

// orderLevels leaves the outer level first. After it, it prefers a level that an
// equality or a filter relates to an earlier one. Each check goes to the first level
// at which both of its operands are known.
func orderLevels(waiting []*level, checks []*check) (levels []*level) {
	for next := 0; len(waiting) > 0; {
		l := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		l.isOrdered = true
		isPending := func(c *check) bool { return !c.left.level.isOrdered || !c.right.level.isOrdered }
		l.checks = slices.DeleteFunc(slices.Clone(checks), isPending)
		checks = slices.DeleteFunc(checks, func(c *check) bool { return !isPending(c) })
		if len(levels) > 0 {
			l.buildBuckets(l.planChecks())
		}
		levels = append(levels, l)
		next = max(0, slices.IndexFunc(waiting, func(l *level) bool {
			return slices.ContainsFunc(checks, func(c *check) bool { return c.joins(l) && (c.IsEquality() || c.HasFilter()) })
		}))
	}
	return levels
}

// planChecks chooses the keys and the filter, and puts the distances last because
// they cost most. It takes out and returns the checks that read no other table.
func (l *level) planChecks() (local []*check) {
	var comparisons, distances []*check
	for _, c := range l.checks {
		switch {
		case !c.joins(l):
			local = append(local, c)
		case c.measure == nil:
			comparisons = append(comparisons, c)
			if c.IsEquality() {
				own, other := c.sides(l)
				l.buildKey, l.probeKey = append(l.buildKey, own), append(l.probeKey, other)
			}
		default:
			distances = append(distances, c)
			// Any other filter replaces that of a difference, which seldom rules out as much.
			if c.HasFilter() && (l.filtered == nil || l.filtered.Distance == distance.Difference) {
				l.filtered = c
			}
		}
	}
	l.checks = append(comparisons, distances...)
	return local
}

// buildBuckets hashes the rows that meet the local checks and lack no value. With no
// equality they all share the bucket of the empty key.
func (l *level) buildBuckets(local []*check) {
	l.buckets = map[string]*bucket{}
	for l.current = 0; int(l.current) < len(l.Rows); l.current++ {
		if !allHold(local) || slices.ContainsFunc(l.sides, func(s *side) bool { return s.value() == nil }) {
			continue
		}
		l.setKey(l.buildKey)
		b := l.buckets[string(l.key)]
		if b == nil {
			b = &bucket{}
			l.buckets[string(l.key)] = b
		}
		b.rows = append(b.rows, l.current)
	}
}

func (l *level) isIndexed() bool {
	return len(l.buildKey) > 0 || l.filtered != nil
}

func (l *level) setKey(sides []*side) {
	l.key = l.key[:0]
	for _, s := range sides {
		l.key = graph.AppendKey(l.key, s.value())
	}
}

// candidates returns the rows that may go with those chosen at the outer levels.
// The list is valid until the next call.
func (l *level) candidates() []int32 {
	l.setKey(l.probeKey)
	b := l.buckets[string(l.key)]
	if b == nil {
		return nil
	}
	if l.filtered == nil || len(b.rows) <= smallBucket {
		return b.rows
	}
	own, other := l.filtered.sides(l)
	if other.value() == nil {
		return nil
	}
	if b.filter == nil {
		values := make([]distance.Prepared, len(b.rows))
		for i, row := range b.rows {
			values[i] = own.values[row]
		}
		b.filter = l.filtered.measure.Index(values, l.filtered.Threshold)
	}
	l.found = b.filter(l.found[:0], other.value())
	for i, position := range l.found {
		l.found[i] = b.rows[position]
	}
	return l.found
}
