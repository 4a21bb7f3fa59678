package join

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules/distance"
)

// smallBucket is the size up to which comparing every row beats building a filter.
const smallBucket = 8

// level is one table's place in the nested loops of a join.
type level struct {
	Table
	offset             int
	sides              []*side
	placed, isConstant bool

	// rows are those that meet the constraints on this table alone.
	rows []int32
	// checks are the other constraints that can be decided once a row is chosen.
	checks []*check
	// The rows are hashed on the equalities; each bucket then has its own filter.
	equalities []*check
	filtered   *check
	buckets    map[string]*bucket

	at    int32
	key   []byte
	found []int32
}

type bucket struct {
	rows   []int32
	filter distance.Filter
}

// arrange orders the levels, so that each is reached through an index if it can
// be, and decides each check at the first level that can.
func arrange(waiting []*level, checks []*check) (levels []*level) {
	for next := 0; len(waiting) > 0; {
		l := waiting[next]
		l.placed = true
		checks = slices.DeleteFunc(checks, func(c *check) bool {
			ready := c.left.level.placed && c.right.level.placed
			if ready {
				l.checks = append(l.checks, c)
			}
			return ready
		})
		if len(levels) > 0 {
			l.index()
		}
		levels, waiting = append(levels, l), slices.Delete(waiting, next, next+1)
		next = max(0, slices.IndexFunc(waiting, func(l *level) bool {
			return slices.ContainsFunc(checks, func(c *check) bool { return c.links(l) && (c.IsEquality() || c.HasFilter()) })
		}))
	}
	return levels
}

func (l *level) index() {
	var local, plain, measured []*check
	for _, c := range l.checks {
		switch {
		case !c.links(l):
			local = append(local, c)
		case c.measure == nil:
			plain = append(plain, c)
		default:
			measured = append(measured, c)
		}
	}
	l.checks = append(plain, measured...)
	l.chooseAccess()
	l.buckets = map[string]*bucket{}
	for l.at = 0; int(l.at) < len(l.Rows); l.at++ {
		if !allHold(local) || slices.ContainsFunc(l.sides, func(s *side) bool { return s.value() == nil }) {
			continue
		}
		l.computeKey(true)
		b := l.buckets[string(l.key)]
		if b == nil {
			b = &bucket{}
			l.buckets[string(l.key)] = b
		}
		l.rows, b.rows = append(l.rows, l.at), append(b.rows, l.at)
	}
}

// chooseAccess prefers a filter on text to a band, which seldom rules out as much.
func (l *level) chooseAccess() {
	for _, c := range l.checks {
		if c.IsEquality() {
			l.equalities = append(l.equalities, c)
		} else if c.HasFilter() && (l.filtered == nil || l.filtered.Distance == distance.Difference) {
			l.filtered = c
		}
	}
}

func (l *level) isIndexed() bool {
	return len(l.equalities) > 0 || l.filtered != nil
}

// computeKey hashes this level's side of the equalities, or else the other side.
func (l *level) computeKey(ownSide bool) {
	l.key = l.key[:0]
	for _, c := range l.equalities {
		own, other := c.sides(l)
		if !ownSide {
			own = other
		}
		l.key = graph.AppendKey(l.key, own.value())
	}
}

// candidates returns the rows that may go with those chosen at earlier levels.
func (l *level) candidates() []int32 {
	l.computeKey(false)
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
