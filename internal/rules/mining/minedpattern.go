package mining

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// stepsPerMatch bounds the search for the matches of a pattern with a cycle, which
// may meet many dead ends, as a multiple of MaxMatches. It is a guess.
const stepsPerMatch = 10

// minedPattern is a pattern on which rules are sought, with all that is known of it so far.
type minedPattern struct {
	pattern
	subPatterns []subPattern
	// identitiesOnly marks a pattern that is there only to find that two variables are one.
	identitiesOnly bool

	// literals has the identities x = y first, then the other literals between two
	// variables, and from firstUnary on those about one variable.
	literals               []literal
	identities, firstUnary int
	matches                int64
	*evidence

	// candidates are the rules that hold and are no accidents, and kept those that are in the cover.
	candidates, kept []*dependency
	accidents        int
	// skipped says why the pattern was left out, and setting names the limit.
	skipped, setting string
}

// dependency is a rule on the variables of a pattern.
type dependency struct {
	premises            []literal
	conclusion          literal
	support, exceptions int64
	coverage, rank      float64
}

// literals returns the conclusion, and then the premises.
func (d *dependency) literals() []literal { return append([]literal{d.conclusion}, d.premises...) }

// isPair reports whether the pattern is two nodes of one label and no edge.
func (mp *minedPattern) isPair() bool { return len(mp.edges) == 0 && len(mp.labels) == 2 }

func (mp *minedPattern) skip(setting, format string, args ...any) {
	mp.setting, mp.skipped = setting, fmt.Sprintf(format, args...)
}

// listPatterns returns the frequent patterns, and for each label one node and a pair.
// The smaller and the more general come first.
func (m *miner) listPatterns(patterns []*frequent) []*minedPattern {
	var mined []*minedPattern
	m.byKey = map[string]*minedPattern{}
	add := func(mp *minedPattern) {
		if m.byKey[mp.key()] == nil {
			m.byKey[mp.key()] = mp
			mined = append(mined, mp)
		}
	}
	for label := range int32(len(m.labels)) {
		add(&minedPattern{pattern: pattern{labels: []int32{label}}})
		add(&minedPattern{pattern: pattern{labels: []int32{label, label}}})
	}
	for _, f := range patterns {
		add(&minedPattern{pattern: f.pattern, subPatterns: f.subPatterns})
	}
	// "At most one edge of this type" is a rule on two such edges that share a node.
	// Where it is true that pattern is never frequent, so it is added here.
	for _, f := range patterns {
		if e := f.edges[0]; len(f.edges) == 1 && e.from != e.to && m.MaxEdges > 1 {
			twoOut, twoIn := f.with(edge{e.from, e.edgeType, 2}, f.labels[e.to]), f.with(edge{2, e.edgeType, e.to}, f.labels[e.from])
			for _, fork := range []pattern{twoOut, twoIn} {
				fork, _ = fork.canonical()
				add(&minedPattern{pattern: fork, identitiesOnly: true})
			}
		}
	}
	slices.SortStableFunc(mined, func(a, b *minedPattern) int {
		return cmp.Or(len(a.edges)-len(b.edges), len(a.labels)-len(b.labels), m.breadth(b)-m.breadth(a))
	})
	return mined
}

// breadth adds up the sizes of a pattern's labels, which is more for a more general one.
func (m *miner) breadth(mp *minedPattern) (nodes int) {
	for _, l := range m.labelsIn(mp.pattern) {
		nodes += len(l.nodes)
	}
	return nodes
}

// mayHaveRules reports whether the literals of a pattern could make a rule.
func (m *miner) mayHaveRules(mp *minedPattern) bool {
	values := len(mp.literals) - mp.identities
	// A frequent pattern has matches that bind no node twice, and they break a bare x = y.
	bareIdentity := mp.identities > 0 && (mp.identitiesOnly || m.MinConfidence < 1)
	switch m.Kind {
	case GFD:
		return values > 0
	case Key:
		return bareIdentity || mp.identities > 0 && values > 0
	default:
		return bareIdentity || values > 0 || m.Exhaustive && mp.identities > 1
	}
}

// countMatches lists the literals of a pattern and counts its matches, unless no rule could come of them.
func (m *miner) countMatches(ctx context.Context, mp *minedPattern) error {
	if mp.isPair() {
		nodes := int64(len(m.labels[mp.labels[0]].nodes))
		mp.matches = nodes * nodes
		return nil
	}
	m.listLiterals(mp)
	if !m.mayHaveRules(mp) {
		return nil
	}
	search := newSearch(ctx, m.index, mp.pattern, newBudget(stepsPerMatch*(m.limits.MaxMatches+int64(len(m.edges)+m.nodeCount()))))
	var err error
	if isTree := len(mp.edges) < len(mp.labels); isTree {
		mp.matches = search.countTree()
	} else {
		err = search.each(func(ways int64) bool {
			mp.matches += ways
			return mp.matches <= m.limits.MaxMatches
		})
	}
	switch {
	case errors.Is(err, errOutOfSteps):
		mp.skip("--max-pattern-matches", "listing its matches takes too long")
	case mp.matches > m.limits.MaxMatches && len(mp.edges) > 0:
		mp.skip("--max-pattern-matches", "it has more than %d matches", m.limits.MaxMatches)
	case len(mp.literals) > m.limits.MaxLiterals:
		mp.skip("--max-pattern-literals", "it has more than %d literals; name some properties, or lower top_values", m.limits.MaxLiterals)
	}
	return ctx.Err()
}

// withinMatchBudget returns the patterns that are to be mined, by their number of edges and
// then the largest first. If their matches pass MaxTotalMatches, it skips the largest.
func (m *miner) withinMatchBudget(mined []*minedPattern) []*minedPattern {
	mined = slices.DeleteFunc(slices.Clone(mined), func(mp *minedPattern) bool { return mp.skipped != "" || mp.matches < m.MinMatches })
	slices.SortStableFunc(mined, func(a, b *minedPattern) int { return cmp.Compare(a.matches, b.matches) })
	var total int64
	mined = slices.DeleteFunc(mined, func(mp *minedPattern) bool {
		if len(mp.edges) == 0 {
			return false
		}
		total += mp.matches
		if total > m.limits.MaxTotalMatches {
			mp.skip("--max-discovery-matches", "with the smaller patterns, its matches are more than %d", m.limits.MaxTotalMatches)
		}
		return mp.skipped != ""
	})
	slices.SortStableFunc(mined, func(a, b *minedPattern) int {
		return cmp.Or(len(a.edges)-len(b.edges), cmp.Compare(b.matches, a.matches))
	})
	return mined
}
