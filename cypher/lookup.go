package cypher

import (
	"context"
	"slices"

	"collider/internal/graph"
)

// Labelled returns the nodes that have a label, rising.
func (g Graph) Labelled(ctx context.Context, label string) ([]int32, error) {
	data := struct {
		Scope
		Label string
	}{g.Scope, g.Scope.Name(label)}
	row, err := one(ctx, g.Runner, render("lookup/labelled", data, Params{"generation": g.Scope.Generation}))
	if err != nil {
		return nil, err
	}
	nodes := make([]int32, len(row.list(0)))
	for i, ref := range row.list(0) {
		if nodes[i], err = g.Directory.number(ref); err != nil {
			return nil, err
		}
	}
	slices.Sort(nodes)
	return nodes, nil
}

// Captions returns, for each node, the first of these properties that holds a
// text, or "" if none does.
func (g Graph) Captions(ctx context.Context, properties []string) ([]string, error) {
	stored := make([]string, len(properties))
	for i, name := range properties {
		stored[i] = g.Scope.StoredName(name)
	}
	captions := make([]string, len(g.Directory.Names))
	err := g.Runner.Run(ctx, render("lookup/captions", g.Scope, Params{"generation": g.Scope.Generation, "properties": stored}), func(row Row) error {
		node, err := g.Directory.number(row[0])
		if err != nil {
			return err
		}
		for _, text := range listOf[string](row[1]) {
			if captions[node] == "" {
				captions[node] = text
			}
		}
		return nil
	})
	return captions, err
}

// Adjacent returns, for each of the nodes, its neighbours in either direction,
// rising. The types must be the graph's own; none means all.
func (g Graph) Adjacent(ctx context.Context, types []string, nodes []int32) ([][]int32, error) {
	rows := make([][]int32, 0, len(nodes))
	err := g.eachNode(ctx, "graph/adjacent", typed{g.Scope, g.Scope.Types(types...)}, g.Directory.refsOf(nodes), func(_ int32, row Row) error {
		neighbours := make([]int32, len(row.list(1)))
		for i, ref := range row.list(1) {
			var err error
			if neighbours[i], err = g.Directory.number(ref); err != nil {
				return err
			}
		}
		slices.Sort(neighbours)
		rows = append(rows, slices.Compact(neighbours))
		return nil
	})
	return rows, err
}

// Part returns distinct nodes in the given order, and the edges of these types among them.
func (g Graph) Part(ctx context.Context, types []string, nodes []int32) (*graph.Graph, error) {
	part, positions := &graph.Graph{}, make(map[int32]int32, len(nodes))
	for i, node := range nodes {
		positions[node] = int32(i)
	}
	var err error
	if part.Nodes, err = g.Nodes(ctx, nodes); err != nil {
		return nil, err
	}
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
