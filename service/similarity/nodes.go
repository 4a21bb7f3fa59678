package similarity

import (
	"context"
	"slices"

	"collider/internal/fault"
	"collider/internal/graph"
	"collider/internal/suggest"
	"collider/service/catalog"
)

// captionProperties hold what people call a node, in order of preference.
var captionProperties = []string{"name", "title"}

// Caption returns what people call a node, or "".
func Caption(node graph.Node) string {
	for _, property := range captionProperties {
		if text, _ := node.Properties[property].(string); text != "" {
			return text
		}
	}
	return ""
}

// findNode returns the number of the node with an id. People often give a name
// instead, so the error looks for the nearest among the captions too.
func findNode(ctx context.Context, view *catalog.View, id string) (int32, error) {
	ids, err := view.Names(ctx)
	if err != nil {
		return 0, err
	}
	if node, found := ids.Find(id); found {
		return node, nil
	}
	captions, err := readCaptions(ctx, view)
	if err != nil {
		return 0, err
	}
	nearest := suggest.Nearest(id, slices.Values(slices.Concat([]string(ids), captions)))
	if _, isID := ids.Find(nearest); isID || nearest == "" {
		_, err := ids.Resolve(id)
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

func readCaptions(ctx context.Context, view *catalog.View) ([]string, error) {
	return catalog.Cached(ctx, view, "captions", func() ([]string, int64, error) {
		g, err := view.Graph(ctx)
		if err != nil {
			return nil, 0, err
		}
		captions, err := g.Captions(ctx, captionProperties)
		bytes := 16 * int64(len(captions))
		for _, caption := range captions {
			bytes += int64(len(caption))
		}
		return captions, bytes, err
	})
}

// labelled returns the nodes that have a label, or nil for the empty label.
func labelled(ctx context.Context, view *catalog.View, label string) ([]int32, error) {
	if label = graph.Normalize(label); label == "" {
		return nil, nil
	}
	summary, err := view.Summary(ctx)
	if err != nil {
		return nil, err
	}
	if summary.Labels[label] == nil {
		return nil, unknownLabel(fault.InvalidRequest, label, summary)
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
