package mining

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/base/workers"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining/leiden"
)

const (
	// lowestSupport is the paper's τ, and where the choice of a support starts.
	lowestSupport = 2
	// stepsPerExtension is a guess at the cost of making one pattern canonical, in steps of a search.
	stepsPerExtension = 500
)

var errTooManyPatterns = errors.New("too many patterns are frequent")

// Setup says how the patterns were mined.
type Setup struct {
	MinSupport int
	// Resolution is 0, and Communities 1, when the graph was mined whole.
	Resolution  float64
	Communities int
}

// Frequent is a pattern with its minimum-image support.
type Frequent struct {
	Pattern rules.Pattern
	Support int
}

// Patterns returns the connected patterns of at least one edge that are frequent,
// by falling support.
func Patterns(ctx context.Context, g *Graph, options PatternOptions, limits Limits) ([]Frequent, Setup, error) {
	x, err := newIndex(ctx, g, options)
	if err != nil {
		return nil, Setup{}, err
	}
	miner := patternMiner{index: x, options: options, limits: limits, exact: true}
	found, err := miner.run(ctx)
	patterns := make([]Frequent, len(found))
	for i, f := range found {
		patterns[i] = Frequent{miner.index.printer(f.pattern).source(), f.support}
	}
	slices.SortStableFunc(patterns, func(a, b Frequent) int { return cmp.Compare(b.Support, a.Support) })
	return patterns, miner.Setup, err
}

// patternMiner grows patterns one edge at a time. As in Apriori, it tests one only
// if all its sub-patterns are frequent.
type patternMiner struct {
	index   *index
	options PatternOptions
	limits  Limits
	// exact asks for whole supports, where otherwise reaching MinSupport is enough.
	exact bool
	// broadest leaves out the patterns that have the same matches under broader labels.
	broadest bool

	Setup
	community []int32
	budget    atomic.Int64
}

// frequent is a pattern that is frequent, or is about to be tested for that.
type frequent struct {
	pattern
	subPatterns []subPattern
	support     int
	// extended is set when a larger frequent pattern holds this one.
	extended bool
}

// run returns the frequent patterns. Where the request gives no support, it doubles
// the support until they are few enough.
func (m *patternMiner) run(ctx context.Context) ([]*frequent, error) {
	counts := m.index.relations()
	relations := slices.SortedFunc(maps.Keys(counts), compareEdges)
	if m.broadest {
		relations = slices.DeleteFunc(relations, func(r edge) bool { return m.index.isRestatement(counts, r) })
	}
	if err := m.partition(ctx); err != nil {
		return nil, err
	}
	defer trace.Phase(ctx, "patterns")()
	m.budget.Store(m.limits.MaxSearchSteps)
	for m.MinSupport = cmp.Or(m.options.MinSupport, lowestSupport); ; m.MinSupport *= 2 {
		found, err := m.grow(ctx, slices.DeleteFunc(slices.Clone(relations), func(r edge) bool { return counts[r] < m.MinSupport }))
		switch {
		case errors.Is(err, errTooManyPatterns) && m.options.MinSupport == 0:
			continue
		case errors.Is(err, errTooManyPatterns):
			return nil, fault.Limit("min_support", "more than %d patterns have a support of %d, which is the server's --max-mined-patterns; "+
				"raise min_support or lower max_edges", m.limits.MaxPatterns, m.MinSupport)
		case errors.Is(err, errOutOfSteps):
			return nil, fault.Limit("min_support", "the search for patterns with a support of %d is past the server's --max-mining-steps; "+
				"raise min_support or lower max_edges", m.MinSupport)
		case err == nil && m.MinSupport > lowestSupport && m.options.MinSupport == 0:
			trace.Warn(ctx, "min_support was raised to %d, to stay within %d patterns (--max-mined-patterns)", m.MinSupport, m.limits.MaxPatterns)
		}
		return slices.DeleteFunc(found, func(f *frequent) bool { return m.options.MaximalOnly && f.extended }), err
	}
}

// partition finds the communities, and keeps only the edges inside them.
func (m *patternMiner) partition(ctx context.Context) (err error) {
	defer trace.Phase(ctx, "communities")()
	nodes, edges := m.index.nodeCount(), m.index.edges
	if m.options.Resolution != nil {
		m.Resolution = *m.options.Resolution
	} else if len(edges) > m.limits.MaxWholeEdges {
		m.Resolution = 2 * float64(len(edges)) / float64(nodes) / float64(max(nodes-1, 1)) // the graph's density
		trace.Warn(ctx, "the graph has more than %d edges (--max-unpartitioned-edges), "+
			"so patterns were sought within communities; resolution 0 mines it whole", m.limits.MaxWholeEdges)
	}
	m.Communities = 1
	if m.Resolution == 0 || nodes == 0 {
		return nil
	}
	arcs := make([]graph.Arc, len(edges))
	for i, e := range edges {
		arcs[i] = graph.Arc{From: e.from, To: e.to}
	}
	if m.community, err = leiden.Partition(ctx, nodes, arcs, m.Resolution, m.options.Seed); err != nil {
		return err
	}
	m.Communities = int(slices.Max(m.community)) + 1
	m.index, err = m.index.withEdges(ctx, edges, func(e edge) bool { return m.community[e.from] == m.community[e.to] })
	if 2*len(m.index.edges) < len(edges) {
		trace.Warn(ctx, "at resolution %g, only %d of %d edges lie within a community; "+
			"a lower resolution keeps more, and 0 keeps all", m.Resolution, len(m.index.edges), len(edges))
	}
	return err
}

// grow returns the frequent patterns, the smallest first.
func (m *patternMiner) grow(ctx context.Context, relations []edge) (found []*frequent, err error) {
	var level []*frequent
	for label := range int32(len(m.index.labels)) {
		level = append(level, &frequent{pattern: pattern{labels: []int32{label}}})
	}
	for edges := 1; edges <= m.options.MaxEdges && len(level) > 0; edges++ {
		if level, err = m.candidates(ctx, level, relations); err != nil {
			return nil, err
		}
		if level, err = m.keepFrequent(ctx, level, m.limits.MaxPatterns-len(found)); err != nil {
			return nil, err
		}
		found = append(found, level...)
	}
	known := byKey(found)
	for _, f := range found {
		for _, sub := range f.subPatterns {
			if smaller := known[sub.key]; smaller != nil {
				smaller.extended = true
			}
		}
	}
	return found, nil
}

func byKey(patterns []*frequent) map[string]*frequent {
	known := make(map[string]*frequent, len(patterns))
	for _, f := range patterns {
		known[f.key()] = f
	}
	return known
}

// candidates returns the patterns with one edge more than those of a level, whose sub-patterns are all in it.
func (m *patternMiner) candidates(ctx context.Context, level []*frequent, relations []edge) ([]*frequent, error) {
	known, seen := byKey(level), map[string]bool{}
	var candidates []*frequent
	for _, f := range level {
		extensions := f.extensions(relations)
		if m.budget.Add(-stepsPerExtension*int64(len(extensions))) < 0 {
			return nil, errOutOfSteps
		}
		for _, p := range extensions {
			p, _ = p.canonical()
			key := p.key()
			if seen[key] {
				continue
			}
			seen[key] = true
			if smaller := p.subPatterns(); !slices.ContainsFunc(smaller, func(sub subPattern) bool { return known[sub.key] == nil }) {
				candidates = append(candidates, &frequent{pattern: p, subPatterns: smaller})
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return candidates, nil
}

// keepFrequent returns the candidates that are frequent, and fails if they are more than limit.
func (m *patternMiner) keepFrequent(ctx context.Context, candidates []*frequent, limit int) ([]*frequent, error) {
	enough := m.MinSupport
	if m.exact {
		enough = math.MaxInt32
	}
	var count atomic.Int64
	err := workers.Each(ctx, len(candidates), func(ctx context.Context, i int) error {
		f := candidates[i]
		s := newSearch(ctx, m.index, f.pattern, &m.budget)
		f.support = s.support(m.community, m.MinSupport, enough)
		s.chargeSteps()
		if s.err == nil && f.support > 0 && count.Add(1) > int64(limit) {
			return errTooManyPatterns
		}
		return s.err
	})
	return slices.DeleteFunc(candidates, func(f *frequent) bool { return f.support == 0 }), err
}
