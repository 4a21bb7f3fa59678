package compile

import (
	"cmp"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

// Guesses at the share of rows that a constraint keeps.
const (
	equalityKeeps   = 0.3
	comparisonKeeps = 0.7
)

// subqueryCost is that of starting a subquery, where following an edge costs 1.
const subqueryCost = 3

// route is an order in which to match a connected pattern: a node, and then each
// edge from an end that is bound already.
type route struct {
	start int
	hops  []hop
	// rows estimates, for each node, the rows just after it is bound; matches, those at the end.
	rows          []float64
	matches, cost float64
}

// hop follows an edge from the end that was bound first.
type hop struct {
	edge, near, far int
	// closes is whether the far end is bound too.
	closes bool
	// before and found estimate the rows that go in, and come out ahead of any constraint.
	before, found float64
}

// estimator prices routes from the summary of one graph. Neo4j's own statistics
// cannot, since they mix all the graphs of a database.
type estimator struct {
	pattern      rules.Pattern
	nodes, edges []float64
}

func newEstimator(summary *graph.Summary, p rules.Pattern) estimator {
	e := estimator{p, make([]float64, len(p.Nodes)), make([]float64, len(p.Edges))}
	rarest := make([]string, len(p.Nodes))
	for i, node := range p.Nodes {
		count := summary.Nodes + 1
		for _, label := range node.Labels {
			if group := cmp.Or(summary.Labels[label], &graph.Group{}); group.Count < count {
				count, rarest[i] = group.Count, label
			}
		}
		e.nodes[i] = float64(max(count, 1))
	}
	fits := func(wanted, name string) bool { return wanted == "" || wanted == name }
	for i, edge := range p.Edges {
		for _, link := range summary.Links {
			if fits(edge.Type, link.Type) && fits(rarest[edge.From], link.From) && fits(rarest[edge.To], link.To) {
				e.edges[i] += float64(link.Count)
			}
		}
	}
	return e
}

// from takes, at each turn, the edge that leaves the fewest rows.
func (e estimator) from(start int, rows float64) route {
	p := e.pattern
	r := route{start: start, rows: make([]float64, len(p.Nodes)), cost: rows}
	order, known := []int{start}, []string{p.Nodes[start].Var}
	r.matches = rows * e.keeps(nil, known)
	r.rows[start] = r.matches
	for len(r.hops) < len(p.Edges) {
		var best hop
		var bestKnown []string
		var fewest float64
		for i, edge := range p.Edges {
			h, possible := e.hop(i, order, r.matches)
			if !possible || slices.Contains(known, edge.Var) {
				continue
			}
			next := append(slices.Clip(known), edge.Var, p.Nodes[h.far].Var)
			if left := h.found * e.keeps(known, next); bestKnown == nil || left < fewest {
				best, bestKnown, fewest = h, next, left
			}
		}
		r.hops, known, r.matches, r.cost = append(r.hops, best), bestKnown, fewest, r.cost+best.before+best.found
		if best.closes {
			r.cost += best.before * e.edges[best.edge] / max(e.nodes[best.near], e.nodes[best.far])
		} else {
			order, r.rows[best.far] = append(order, best.far), fewest
		}
	}
	return r
}

// hop reports false for an edge with no end among the bound nodes.
func (e estimator) hop(position int, bound []int, rows float64) (hop, bool) {
	edge := e.pattern.Edges[position]
	first := slices.IndexFunc(bound, func(node int) bool { return node == edge.From || node == edge.To })
	if first < 0 {
		return hop{}, false
	}
	h := hop{edge: position, near: bound[first], far: edge.From + edge.To - bound[first], before: rows}
	h.found = rows * e.edges[position] / e.nodes[h.near]
	if h.closes = slices.Contains(bound, h.far); h.closes {
		h.found /= e.nodes[h.far]
	}
	return h, true
}

// keeps estimates the share of rows that is left by the constraints that can be
// decided from the variables now known, but not from those known before.
func (e estimator) keeps(before, now []string) float64 {
	share := 1.0
	for _, c := range e.pattern.Where {
		switch {
		case c.Within(before) || !c.Within(now):
		case c.Op == rules.Equal:
			share *= equalityKeeps
		default:
			share *= comparisonKeeps
		}
	}
	return share
}

// position orders the nodes as the route binds them.
func (r route) position(node int) int {
	if node == r.start {
		return -1
	}
	return slices.IndexFunc(r.hops, func(h hop) bool { return h.far == node })
}
