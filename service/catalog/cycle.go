package catalog

import (
	"cmp"
	"context"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// warnOfCycle warns if a causal diagram has a cycle. In any other graph, such as a
// social network, a cycle is no mistake. checkDiagram sees to the other classes than DAG.
func warnOfCycle(ctx context.Context, summary *graph.Summary, attached bool) {
	if len(summary.Cycle) > 0 && summary.Class == graph.DAG && isDiagram(summary, attached) {
		trace.Warn(ctx, "the graph has a cycle, so causal queries over all its edges are refused: %s", fault.Chain(summary.Cycle))
	}
}

// isDiagram reports whether a graph is a causal diagram, by two signs: all its nodes
// are variables, and all its edges are causal. A file must show both, because the
// readers give that label and that type to whatever has none. The owner of attached
// data chose every name, so there one sign is enough.
func isDiagram(summary *graph.Summary, attached bool) bool {
	count := func(group *graph.Group) int { return cmp.Or(group, &graph.Group{}).Count }
	allVariables := count(summary.Labels[graph.Variable]) == summary.Nodes
	allCausal := count(summary.Types[graph.Causes])+count(summary.Types[graph.SharesCause]) == summary.Edges
	return (allVariables && allCausal) || (attached && (allVariables || allCausal))
}
