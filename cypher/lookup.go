package cypher

import (
	"context"
	"slices"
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
