package join_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
	"collider/internal/rules/ruletest"
)

var limits = settings.Defaults[join.Limits]()

// tablesOf has a table for each node of a source with no edges. A table's first
// column is the node's position.
func tablesOf(g *graph.Graph, source rules.Pattern) []join.Table {
	var tables []join.Table
	for _, variable := range source.Nodes {
		table := join.Table{Columns: join.ColumnsOf([]string{variable.Var}, source.Where)}
		for i, node := range g.Nodes {
			if len(variable.Labels) > 0 && !slices.Contains(node.Labels, variable.Labels[0]) {
				continue
			}
			row := []any{int64(i)}
			for _, column := range table.Columns[1:] {
				row = append(row, node.Properties[column.Property])
			}
			table.Rows = append(table.Rows, row)
		}
		tables = append(tables, table)
	}
	return tables
}

func TestJoinEqualsAllPairs(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 1)), 0
	for range 400 {
		r := rules.Rule{}
		for len(r.Source.Nodes) < 2 || len(r.Source.Edges) > 0 || len(r.Source.Where) == 0 {
			r.Source = ruletest.RandomRule(random, "r").Source
		}
		for i, node := range r.Source.Nodes {
			r.Source.Nodes[i].Labels = node.Labels[:min(1, len(node.Labels))]
		}
		g := ruletest.RandomGraph(random, map[int]int{2: 50, 3: 14}[len(r.Source.Nodes)], 0)
		tables := tablesOf(g, r.Source)
		var got, want [][]int
		for _, match := range ruletest.Evaluate(g, r) {
			want = append(want, match.Nodes)
		}
		err := join.All(t.Context(), tables, r.Source.Where, limits, func(row []any) error {
			var nodes []int
			for _, table := range tables {
				nodes, row = append(nodes, int(row[0].(int64))), row[len(table.Columns):]
			}
			got = append(got, nodes)
			return nil
		})
		slices.SortFunc(got, slices.Compare)
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%s: %d matches, want %d (%v)", r.Source, len(got), len(want), err)
		}
		found += min(1, len(got))
	}
	if found < 200 {
		t.Errorf("only %d joins found anything", found)
	}
}

func TestOnlyUnfilteredJoinsAreLimited(t *testing.T) {
	g := &graph.Graph{}
	for i := range 100 {
		g.Nodes = append(g.Nodes, graph.Node{Properties: graph.Properties{"n": int64(i), "s": fmt.Sprint(i)}})
	}
	for source, want := range map[string]fault.Code{
		"(a), (b)":                 fault.LimitExceeded,
		"(a), (b) WHERE a.n < b.n": fault.LimitExceeded,
		"(a), (b) WHERE jaro_winkler(a.s, b.s) <= 0.1":                   fault.LimitExceeded,
		"(a), (b) WHERE jaccard(a.s, b.s) <= 1":                          fault.LimitExceeded,
		"(a), (b) WHERE levenshtein(a.s, b.s) > 1":                       fault.LimitExceeded,
		"(a), (b), (c) WHERE a.n = b.n":                                  fault.LimitExceeded,
		"(a), (b) WHERE a.n < 5":                                         "",
		"(a), (b) WHERE b.n < 5":                                         "",
		"(a), (b) WHERE difference(a.n, b.n) < 50":                       "",
		"(a), (b) WHERE a.n = b.n AND jaro_winkler(a.s, b.s) <= 0.1":     "",
		"(a), (b), (c) WHERE a.n = c.n AND levenshtein(c.s, b.s) <= 1.5": "",
	} {
		r := ruletest.Parse(t, "FOR "+source+" REQUIRE true")[0]
		err := join.All(t.Context(), tablesOf(g, r.Source), r.Source.Where, join.Limits{MaxPairs: 1000}, func([]any) error { return nil })
		if fault.CodeOf(err) != want {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

func TestJoinStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	source := ruletest.Parse(t, "FOR (a), (b) REQUIRE true")[0].Source
	tables := tablesOf(&graph.Graph{Nodes: make([]graph.Node, 1000)}, source)
	if err := join.All(ctx, tables, nil, limits, func([]any) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
