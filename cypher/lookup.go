package cypher

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/lists"
	"collider/internal/graph"
)

// Labelled returns the nodes that have a label, in ascending order.
func (g Graph) Labelled(ctx context.Context, label string) ([]int32, error) {
	data := map[string]any{"Scope": g.Scope, "Label": g.Scope.Name(label)}
	row, err := lastRow(ctx, g.Runner, render("lookup/labelled", data, Params{"generation": g.Scope.Generation}))
	if err != nil {
		return nil, err
	}
	nodes, err := g.Directory.numbersOf(row.list(0))
	slices.Sort(nodes)
	return nodes, err
}

// Captions returns, for each node, the first of these properties that holds a
// text, or "" if none does.
func (g Graph) Captions(ctx context.Context, properties []string) ([]string, error) {
	params := Params{"generation": g.Scope.Generation, "properties": lists.Map(properties, g.Scope.StoredName)}
	captions := make([]string, len(g.Directory.Names))
	err := g.Runner.Run(ctx, render("lookup/captions", g.Scope, params), func(row Row) error {
		node, err := g.Directory.number(row[0])
		if err != nil {
			return err
		}
		captions[node] = cmp.Or(listOf[string](row[1])...)
		return nil
	})
	return captions, err
}

// Adjacent returns, for each of the nodes, its neighbours in either direction,
// in ascending order. The types must be the graph's own; none means all.
func (g Graph) Adjacent(ctx context.Context, types []string, nodes []int32) ([][]int32, error) {
	rows := make([][]int32, 0, len(nodes))
	data := typedScope{g.Scope, g.Scope.Types(types...)}
	err := g.eachNode(ctx, "graph/adjacent", data, g.Directory.refsOf(nodes), func(_ int32, row Row) error {
		neighbours, err := g.Directory.numbersOf(row.list(1))
		slices.Sort(neighbours)
		rows = append(rows, slices.Compact(neighbours))
		return err
	})
	return rows, err
}

// Part returns the subgraph of these distinct nodes, in the given order, with the edges of these types.
func (g Graph) Part(ctx context.Context, types []string, nodes []int32) (*graph.Graph, error) {
	positions := make(map[int32]int32, len(nodes))
	for i, node := range nodes {
		positions[node] = int32(i)
	}
	described, err := g.Nodes(ctx, nodes)
	if err != nil {
		return nil, err
	}
	part := &graph.Graph{Nodes: described}
	err = g.eachNode(ctx, "graph/edges", g.Scope, g.Directory.refsOf(nodes), func(from int32, row Row) error {
		edges, err := g.edges(positions[from], row.list(1))
		for _, edge := range edges {
			if to, inside := positions[edge.To]; inside && slices.Contains(types, edge.Type) {
				edge.To = to
				part.Edges = append(part.Edges, edge)
			}
		}
		return err
	})
	return part, err
}
