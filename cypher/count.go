package cypher

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/workers"
	"collider/internal/rules/join"
)

// Tally is the outcome of a rule.
type Tally struct {
	Matches, Violations int64
	// culprits are the nodes at which the first violations begin.
	culprits []int64
}

// Count validates a native rule, and prepares for this many Examples. Neo4j
// Community gives a statement one core, so up to cores statements each take a
// share of the nodes at which a costly match starts.
func (m Matcher) Count(ctx context.Context, nodes []int64, examples, cores int) (Tally, error) {
	statements := m.compiler().Count(nodes, examples, cores)
	rows := make([]Row, len(statements))
	group, ctx := workers.NewGroup(ctx)
	for share, statement := range statements {
		group.Go(func() (err error) {
			rows[share], err = one(ctx, m.Runner, runnable(statement))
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
	err = m.Runner.Run(ctx, runnable(m.compiler().Examples(nodes, tally.culprits, columns, limit)), func(row Row) error {
		rows = append(rows, row.list(0))
		return decode(row.list(0), columns)
	})
	return rows, err
}
