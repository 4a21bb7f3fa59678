package mining

import (
	"context"
	"math"
	"slices"
)

// lattice finds the minimal rules of one scope. Its items are the scope's literals.
type lattice struct {
	*miner
	scope *scope
	// universe is the rows that count as matches, and distinct those that bind no node twice.
	universe, distinct selection
	// matches is the total of universe.
	matches int64
}

func (m *miner) findDependencies(ctx context.Context, s *scope) error {
	var identities, values []int32
	for i := range int32(len(s.literals)) {
		if int(i) < s.identities {
			identities = append(identities, i)
		} else {
			values = append(values, i)
		}
	}
	l := lattice{miner: m, scope: s, distinct: s.injective(-1)}
	if m.Kind == Key {
		for _, same := range identities {
			l.universe = s.injective(same)
			if err := l.search(ctx, values, []int32{same}); err != nil {
				return err
			}
		}
		return nil
	}
	premises, conclusions := values, values
	if l.universe = l.distinct; m.Kind == GED {
		l.universe, conclusions = selectAll(len(s.weights)), slices.Concat(identities, values)
	}
	// The premise x = y only turns the pattern into another, which is mined in its own right.
	if m.Exhaustive {
		premises = conclusions
	}
	return l.search(ctx, premises, conclusions)
}

// injective returns the rows that meet no identity but the one allowed.
func (s *scope) injective(allowed int32) selection {
	rows := selectAll(len(s.weights))
	for same := range int32(s.identities) {
		if same != allowed {
			rows = rows.appendOn(rows[:0], outside, s.meets[same])
		}
	}
	return rows
}

func (l lattice) search(ctx context.Context, premises, conclusions []int32) error {
	s := l.scope
	conclusions = slices.DeleteFunc(slices.Clone(conclusions), func(w int32) bool {
		return s.count(l.universe, inside, s.supports[w], l.MinMatches) < l.MinMatches
	})
	if len(conclusions) == 0 {
		return nil
	}
	l.matches = s.total(l.universe, math.MaxInt64)
	// Only for near rules does the allowance of exceptions need the whole count.
	enough := l.MinMatches
	if l.MinConfidence < 1 {
		enough = math.MaxInt64
	}
	var rows selection
	return l.ascend(ctx, len(s.literals), premises, func(set *premiseSet) bool {
		rows = s.meeting(rows, l.universe, set.members)
		matches := s.total(rows, enough)
		if matches < l.MinMatches || l.overwhelmed() {
			return false
		}
		allowed := l.allowance(matches)
		for _, w := range conclusions {
			if !set.settled.Has(w) {
				l.try(set, rows, w, allowed)
			}
		}
		return true
	})
}

// allowance is a bound on the exceptions of a rule whose premises this many matches meet.
func (o Options) allowance(matches int64) int64 {
	return int64(math.Ceil((1 - o.MinConfidence) * float64(matches)))
}

// try tests the rule from a set of premises, which these rows meet, to the literal w.
func (l lattice) try(set *premiseSet, rows selection, w int32, allowed int64) {
	s := l.scope
	exceptions := s.count(rows, outside, s.meets[w], allowed)
	if exceptions > allowed {
		return
	}
	support := s.count(rows, inside, s.supports[w], math.MaxInt64)
	accepted := l.accepts(support, exceptions)
	if accepted || exceptions == 0 {
		set.conclude(w, exceptions)
	}
	if !accepted {
		return
	}
	d := &dependency{conclusion: s.literals[w], support: support, exceptions: exceptions}
	for _, member := range set.members {
		d.premises = append(d.premises, s.literals[member])
	}
	switch {
	case closureOf(d.premises).holds(d.conclusion):
	case !l.Exhaustive && l.accidental(d, set.members, w):
		s.accidents++
	default:
		l.propose(s, d, float64(s.count(rows, inside, s.meets[w], math.MaxInt64))/float64(l.matches))
	}
}

// propose ranks a rule by the paper's equation 4.1, and adds it to its scope's
// candidates. As in the paper's table 1, a node's identity is one of its attributes.
func (m *miner) propose(s *scope, d *dependency, coverage float64) {
	used := map[term]bool{}
	for _, l := range d.literals() {
		if used[l.left] = true; !l.isConstant() {
			used[l.right] = true
		}
	}
	attributes := 0
	for _, l := range m.labelsIn(s.pattern) {
		attributes += len(l.columns) + 1
	}
	d.coverage, d.rank = coverage, m.rank(coverage, len(used), attributes)
	s.candidates = append(s.candidates, d)
	m.proposed.Add(1)
}

func (o Options) rank(coverage float64, used, attributes int) float64 {
	const digits = 1e6
	return math.Round(digits*(o.Alpha*(1-coverage)+(1-o.Alpha)*float64(used)/float64(attributes))) / digits
}

func (m *miner) overwhelmed() bool { return m.proposed.Load() > int64(m.limits.MaxCandidates) }
