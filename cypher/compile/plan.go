package compile

import (
	"slices"
	"strings"

	"collider/internal/base/lists"
	"collider/internal/rules"
)

// noNode stands where the position of a node is optional.
const noNode = -1

// barrier keeps Neo4j from reordering the clauses around it; a plain WITH would not.
const barrier = "WITH * SKIP 0"

// subqueryCost is the cost of starting a subquery, where following an edge costs 1. It is a guess.
const subqueryCost = 3

// plan matches a connected pattern in an order of Collider's choice. It writes a MATCH
// for each hop, with barriers between them, and tests each constraint as soon as its
// variables are bound. Its clauses can be written only once.
type plan struct {
	*builder
	pattern rules.Pattern
	order   matchOrder
	// target is the rule's target if the statement goes on to test it, and otherwise empty.
	target rules.Pattern
	// anchor is the node at which the target is prefetched, or noNode to search for it in each match.
	anchor int
	// countOnly says that the statement returns no node but the pattern's first.
	countOnly bool
	// split says that the statement takes only its $share of the start nodes.
	split bool

	// lines are the clauses so far, bound their variables, and undecided the constraints that they do not test.
	lines     []string
	bound     []string
	undecided []rules.Constraint
	// neighbourLists has, by the position of an edge, the variable that holds its prefetched far ends.
	neighbourLists map[int]string
}

// plan returns the cheapest of the greedy orders from each node, or the one from start
// unless that is noNode. The cost includes that of testing the target, which may be empty.
func (b *builder) plan(pattern, target rules.Pattern, start int) *plan {
	p := &plan{builder: b, pattern: pattern, target: target, undecided: pattern.Where, neighbourLists: map[int]string{}}
	anchors, searchCosts := p.possibleAnchors()
	estimates := newEstimator(b.Summary, pattern)
	for node := range pattern.Nodes {
		if start != noNode && node != start {
			continue
		}
		order := estimates.greedyOrder(node, estimates.nodeCounts[node])
		anchor := noNode
		if len(anchors) > 0 {
			earliest := slices.MinFunc(anchors, func(a, b int) int { return order.boundAt(a) - order.boundAt(b) })
			costInEachMatch := order.matches * slices.Min(searchCosts)
			costPrefetched := order.rowsAt[earliest]*searchCosts[slices.Index(anchors, earliest)] + order.matches
			order.cost += min(costInEachMatch, costPrefetched)
			if costPrefetched < costInEachMatch {
				anchor = earliest
			}
		}
		if p.order.rowsAt == nil || order.cost < p.order.cost {
			p.order, p.anchor = order, anchor
		}
	}
	return p
}

// searchedTarget returns the target without its constraints on the source alone, which need no search.
func (p *plan) searchedTarget() rules.Pattern {
	target := p.target
	rules.Take(&target.Where, func(c rules.Constraint) bool { return c.Within(p.pattern.Variables()) })
	return target
}

// possibleAnchors returns the nodes of the source at which the target can be prefetched,
// and the cost of one search from each. There are none unless the target is connected,
// shares at most two nodes with the source, and reads nothing else of it.
func (p *plan) possibleAnchors() (anchors []int, searchCosts []float64) {
	target := p.searchedTarget()
	shared := target.Uses(p.pattern.Variables())
	isOnlyRead := func(variable string) bool { return target.NodeIndex(variable) < 0 }
	if len(target.Edges) == 0 || len(target.Parts()) != 1 || len(shared) > 2 || slices.ContainsFunc(shared, isOnlyRead) {
		return nil, nil
	}
	// The estimate should know the labels that the shared nodes have in the source.
	target.Nodes = slices.Clone(target.Nodes)
	anchors = lists.Map(shared, p.pattern.NodeIndex)
	for i, variable := range shared {
		node := &target.Nodes[target.NodeIndex(variable)]
		node.Labels = slices.Concat(node.Labels, p.pattern.Nodes[anchors[i]].Labels)
	}
	estimates := newEstimator(p.Summary, target)
	return anchors, lists.Map(shared, func(variable string) float64 {
		return subqueryCost + estimates.greedyOrder(target.NodeIndex(variable), 1).cost
	})
}

// clauses returns the Cypher of the plan. It scans for the start node, unless an earlier
// clause has bound that and its variable is given.
func (p *plan) clauses(given ...string) string {
	start := p.pattern.Nodes[p.order.start]
	p.lines = []string{p.match(rules.Pattern{Nodes: []rules.Node{start}, Where: p.bind(start.Var)}, given)}
	if p.split {
		p.lines[0] += " AND id(" + p.variables[start.Var] + ") % $shares = $share"
	}
	newNode := p.order.start
	for i, h := range p.order.hops {
		p.writeWith(p.prefetch(newNode, p.order.hops[i:]))
		p.writeHop(h)
		newNode = h.far
		if h.closesCycle {
			newNode = noNode
		}
	}
	if newNode != noNode && newNode == p.anchor {
		p.writeWith(p.prefetch(newNode, nil))
	}
	return strings.Join(p.lines, "\n")
}

// bind records that these variables are bound, and returns the constraints that this makes decidable.
func (p *plan) bind(variables ...string) []rules.Constraint {
	p.bound = append(p.bound, variables...)
	return rules.Take(&p.undecided, func(c rules.Constraint) bool { return c.Within(p.bound) })
}

// writeWith separates two hops by a WITH of the prefetched values, or by a barrier if there are none.
func (p *plan) writeWith(prefetched []string) {
	if len(prefetched) == 0 {
		p.lines = append(p.lines, barrier)
	} else {
		p.lines = append(p.lines, "WITH *, "+strings.Join(prefetched, ", "))
	}
}

// writeHop writes the clauses of one hop, and uses the edge's far ends if they were prefetched.
func (p *plan) writeHop(h hop) {
	step, neighbours := p.patternOf(h), p.neighbourLists[h.edge]
	boundBefore := slices.Clone(p.bound)
	step.Where = p.bind(step.Variables()...)
	switch {
	case neighbours == "":
		p.lines = append(p.lines, p.match(step, boundBefore))
	case h.closesCycle:
		// The list drops most rows cheaply. The rest still match the edge, since each parallel edge is a match.
		p.lines = append(p.lines, "WHERE "+p.variables[step.Nodes[1].Var]+" IN "+neighbours, barrier, p.match(step, boundBefore))
	default:
		p.lines = append(p.lines, "UNWIND "+neighbours+" AS "+neighbours+"_item")
		if len(step.Where) > 0 {
			p.lines = append(p.lines, "WITH * WHERE "+strings.Join(lists.Map(step.Where, p.constraint), " AND "))
		}
	}
}

// patternOf returns a hop as a pattern of the near node, the far node and the edge, with
// only the labels that still need a test.
func (p *plan) patternOf(h hop) rules.Pattern {
	edge, near, far := p.pattern.Edges[h.edge], p.pattern.Nodes[h.near], p.pattern.Nodes[h.far]
	forward := edge.From == h.near
	var labels []string
	if !h.closesCycle {
		labels = labelsToTest(p.Summary, edge.Type, forward, near.Labels, far.Labels)
	}
	edge.From, edge.To = 0, 1
	if !forward {
		edge.From, edge.To = 1, 0
	}
	return rules.Pattern{Nodes: []rules.Node{{Var: near.Var}, {Var: far.Var, Labels: labels}}, Edges: []rules.Edge{edge}}
}
