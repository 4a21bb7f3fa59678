package mining

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/base/workers"
	"collider/internal/rules"
)

// fullPatternsPerBatch bounds the rows of evidence in memory, as a multiple of
// MaxEvidence. It is a guess at what keeps a few cores busy.
const fullPatternsPerBatch = 8

// Result is the cover of the rules that were found.
type Result struct {
	Setup
	// Rules are by rising rank, so the best is first. No two have the same name.
	Rules   []Found
	Skipped []Skipped
	// Patterns counts the frequent patterns, and Accidents the rules that hold but are
	// explained by chance or by a more general rule.
	Patterns, Accidents int
}

// Found is a rule, with the matches that support it and those that break it.
type Found struct {
	Rule                rules.Rule
	Rank                float64
	Support, Exceptions int64
}

// Confidence is the share of support among support and exceptions.
func (f Found) Confidence() float64 { return confidence(f.Support, f.Exceptions) }

// Skipped is a pattern on which not all rules were sought.
type Skipped struct {
	Pattern rules.Pattern
	// Matches is exact for a pattern without a cycle, and otherwise as far as they were counted.
	Matches         int64
	Reason, Setting string
}

// miner is the state of one discovery.
type miner struct {
	*index
	Options
	limits Limits
	byKey  map[string]*minedPattern
	// columnPairs caches comparableColumns.
	columnPairs sync.Map
	// candidateCount counts the candidates of all patterns.
	candidateCount atomic.Int64
}

// Discover returns a minimal cover of the rules that hold on the frequent patterns
// and within labels, or for the kind GGD, of the edges that labels require.
func Discover(ctx context.Context, g *Graph, options Options, limits Limits) (*Result, error) {
	x, err := newIndex(ctx, g, options.PatternOptions)
	if err != nil {
		return nil, err
	}
	m := &miner{index: x, Options: options, limits: limits}
	result, find := &Result{}, m.findEqualities
	if m.Kind == GGD {
		find = m.findRequiredEdges
	}
	if err := find(ctx, result); err != nil {
		return nil, err
	}
	slices.SortStableFunc(result.Rules, func(a, b Found) int { return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(b.Support, a.Support)) })
	taken := names{}
	for i := range result.Rules {
		result.Rules[i].Rule.Name = taken.claim(result.Rules[i].Rule.Name)
	}
	return result, nil
}

// findEqualities finds the rules of every kind but GGD.
func (m *miner) findEqualities(ctx context.Context, result *Result) error {
	if err := m.tabulateLabels(ctx); err != nil {
		return err
	}
	patterns := patternMiner{index: m.index, options: m.PatternOptions, limits: m.limits, broadest: !m.Exhaustive}
	frequent, err := patterns.run(ctx)
	if err != nil {
		return err
	}
	result.Setup, result.Patterns = patterns.Setup, len(frequent)
	mined := m.listPatterns(frequent)
	if err := inPhase(ctx, "matches", mined, m.countMatches); err != nil {
		return err
	}
	for _, batch := range m.batches(m.withinMatchBudget(mined)) {
		if err := m.mine(ctx, batch); err != nil {
			return err
		}
	}
	if err := m.cover(ctx, mined); err != nil {
		return err
	}
	if !m.Exhaustive {
		dropSpecialCases(mined)
	}
	for _, mp := range mined {
		m.report(mp, result)
	}
	return nil
}

// inPhase works on the items in parallel, and times that as a phase.
func inPhase[T any](ctx context.Context, phase string, items []T, work func(context.Context, T) error) error {
	defer trace.Phase(ctx, phase)()
	return workers.Each(ctx, len(items), func(ctx context.Context, i int) error { return work(ctx, items[i]) })
}

func (m *miner) tabulateLabels(ctx context.Context) error {
	err := inPhase(ctx, "index", m.labels, func(_ context.Context, l *label) error {
		m.tabulate(l)
		return nil
	})
	for _, l := range m.labels {
		if l.omitted > 0 {
			trace.Warn(ctx, "the label %q has %d properties, and only the %d commonest were used (--max-mined-properties); "+
				"choose them with properties", l.name, len(l.columns)+l.omitted, len(l.columns))
		}
	}
	if !slices.ContainsFunc(m.labels, func(l *label) bool { return len(l.columns) > 0 }) {
		trace.Warn(ctx, "no node has a property to mine, so the only rules are those about identity; kind ggd finds required edges")
	}
	return err
}

// batches cuts the patterns into groups whose evidence fits in memory together.
func (m *miner) batches(mined []*minedPattern) (batches [][]*minedPattern) {
	var room int64
	for _, mp := range mined {
		rows := min(mp.matches, int64(m.limits.MaxEvidence))
		if room < rows {
			batches = append(batches, nil)
			room = fullPatternsPerBatch * int64(m.limits.MaxEvidence)
		}
		batches[len(batches)-1] = append(batches[len(batches)-1], mp)
		room -= rows
	}
	return batches
}

// mine finds the candidate rules of some patterns. Their sub-patterns must be in this batch or an earlier one.
func (m *miner) mine(ctx context.Context, batch []*minedPattern) error {
	if err := inPhase(ctx, "matches", batch, m.gatherEvidence); err != nil {
		return err
	}
	err := inPhase(ctx, "dependencies", batch, m.findCandidates)
	for _, mp := range batch {
		// The test for accidents looks back at the evidence of smaller patterns.
		if mp.evidence != nil && !m.Exhaustive && len(mp.edges) < m.MaxEdges {
			mp.sketches, mp.sampled, mp.bindable = nil, nil, nil
		} else {
			mp.evidence = nil
		}
	}
	if m.hasTooManyCandidates() {
		return fault.Limit("min_matches", "more than %d rules hold, which is the server'mp --max-candidate-rules; "+
			"raise min_matches, or lower max_premises or max_edges", m.limits.MaxCandidates)
	}
	return err
}

func (m *miner) findCandidates(ctx context.Context, mp *minedPattern) (err error) {
	if mp.isPair() {
		err = m.findPairRules(ctx, mp)
	} else if mp.evidence != nil {
		err = m.findDependencies(ctx, mp)
	}
	if errors.Is(err, errTooManyPremiseSets) {
		mp.skip("--max-premise-sets", "its longer rules have more than %d sets of premises; lower max_premises", m.limits.MaxPremiseSets)
		return nil
	}
	return err
}

func (m *miner) report(mp *minedPattern, result *Result) {
	result.Accidents += mp.accidents
	printer := m.printer(mp.pattern)
	for _, d := range mp.kept {
		result.Rules = append(result.Rules, Found{printer.rule(d, m.Kind != GED), d.rank, d.support, d.exceptions})
	}
	if mp.skipped != "" {
		result.Skipped = append(result.Skipped, Skipped{printer.source(), mp.matches, mp.skipped, mp.setting})
	}
}
