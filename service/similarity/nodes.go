package similarity

import (
	"context"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/suggest"
	"collider/internal/graph"
	"collider/service/catalog"
)

// findNode returns the number of the node with an id. People often give a node's
// caption instead, so the error suggests the nearest of the ids and the captions.
func findNode(ctx context.Context, view *catalog.View, ids graph.Names, id string) (int32, error) {
	if node, found := ids.Find(id); found {
		return node, nil
	}
	captions, err := view.Captions(ctx)
	if err != nil {
		return 0, err
	}
	nearest := suggest.Nearest(id, slices.Values(slices.Concat([]string(ids), captions)))
	if _, isID := ids.Find(nearest); isID || nearest == "" {
		_, err := ids.Resolve(id) // This fails with the usual error for an unknown id.
		return 0, err
	}
	var namesakes []string
	for node, caption := range captions {
		if caption == nearest {
			namesakes = append(namesakes, ids[node])
		}
	}
	which := fault.List(namesakes)
	if len(namesakes) > 1 {
		which = "one of " + which
	}
	unknown := fault.New(fault.UnknownNode, "the graph has no node with the id %q; did you mean %s, named %q?", id, which, nearest)
	unknown.Suggestion = namesakes[0]
	return 0, unknown.About(id)
}

// nodesWithLabel returns the nodes that have a label, or nil for the empty label.
func nodesWithLabel(ctx context.Context, view *catalog.View, summary *graph.Summary, label string) ([]int32, error) {
	if label == "" {
		return nil, nil
	}
	if err := summary.CheckLabels(fault.InvalidRequest, label); err != nil {
		return nil, err
	}
	return catalog.Cached(ctx, view, "labelled "+label, func() ([]int32, int64, error) {
		g, err := view.Graph(ctx)
		if err != nil {
			return nil, 0, err
		}
		nodes, err := g.Labelled(ctx, label)
		return nodes, 4 * int64(len(nodes)), err
	})
}
