package compile

import (
	"cmp"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

// A selectivity is the share of rows that a constraint keeps. These two are guesses,
// since the summary says nothing of values.
const (
	equalitySelectivity = 0.3
	otherSelectivity    = 0.7
)

// matchOrder is an order in which to match a connected pattern: a start node, and then
// each edge from an end that is bound already. Nodes and edges are given by their
// positions in the pattern, and all numbers of rows are estimates.
type matchOrder struct {
	start int
	hops  []hop
	// rowsAt has, for each node, the rows just after it is bound.
	rowsAt []float64
	// matches is the number of rows at the end.
	matches float64
	// cost counts the rows that are read and the edges that are followed, at 1 each.
	cost float64
}

// hop follows one edge from its near end, which is the one that was bound first.
type hop struct {
	edge, near, far int
	// closesCycle says that the far end is bound too, as in Neo4j's Expand(Into).
	closesCycle bool
	// rowsIn go into the hop, and rowsOut come out of it before any constraint applies.
	rowsIn, rowsOut float64
}

// boundAt returns the position of the hop that binds a node, or -1 for the start.
func (o matchOrder) boundAt(node int) int {
	if node == o.start {
		return -1
	}
	return slices.IndexFunc(o.hops, func(h hop) bool { return h.far == node })
}

// estimator estimates the rows of a pattern from the summary of one graph, as if edges
// were spread evenly over nodes. Neo4j's own statistics cannot serve, because they mix
// all the graphs of a database.
type estimator struct {
	pattern rules.Pattern
	// nodeCounts and edgeCounts say how many of the graph's nodes and edges fit each of the pattern's.
	nodeCounts, edgeCounts []float64
}

// newEstimator judges each node of the pattern by its rarest label.
func newEstimator(summary *graph.Summary, pattern rules.Pattern) estimator {
	e := estimator{pattern, make([]float64, len(pattern.Nodes)), make([]float64, len(pattern.Edges))}
	rarest := make([]string, len(pattern.Nodes))
	for i, node := range pattern.Nodes {
		count := summary.Nodes + 1
		for _, label := range node.Labels {
			if group := cmp.Or(summary.Labels[label], &graph.Group{}); group.Count < count {
				count, rarest[i] = group.Count, label
			}
		}
		e.nodeCounts[i] = float64(max(count, 1))
	}
	fits := func(wanted, name string) bool { return wanted == "" || wanted == name }
	for i, edge := range pattern.Edges {
		for _, link := range summary.Links {
			if fits(edge.Type, link.Type) && fits(rarest[edge.From], link.From) && fits(rarest[edge.To], link.To) {
				e.edgeCounts[i] += float64(link.Count)
			}
		}
	}
	return e
}

// greedyOrder returns an order from a start node that has this many candidates. At each
// turn it takes the edge that leaves the fewest rows, so it weighs O(edges²) hops and
// need not find the cheapest order.
func (e estimator) greedyOrder(start int, candidates float64) matchOrder {
	nodes, edges := e.pattern.Nodes, e.pattern.Edges
	order := matchOrder{start: start, rowsAt: make([]float64, len(nodes)), cost: candidates}
	boundNodes, boundVariables := []int{start}, []string{nodes[start].Var}
	rows := candidates * e.selectivity(nil, boundVariables)
	order.rowsAt[start] = rows
	for range edges {
		var best hop
		var bestVariables []string
		var fewestRows float64
		for i, edge := range edges {
			h, possible := e.hop(i, boundNodes, rows)
			if !possible || slices.Contains(boundVariables, edge.Var) {
				continue
			}
			variables := append(slices.Clip(boundVariables), edge.Var, nodes[h.far].Var)
			if left := h.rowsOut * e.selectivity(boundVariables, variables); bestVariables == nil || left < fewestRows {
				best, bestVariables, fewestRows = h, variables, left
			}
		}
		boundVariables, rows = bestVariables, fewestRows
		order.hops = append(order.hops, best)
		order.cost = order.cost + best.rowsIn + best.rowsOut
		if best.closesCycle {
			// Each row looks through the edges of the end that has fewer.
			order.cost += best.rowsIn * e.edgeCounts[best.edge] / max(e.nodeCounts[best.near], e.nodeCounts[best.far])
		} else {
			boundNodes = append(boundNodes, best.far)
			order.rowsAt[best.far] = rows
		}
	}
	order.matches = rows
	return order
}

// hop returns the hop over the edge at a position, or false if neither of its ends is bound.
func (e estimator) hop(position int, boundNodes []int, rows float64) (hop, bool) {
	edge := e.pattern.Edges[position]
	first := slices.IndexFunc(boundNodes, func(node int) bool { return node == edge.From || node == edge.To })
	if first < 0 {
		return hop{}, false
	}
	near := boundNodes[first]
	far := edge.From + edge.To - near
	h := hop{edge: position, near: near, far: far, closesCycle: slices.Contains(boundNodes, far), rowsIn: rows}
	h.rowsOut = rows * e.edgeCounts[position] / e.nodeCounts[near]
	if h.closesCycle {
		h.rowsOut /= e.nodeCounts[far]
	}
	return h, true
}

// selectivity returns the share of rows that is kept by the constraints that become
// decidable when the bound variables grow from before to after.
func (e estimator) selectivity(before, after []string) float64 {
	share := 1.0
	for _, c := range e.pattern.Where {
		switch {
		case c.Within(before) || !c.Within(after):
			continue
		case c.Op == rules.Equal:
			share *= equalitySelectivity
		default:
			share *= otherSelectivity
		}
	}
	return share
}
