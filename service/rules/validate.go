package rules

import (
	"cmp"
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
	"collider/service/catalog"
)

// Validation asks how a graph stands against some rules.
type Validation struct {
	Rules string
	// Limit is the number of examples for each rule.
	Limit int
	// Nodes, unless nil, keeps only the matches that have one of them.
	Nodes   []string
	Explain bool
}

// Verdict is how a graph stands against one rule.
type Verdict struct {
	Rule                rules.Rule
	Matches, Violations int64
	// Examples are the first violations, in the order of their ids.
	Examples []Example
	Warnings []string
	// BrowserQuery is set on Explain.
	BrowserQuery string
}

// Example is a violation.
type Example struct {
	// IDs are in the order of the source's nodes.
	IDs []string
	// Values has, under names such as "p.age", the source's properties that the
	// rule reads, fit for JSON. A missing one is nil.
	Values PropertyValues
}

// Validate counts the matches and violations of each rule, on one version of a graph.
func (s *Service) Validate(ctx context.Context, name string, request Validation) ([]Verdict, error) {
	ruleSet, err := s.Parse(ctx, request.Rules)
	if err != nil {
		return nil, err
	}
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) ([]Verdict, error) {
		matcher, err := newMatcher(ctx, view, ruleSet)
		if err != nil {
			return nil, err
		}
		v := validator{Matcher: matcher, view: view, limits: s.limits, limit: min(request.Limit, s.limits.MaxExamples), explain: request.Explain}
		if v.nodes, err = findNodes(ctx, view, request.Nodes); err != nil {
			return nil, err
		}
		verdicts := make([]Verdict, len(ruleSet))
		for i, r := range ruleSet {
			v.progress = func() { trace.Advance(ctx, int64(i), int64(len(ruleSet))) }
			if verdicts[i], err = v.validate(ctx, r); err != nil {
				return nil, rules.WithRuleName(r, explainNoID(ctx, view, err))
			}
		}
		return verdicts, nil
	})
}

// findNodes reads the whole directory only when the index misses an id.
func findNodes(ctx context.Context, view *catalog.View, ids []string) ([]int64, error) {
	if ids == nil {
		return nil, nil
	}
	endLookup := trace.Phase(ctx, "lookup")
	refs, all, err := cypher.FindNodes(ctx, view.DB(), view.Scope, ids)
	if endLookup(); err != nil || all {
		return refs, err
	}
	g, err := view.Graph(ctx)
	if err != nil {
		return nil, err
	}
	return g.Directory.Refs(ids)
}

type validator struct {
	cypher.Matcher
	view     *catalog.View
	limits   Limits
	nodes    []int64
	limit    int
	explain  bool
	progress func()
}

func (v validator) validate(ctx context.Context, r rules.Rule) (Verdict, error) {
	v.Rule = r.Named()
	source := v.Rule.Source
	shown := slices.DeleteFunc(rules.Operands(slices.Concat(source.Where, r.Target.Where)), func(o rules.Operand) bool {
		return o.IsVariable() || !o.Within(source.Variables())
	})
	evaluate := v.inGo
	if v.IsNative() {
		evaluate = v.inNeo4j
	}
	tally, rows, err := evaluate(ctx, append(idColumns(source.Variables()[:len(source.Nodes)]), columnsOf(shown)...))
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{Rule: r, Matches: tally.Matches, Violations: tally.Violations}
	var listed [][]string
	for _, row := range rows {
		example := Example{Values: PropertyValues{}}
		for _, id := range row[:len(source.Nodes)] {
			example.IDs = append(example.IDs, id.(string))
		}
		for i, operand := range shown {
			example.Values[operand.String()] = graph.ForJSON(row[len(source.Nodes)+i])
		}
		verdict.Examples, listed = append(verdict.Examples, example), append(listed, example.IDs)
	}
	if v.explain {
		verdict.BrowserQuery = v.BrowserQuery(v.nodes, listed)
	}
	verdict.Warnings, err = v.warnings(ctx, tally)
	return verdict, err
}

// inNeo4j returns the counts, and these columns of the first violations.
func (v validator) inNeo4j(ctx context.Context, columns []join.Column) (cypher.Tally, [][]any, error) {
	endMatch := trace.Phase(ctx, "match")
	v.progress()
	tally, err := v.Count(ctx, v.nodes, v.limit, v.limits.Workers)
	if endMatch(); err != nil || tally.Violations == 0 || v.limit == 0 {
		return tally, nil, err
	}
	defer trace.Phase(ctx, "examples")()
	v.progress()
	rows, err := v.Examples(ctx, v.nodes, tally, columns, v.limit)
	return tally, rows, err
}

// inGo is inNeo4j for a rule with a distance, a function or disconnected parts.
func (v validator) inGo(ctx context.Context, columns []join.Column) (tally cypher.Tally, rows [][]any, err error) {
	t := newTarget(v.Rule)
	s := newSource(v.Matcher, v.limits.Join, v.nodes, slices.Concat(columns, t.wanted))
	if err := t.prepare(ctx, s); err != nil {
		return tally, nil, err
	}
	first := firstRows{limit: v.limit, keys: len(v.Rule.Source.Nodes), at: s.positions(columns)}
	err = s.each(ctx, t.attached, func(match []any, extensions [][]any) error {
		if tally.Matches%matchesPerStatement == 0 {
			trace.Advance(ctx, tally.Matches, 0)
		}
		holds, err := t.holds(ctx, match, extensions)
		if tally.Matches++; !holds {
			tally.Violations++
			first.offer(match)
		}
		return err
	})
	return tally, first.trim(), err
}

func (v validator) warnings(ctx context.Context, tally cypher.Tally) ([]string, error) {
	// A name that the graph lacks fails every match, or leaves none.
	if tally.Matches != tally.Violations {
		return nil, nil
	}
	warnings, err := lacking(ctx, v.view, v.Rule, true)
	if tally.Matches == 0 {
		warnings = append(warnings, matchedNothing(v.Rule, v.nodes != nil))
	}
	return warnings, err
}

// firstRows keeps some columns of the rows with the smallest ids, in O(log limit) a row.
type firstRows struct {
	// keys is how many of the columns, which are at these positions, are ids.
	limit, keys int
	at          []int
	rows        [][]any
}

func (f *firstRows) offer(match []any) {
	row := make([]any, len(f.at))
	for i, position := range f.at {
		row[i] = match[position]
	}
	if f.rows = append(f.rows, row); len(f.rows) > 2*f.limit {
		f.trim()
	}
}

func (f *firstRows) trim() [][]any {
	slices.SortFunc(f.rows, func(a, b []any) int {
		return slices.CompareFunc(a[:f.keys], b[:f.keys], func(x, y any) int { return cmp.Compare(x.(string), y.(string)) })
	})
	f.rows = f.rows[:min(len(f.rows), f.limit)]
	return f.rows
}
