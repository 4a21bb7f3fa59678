package cypher

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"collider/internal/base/workers"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// IsNative reports whether Neo4j can validate the whole rule by itself.
func (m Matcher) IsNative() bool {
	source, target := m.Rule.Source, m.Rule.Target
	return len(source.Parts()) == 1 &&
		!slices.ContainsFunc(target.Parts(source.Variables()...), func(p rules.Pattern) bool { return !p.Touches(source.Variables()) }) &&
		!slices.ContainsFunc(slices.Concat(source.Where, target.Where), func(c rules.Constraint) bool { return !Native(c) })
}

// Tally is the outcome of a rule.
type Tally struct {
	Matches, Violations int64
	// culprits are the nodes at which the first violations begin.
	culprits []int64
}

// worthSplitting is the cost of a route above which a count is shared out: some
// milliseconds of work.
const worthSplitting = 10000

// Count validates a native rule, and prepares for this many Examples. Neo4j
// Community gives a statement one core, so up to cores statements each take a
// share of the nodes at which a costly match starts.
func (m Matcher) Count(ctx context.Context, nodes []int64, examples, cores int) (Tally, error) {
	c, shares := m.compiler(), 1
	var matches string
	if nodes != nil || m.Summary == nil {
		matches = c.source(m.Rule.Source, nodes)
	} else {
		o := c.plan(m.Rule.Source, m.Rule.Target, -1)
		if o.countOnly, o.shared = true, cores > 1 && o.route.cost > worthSplitting; o.shared {
			shares = cores
		}
		matches = o.spell()
	}
	c.params["limit"], c.params["shares"] = examples, shares
	statement := render("rules/count", map[string]string{"Source": matches, "Holds": c.holds(m.Rule.Target), "FirstID": m.Scope.ID("n0")}, c.params)
	rows := make([]Row, shares)
	group, ctx := workers.NewGroup(ctx)
	for share := range rows {
		own := statement
		own.Params = maps.Clone(statement.Params)
		own.Params["share"] = share
		group.Go(func() (err error) {
			rows[share], err = one(ctx, m.Runner, own)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Tally{}, err
	}
	return merge(rows, examples), nil
}

// merge adds up the shares of a count. Only an imported graph has several, and
// its ids are texts.
func merge(shares []Row, examples int) (tally Tally) {
	var culprits [][]any
	for _, row := range shares {
		tally.Matches, tally.Violations = tally.Matches+row.integer(0), tally.Violations+row.integer(1)
		culprits = append(culprits, listOf[[]any](row[2])...)
	}
	if len(shares) > 1 {
		slices.SortFunc(culprits, func(a, b []any) int { return cmp.Compare(Row(a).text(1), Row(b).text(1)) })
	}
	for _, culprit := range culprits {
		tally.culprits = append(tally.culprits, Row(culprit).integer(0))
	}
	tally.culprits = slices.Compact(tally.culprits)
	tally.culprits = tally.culprits[:min(len(tally.culprits), examples)]
	return tally
}

// Examples returns the first of the violations that Count found. The columns
// begin with the ids of the source's nodes.
func (m Matcher) Examples(ctx context.Context, nodes []int64, tally Tally, columns []join.Column, limit int) (rows [][]any, err error) {
	c, source := m.compiler(), m.Rule.Source
	c.params["limit"], c.params["culprits"] = limit, tally.culprits
	var matches string
	if nodes == nil {
		matches = c.startingAt(source, m.Rule.Target, 0, "[culprit]")
	} else {
		matches, c.params["culprits"] = c.touching(source, nodes), []any{nil}
	}
	data := map[string]string{
		"Source": matches, "Holds": c.holds(m.Rule.Target), "Columns": c.columns(columns), "IDs": c.columns(columns[:len(source.Nodes)]),
	}
	err = m.Runner.Run(ctx, render("rules/examples", data, c.params), func(row Row) error {
		rows = append(rows, row.list(0))
		return decode(row.list(0), columns)
	})
	return rows, err
}
