package compile

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

// labelsToTest returns those labels of an edge's far end that the edge does not imply.
// The edge is followed from its near end, forward or against its arrow. By the summary,
// it implies a label if all edges of its type lead to nodes with that label, or if all
// those from one of the near end's labels do.
func labelsToTest(summary *graph.Summary, edgeType string, forward bool, nearLabels, farLabels []string) []string {
	isImplied := func(label string) bool {
		leadsElsewhere := map[string]bool{}
		for _, link := range summary.Links {
			near, far := link.From, link.To
			if !forward {
				near, far = far, near
			}
			switch {
			case edgeType != "" && link.Type != edgeType:
				continue
			case far != label:
				leadsElsewhere[near] = true
			case edgeType != "" && link.Count == summary.Types[edgeType].Count:
				return true
			}
		}
		return len(leadsElsewhere) == 0 || slices.ContainsFunc(nearLabels, func(near string) bool { return !leadsElsewhere[near] })
	}
	return slices.DeleteFunc(slices.Clone(farLabels), isImplied)
}

// withoutImpliedLabels returns a target without the labels that need no test: those that
// the source gives to the variables in bound, and those that an edge implies.
func (b *builder) withoutImpliedLabels(target rules.Pattern, bound []string) rules.Pattern {
	if b.Summary == nil {
		return target
	}
	// certain has all the labels, tested or implied, of each node that has been visited.
	certain := map[int][]string{}
	target.Nodes = slices.Clone(target.Nodes)
	for i, node := range target.Nodes {
		if slices.Contains(bound, node.Var) {
			inSource := b.Rule.Source.Nodes[b.Rule.Source.NodeIndex(node.Var)].Labels
			certain[i] = slices.Concat(inSource, node.Labels)
			target.Nodes[i].Labels = slices.DeleteFunc(slices.Clone(node.Labels), func(l string) bool { return slices.Contains(inSource, l) })
		}
	}
	// The visits spread out from the bound nodes. A label is implied only by a node that was
	// visited earlier, so two nodes never both lose a test on the strength of the other.
	for range target.Nodes {
		for _, edge := range target.Edges {
			for near, far := range map[int]int{edge.From: edge.To, edge.To: edge.From} {
				nearLabels, nearVisited := certain[near]
				if _, farVisited := certain[far]; nearVisited && !farVisited {
					certain[far] = target.Nodes[far].Labels
					target.Nodes[far].Labels = labelsToTest(b.Summary, edge.Type, near == edge.From, nearLabels, certain[far])
				}
			}
		}
	}
	return target
}
