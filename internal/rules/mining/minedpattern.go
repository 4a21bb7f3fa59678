package mining

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// stepsPerMatch bounds the search for the matches of a pattern with a cycle,
// which may meet many dead ends, as a multiple of MaxMatches.
const stepsPerMatch = 10

// scope is a pattern on which rules are sought.
type scope struct {
	pattern
	parts []part
	// identitiesOnly marks a pattern that is there only to find that two variables are one.
	identitiesOnly bool

	// literals has first the identities, and up to binary the others between two variables.
	literals           []literal
	identities, binary int
	matches            int64
	*evidence

	candidates, kept []*dependency
	accidents        int
	// skipped says why the scope was left out, and setting names the limit.
	skipped, setting string
}

// dependency is a rule on the variables of a scope.
type dependency struct {
	premises            []literal
	conclusion          literal
	support, exceptions int64
	coverage, rank      float64
}

// literals returns the conclusion, and then the premises.
func (d *dependency) literals() []literal { return append([]literal{d.conclusion}, d.premises...) }

// isPair reports whether the scope is two nodes of one label and no edge.
func (s *scope) isPair() bool { return len(s.edges) == 0 && len(s.labels) == 2 }

func (s *scope) skip(setting, format string, args ...any) {
	s.setting, s.skipped = setting, fmt.Sprintf(format, args...)
}

// listScopes returns the frequent patterns, and for each label one node and a pair.
// The smaller and the more general come first.
func (m *miner) listScopes(patterns []*frequent) []*scope {
	var scopes []*scope
	m.scopes = map[string]*scope{}
	add := func(s *scope) {
		if m.scopes[s.key()] == nil {
			m.scopes[s.key()], scopes = s, append(scopes, s)
		}
	}
	for label := range int32(len(m.labels)) {
		add(&scope{pattern: pattern{labels: []int32{label}}})
		add(&scope{pattern: pattern{labels: []int32{label, label}}})
	}
	for _, f := range patterns {
		add(&scope{pattern: f.pattern, parts: f.parts})
	}
	// Where a node has at most one edge of a type, the pattern that says so is not frequent.
	for _, f := range patterns {
		if e := f.edges[0]; len(f.edges) == 1 && e.from != e.to && m.MaxEdges > 1 {
			for _, fork := range []pattern{f.with(edge{e.from, e.kind, 2}, f.labels[e.to]), f.with(edge{2, e.kind, e.to}, f.labels[e.from])} {
				fork, _ = fork.canonical()
				add(&scope{pattern: fork, identitiesOnly: true})
			}
		}
	}
	slices.SortStableFunc(scopes, func(a, b *scope) int {
		return cmp.Or(len(a.edges)-len(b.edges), len(a.labels)-len(b.labels), m.breadth(b)-m.breadth(a))
	})
	return scopes
}

func (m *miner) breadth(s *scope) (nodes int) {
	for _, l := range m.labelsIn(s.pattern) {
		nodes += len(l.nodes)
	}
	return nodes
}

// promising reports whether the literals of a scope could make a rule.
func (m *miner) promising(s *scope) bool {
	values := len(s.literals) - s.identities
	// A frequent pattern has matches that bind no node twice, and they break a bare x = y.
	bareIdentity := s.identities > 0 && (s.identitiesOnly || m.MinConfidence < 1)
	switch m.Kind {
	case GFD:
		return values > 0
	case Key:
		return bareIdentity || s.identities > 0 && values > 0
	default:
		return bareIdentity || values > 0 || m.Exhaustive && s.identities > 1
	}
}

// measure lists the literals of a scope and counts its matches, unless no rule could come of them.
func (m *miner) measure(ctx context.Context, s *scope) error {
	if s.isPair() {
		nodes := int64(len(m.labels[s.labels[0]].nodes))
		s.matches = nodes * nodes
		return nil
	}
	if m.listLiterals(s); !m.promising(s) {
		return nil
	}
	search := newSearch(ctx, m.index, s.pattern, steps(stepsPerMatch*(m.limits.MaxMatches+int64(len(m.edges)+m.nodeCount()))))
	var err error
	if isTree := len(s.edges) < len(s.labels); isTree {
		s.matches = search.countTree()
	} else {
		err = search.each(func(ways int64) bool {
			s.matches += ways
			return s.matches <= m.limits.MaxMatches
		})
	}
	switch {
	case errors.Is(err, errOutOfSteps):
		s.skip("--max-pattern-matches", "listing its matches takes too long")
	case s.matches > m.limits.MaxMatches && len(s.edges) > 0:
		s.skip("--max-pattern-matches", "it has more than %d matches", m.limits.MaxMatches)
	case len(s.literals) > m.limits.MaxLiterals:
		s.skip("--max-pattern-literals", "it has more than %d literals; name some properties, or lower top_values", m.limits.MaxLiterals)
	}
	return ctx.Err()
}

// affordable returns the scopes that are to be mined, by their number of edges and
// then the largest first. If their matches pass MaxTotalMatches, it skips the largest.
func (m *miner) affordable(scopes []*scope) []*scope {
	scopes = slices.DeleteFunc(slices.Clone(scopes), func(s *scope) bool { return s.skipped != "" || s.matches < m.MinMatches })
	slices.SortStableFunc(scopes, func(a, b *scope) int { return cmp.Compare(a.matches, b.matches) })
	var total int64
	scopes = slices.DeleteFunc(scopes, func(s *scope) bool {
		if len(s.edges) == 0 {
			return false
		}
		if total += s.matches; total > m.limits.MaxTotalMatches {
			s.skip("--max-discovery-matches", "with the smaller patterns, its matches are more than %d", m.limits.MaxTotalMatches)
		}
		return s.skipped != ""
	})
	slices.SortStableFunc(scopes, func(a, b *scope) int { return cmp.Or(len(a.edges)-len(b.edges), cmp.Compare(b.matches, a.matches)) })
	return scopes
}
