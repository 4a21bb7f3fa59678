package mining

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// noIdentity is no position among the literals.
const noIdentity = -1

// lattice finds the minimal rules of one pattern from its evidence. It refers to a
// literal by its position among the pattern's.
type lattice struct {
	*miner
	mined *minedPattern
	// universe is the rows that count as matches for the kind of rule, and injective
	// those that bind no node twice.
	universe, injective rowSet
	// matches is the total of universe.
	matches int64
}

func (m *miner) findDependencies(ctx context.Context, mp *minedPattern) error {
	all := graph.FullSet(len(mp.literals)).Members()
	identities, values := all[:mp.identities], all[mp.identities:]
	l := lattice{miner: m, mined: mp, injective: mp.injectiveRows(noIdentity)}
	switch m.Kind {
	case Key:
		for _, identity := range identities {
			l.universe = mp.injectiveRows(identity)
			if err := l.search(ctx, values, []int32{identity}); err != nil {
				return err
			}
		}
		return nil
	case GFD:
		l.universe = l.injective
		return l.search(ctx, values, values)
	}
	l.universe = allRows(len(mp.weights))
	if m.Exhaustive {
		return l.search(ctx, all, all)
	}
	// The premise x = y only turns the pattern into another, which is mined in its own right.
	return l.search(ctx, values, all)
}

// injectiveRows returns the rows that meet no identity but the one allowed.
func (mp *minedPattern) injectiveRows(allowed int32) rowSet {
	rows := allRows(len(mp.weights))
	for identity := range int32(mp.identities) {
		if identity != allowed {
			rows = rows.appendFiltered(rows[:0], outside, mp.meets[identity])
		}
	}
	return rows
}

// search tries each set of these premises against each of the conclusions.
func (l lattice) search(ctx context.Context, premises, conclusions []int32) error {
	mp := l.mined
	conclusions = slices.DeleteFunc(slices.Clone(conclusions), func(conclusion int32) bool {
		return mp.count(l.universe, inside, mp.supports[conclusion], l.MinMatches) < l.MinMatches
	})
	if len(conclusions) == 0 {
		return nil
	}
	l.matches = mp.total(l.universe, math.MaxInt64)
	// Only where exceptions are allowed must the matches be counted to the end.
	enough := l.MinMatches
	if l.MinConfidence < 1 {
		enough = math.MaxInt64
	}
	var rows rowSet
	return l.visitPremiseSets(ctx, len(mp.literals), premises, func(set *premiseSet) bool {
		rows = mp.meeting(rows, l.universe, set.members)
		matches := mp.total(rows, enough)
		if matches < l.MinMatches || l.hasTooManyCandidates() {
			return false
		}
		allowed := l.maxExceptions(matches)
		for _, conclusion := range conclusions {
			if !set.concluded.Has(conclusion) {
				l.try(set, rows, conclusion, allowed)
			}
		}
		return true
	})
}

// maxExceptions is a bound on the exceptions of a rule whose premises this many matches meet.
func (o Options) maxExceptions(matches int64) int64 {
	return int64(math.Ceil((1 - o.MinConfidence) * float64(matches)))
}

// try tests the rule from a set of premises, which these rows meet, to a conclusion.
// It proposes the rule if it has no more exceptions than allowed, and is no accident.
func (l lattice) try(set *premiseSet, rows rowSet, conclusion int32, allowed int64) {
	mp := l.mined
	exceptions := mp.count(rows, outside, mp.meets[conclusion], allowed)
	if exceptions > allowed {
		return
	}
	support := mp.count(rows, inside, mp.supports[conclusion], math.MaxInt64)
	accepted := l.accepts(support, exceptions)
	if accepted || exceptions == 0 {
		set.conclude(conclusion, exceptions)
	}
	if !accepted {
		return
	}
	d := &dependency{conclusion: mp.literals[conclusion], support: support, exceptions: exceptions}
	for _, member := range set.members {
		d.premises = append(d.premises, mp.literals[member])
	}
	switch {
	case closureOf(d.premises).holds(d.conclusion): // true of any graph
	case !l.Exhaustive && l.isAccident(d, set.members, conclusion):
		mp.accidents++
	default:
		l.propose(mp, d, float64(mp.count(rows, inside, mp.meets[conclusion], math.MaxInt64))/float64(l.matches))
	}
}

// propose ranks a rule by the paper's equation 4.1, and adds it to its pattern's
// candidates. As in the paper's table 1, a node's identity is one of its attributes.
func (m *miner) propose(mp *minedPattern, d *dependency, coverage float64) {
	used := map[term]bool{}
	for _, l := range d.literals() {
		used[l.left] = true
		if !l.isConstant() {
			used[l.right] = true
		}
	}
	attributes := 0
	for _, l := range m.labelsIn(mp.pattern) {
		attributes += len(l.columns) + 1
	}
	d.coverage, d.rank = coverage, m.rank(coverage, len(used), attributes)
	mp.candidates = append(mp.candidates, d)
	m.candidateCount.Add(1)
}

// rank is rounded, so that ranks that are equal on paper tie.
func (o Options) rank(coverage float64, used, attributes int) float64 {
	const digits = 1e6
	return math.Round(digits*(o.Alpha*(1-coverage)+(1-o.Alpha)*float64(used)/float64(attributes))) / digits
}

func (m *miner) hasTooManyCandidates() bool {
	return m.candidateCount.Load() > int64(m.limits.MaxCandidates)
}
