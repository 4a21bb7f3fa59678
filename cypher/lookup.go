package cypher

import (
	"context"
	"slices"

	"collider/internal/base/lists"
	"collider/internal/graph"
)

// Labelled returns the nodes that have a label, in ascending order.
func (g Graph) Labelled(ctx context.Context, label string) ([]int32, error) {
	data := map[string]any{"Scope": g.allTypes(), "Label": g.Scope.Name(label)}
	row, err := lastRow(ctx, g.Runner, render("lookup/labelled", data, Params{"generation": g.Scope.Generation}))
	if err != nil {
		return nil, err
	}
	return g.findAll(row.list(0)), nil
}

// HasLabel reports whether a node of an attached graph has a label.
func HasLabel(ctx context.Context, runner Runner, scope Scope, label string) (bool, error) {
	if (Attachment{Labels: []string{label}}).Check() != nil {
		return false, nil //nolint:nilerr // no node of a user's can have such a label
	}
	row, err := lastRow(ctx, runner, render("lookup/has_label", map[string]any{"Scope": scope, "Label": scope.Name(label)}, nil))
	return row != nil, err
}

// Captions returns, for each node, the first of these properties that holds a
// text, or "" if none does.
func (g Graph) Captions(ctx context.Context, properties []string) ([]string, error) {
	params := Params{"generation": g.Scope.Generation, "properties": lists.Map(properties, g.Scope.StoredName)}
	captions := make([]string, len(g.Directory.Names))
	err := g.Runner.Run(ctx, render("lookup/captions", g.allTypes(), params), func(row Row) error {
		if node, found := g.find(row[0]); found {
			captions[node] = graph.CaptionAmong(g.Directory.Names[node], properties, listOf[string](row[1]))
		}
		return nil
	})
	return captions, err
}

// Adjacent returns, for each of the nodes, its neighbours in either direction,
// in ascending order. The types must be the graph's own; none means all.
func (g Graph) Adjacent(ctx context.Context, types []string, nodes []int32) ([][]int32, error) {
	rows := map[int32][]int32{}
	data := typedScope{g.Scope, g.Scope.Types(types...)}
	err := eachNode(ctx, g, "graph/adjacent", data, g.Directory.refsOf(nodes), g.neighbours, func(node int32, neighbours []int32) error {
		rows[node] = slices.Compact(neighbours)
		return nil
	})
	return lists.Map(nodes, func(node int32) []int32 { return rows[node] }), err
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
	err = eachNode(ctx, g, "graph/edges", g.allTypes(), g.Directory.refsOf(nodes), g.edges, func(from int32, edges []graph.Edge) error {
		for _, edge := range edges {
			if to, inside := positions[edge.To]; inside && slices.Contains(types, edge.Type) {
				edge.From, edge.To = positions[from], to
				part.Edges = append(part.Edges, edge)
			}
		}
		return nil
	})
	return part, err
}
