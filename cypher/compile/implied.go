package compile

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

// withoutImplied drops those of a node's labels that an edge implies: in this
// graph, the edges of its type from a node like the near end lead to no others.
func withoutImplied(summary *graph.Summary, labels []string, edge rules.Edge, along bool, near []string) []string {
	return slices.DeleteFunc(slices.Clone(labels), func(label string) bool {
		exceptions := map[string]bool{}
		for _, link := range summary.Links {
			from, to := link.From, link.To
			if !along {
				from, to = to, from
			}
			switch {
			case edge.Type != "" && link.Type != edge.Type:
			case to != label:
				exceptions[from] = true
			case edge.Type != "" && link.Count == summary.Types[edge.Type].Count:
				return true
			}
		}
		return len(exceptions) == 0 || slices.ContainsFunc(near, func(label string) bool { return !exceptions[label] })
	})
}

// simplify drops the labels of a target that the source or an edge implies.
func (c *compiler) simplify(target rules.Pattern, bound []string) rules.Pattern {
	if c.Summary == nil {
		return target
	}
	sure := map[int][]string{}
	target.Nodes = slices.Clone(target.Nodes)
	for i, node := range target.Nodes {
		if slices.Contains(bound, node.Var) {
			known := c.Rule.Source.Nodes[c.Rule.Source.NodeIndex(node.Var)].Labels
			sure[i] = slices.Concat(known, node.Labels)
			target.Nodes[i].Labels = slices.DeleteFunc(slices.Clone(node.Labels), func(label string) bool { return slices.Contains(known, label) })
		}
	}
	// Each node is judged from one that was judged before it, so no two vouch for each other.
	for range target.Nodes {
		for _, edge := range target.Edges {
			for near, far := range map[int]int{edge.From: edge.To, edge.To: edge.From} {
				_, isJudged := sure[far]
				if labels, isSure := sure[near]; isSure && !isJudged {
					sure[far] = target.Nodes[far].Labels
					target.Nodes[far].Labels = withoutImplied(c.Summary, sure[far], edge, near == edge.From, labels)
				}
			}
		}
	}
	return target
}
