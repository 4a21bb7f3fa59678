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

// scopesPerBatch bounds the evidence in memory, as a multiple of MaxEvidence.
const scopesPerBatch = 8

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
	// scopes are by the keys of their patterns.
	scopes      map[string]*scope
	columnPairs sync.Map
	proposed    atomic.Int64
}

// Discover returns a minimal cover of the rules that hold on the frequent patterns
// and within labels, or for the kind GGD, of the edges that labels require.
func Discover(ctx context.Context, g *Graph, options Options, limits Limits) (*Result, error) {
	m := &miner{index: indexed(ctx, g, options.PatternOptions), Options: options, limits: limits}
	result, find := &Result{}, m.equalities
	if m.Kind == GGD {
		find = m.requiredEdges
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

func (m *miner) equalities(ctx context.Context, result *Result) error {
	if err := m.tabulateLabels(ctx); err != nil {
		return err
	}
	patterns := patternMiner{index: m.index, options: m.PatternOptions, limits: m.limits, broadest: !m.Exhaustive}
	frequent, err := patterns.run(ctx)
	if err != nil {
		return err
	}
	result.Setup, result.Patterns = patterns.Setup, len(frequent)
	scopes := m.listScopes(frequent)
	if err := inPhase(ctx, "matches", scopes, m.measure); err != nil {
		return err
	}
	for _, batch := range m.batches(m.affordable(scopes)) {
		if err := m.mine(ctx, batch); err != nil {
			return err
		}
	}
	if err := m.cover(ctx, scopes); err != nil {
		return err
	}
	if !m.Exhaustive {
		dropVariations(scopes)
	}
	for _, s := range scopes {
		m.report(s, result)
	}
	return nil
}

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
			trace.Warn(ctx, "the label %q has %d properties, and only the %d commonest were used (--max-mined-properties); choose them with properties",
				l.name, len(l.columns)+l.omitted, len(l.columns))
		}
	}
	if !slices.ContainsFunc(m.labels, func(l *label) bool { return len(l.columns) > 0 }) {
		trace.Warn(ctx, "no node has a property to mine, so the only rules are those about identity; kind ggd finds required edges")
	}
	return err
}

// batches cuts the scopes into runs whose evidence fits in memory together.
func (m *miner) batches(scopes []*scope) (batches [][]*scope) {
	var room int64
	for _, s := range scopes {
		rows := min(s.matches, int64(m.limits.MaxEvidence))
		if room < rows {
			batches, room = append(batches, nil), scopesPerBatch*int64(m.limits.MaxEvidence)
		}
		batches[len(batches)-1], room = append(batches[len(batches)-1], s), room-rows
	}
	return batches
}

// mine finds the candidate rules of some scopes, whose parts are among them or done.
func (m *miner) mine(ctx context.Context, batch []*scope) error {
	err := inPhase(ctx, "matches", batch, func(ctx context.Context, s *scope) (err error) {
		if s.isPair() {
			return nil
		}
		if s.evidence, err = m.gather(ctx, s); s.evidence == nil {
			s.skip("--max-pattern-evidence", "more than %d of its matches differ in their literals; name some properties, or lower top_values", m.limits.MaxEvidence)
		}
		return err
	})
	if err != nil {
		return err
	}
	err = inPhase(ctx, "dependencies", batch, func(ctx context.Context, s *scope) (err error) {
		if s.isPair() {
			err = m.findPairRules(ctx, s)
		} else if s.evidence != nil {
			err = m.findDependencies(ctx, s)
		}
		if errors.Is(err, errTooManyPremiseSets) {
			s.skip("--max-premise-sets", "its longer rules have more than %d sets of premises; lower max_premises", m.limits.MaxPremiseSets)
			return nil
		}
		return err
	})
	for _, s := range batch {
		// The test for accidents looks back at the evidence of smaller patterns.
		if s.evidence != nil && !m.Exhaustive && len(s.edges) < m.MaxEdges {
			s.nodes, s.sampled, s.bound = nil, nil, nil
		} else {
			s.evidence = nil
		}
	}
	if m.overwhelmed() {
		return fault.Limit("min_matches", "more than %d rules hold, which is the server's --max-candidate-rules; raise min_matches, or lower max_premises or max_edges", m.limits.MaxCandidates)
	}
	return err
}

func (m *miner) report(s *scope, result *Result) {
	result.Accidents += s.accidents
	speller := m.speller(s.pattern)
	for _, d := range s.kept {
		result.Rules = append(result.Rules, Found{speller.rule(d, m.Kind != GED), d.rank, d.support, d.exceptions})
	}
	if s.skipped != "" {
		result.Skipped = append(result.Skipped, Skipped{speller.source(), s.matches, s.skipped, s.setting})
	}
}
