package compile

import (
	"math"
	"slices"
	"strings"

	"collider/internal/rules"
)

// barrier keeps Neo4j from reordering the clauses around it; a plain WITH would not.
const barrier = "WITH * SKIP 0"

// ordered spells a pattern along a route. Neo4j works row by row, so whatever
// many rows have in common is fetched ahead, while there are still few: a
// property, a node's neighbours, or the nodes that the target allows.
type ordered struct {
	*compiler
	pattern rules.Pattern
	route   route
	// target is that of the rule, if the statement decides it.
	target rules.Pattern
	// anchor is the node from which the target is explored ahead, or -1.
	anchor int
	// countOnly is set when nothing but the first node is returned.
	countOnly bool
	// shared is set when the statement takes only its $share of the start nodes.
	shared bool

	lines, known []string
	waiting      []rules.Constraint
	// lists names the list that was fetched for an edge.
	lists map[int]string
}

// plan picks the cheapest route for a pattern, from the given start or else from any.
func (c *compiler) plan(p, target rules.Pattern, start int) *ordered {
	o := &ordered{compiler: c, pattern: p, target: target, waiting: p.Where, lists: map[int]string{}}
	ends, costs := o.targetEnds()
	estimates, cheapest := newEstimator(c.Summary, p), math.Inf(1)
	for node := range p.Nodes {
		if start >= 0 && node != start {
			continue
		}
		r, anchor := estimates.from(node, estimates.nodes[node]), -1
		if len(ends) > 0 {
			first := slices.MinFunc(ends, func(a, b int) int { return r.position(a) - r.position(b) })
			each, ahead := r.matches*slices.Min(costs), r.rows[first]*costs[slices.Index(ends, first)]+r.matches
			if r.cost += min(each, ahead); ahead < each {
				anchor = first
			}
		}
		if r.cost < cheapest || o.route.rows == nil {
			o.route, o.anchor, cheapest = r, anchor, r.cost
		}
	}
	return o
}

// attachedTarget is the target less its constraints on the source alone.
func (o *ordered) attachedTarget() rules.Pattern {
	target := o.target
	rules.Take(&target.Where, func(c rules.Constraint) bool { return c.Within(o.pattern.Variables()) })
	return target
}

// targetEnds returns the one or two nodes of the source on which a connected
// target hangs, if that is all it uses, and the cost of exploring it from each.
func (o *ordered) targetEnds() (ends []int, costs []float64) {
	target := o.attachedTarget()
	used := target.Uses(o.pattern.Variables())
	if len(target.Edges) == 0 || len(target.Parts()) != 1 || len(used) > 2 ||
		slices.ContainsFunc(used, func(variable string) bool { return target.NodeIndex(variable) < 0 }) {
		return nil, nil
	}
	target.Nodes = slices.Clone(target.Nodes)
	for _, variable := range used {
		ends = append(ends, o.pattern.NodeIndex(variable))
		node := &target.Nodes[target.NodeIndex(variable)]
		node.Labels = slices.Concat(node.Labels, o.pattern.Nodes[ends[len(ends)-1]].Labels)
	}
	estimates := newEstimator(o.Summary, target)
	for _, variable := range used {
		costs = append(costs, subqueryCost+estimates.from(target.NodeIndex(variable), 1).cost)
	}
	return ends, costs
}

// spell returns the clauses. It scans for the start, unless that is given as bound.
func (o *ordered) spell(given ...string) string {
	start := o.pattern.Nodes[o.route.start]
	o.lines = []string{o.match(rules.Pattern{Nodes: []rules.Node{start}, Where: o.decide(start.Var)}, given)}
	if o.shared {
		o.lines[0] += " AND id(" + o.variables[start.Var] + ") % $shares = $share"
	}
	bound := o.route.start
	for i, h := range o.route.hops {
		o.fetch(bound, o.route.hops[i:])
		if o.follow(h); h.closes {
			bound = -1
		} else {
			bound = h.far
		}
	}
	if bound >= 0 && bound == o.anchor {
		o.fetch(bound, nil)
	}
	return strings.Join(o.lines, "\n")
}

// decide returns the constraints that can be decided once these variables are known too.
func (o *ordered) decide(variables ...string) []rules.Constraint {
	o.known = append(o.known, variables...)
	return rules.Take(&o.waiting, func(c rules.Constraint) bool { return c.Within(o.known) })
}

// step is the pattern of one hop, with only the labels that need a test.
func (o *ordered) step(h hop) rules.Pattern {
	edge, near, far := o.pattern.Edges[h.edge], o.pattern.Nodes[h.near], o.pattern.Nodes[h.far]
	along := edge.From == h.near
	if far.Labels = withoutImplied(o.Summary, far.Labels, edge, along, near.Labels); h.closes {
		far.Labels = nil
	}
	if edge.From, edge.To = 1, 0; along {
		edge.From, edge.To = 0, 1
	}
	return rules.Pattern{Nodes: []rules.Node{{Var: near.Var}, far}, Edges: []rules.Edge{edge}}
}

func (o *ordered) follow(h hop) {
	step, list, bound := o.step(h), o.lists[h.edge], slices.Clone(o.known)
	step.Where = o.decide(step.Variables()...)
	switch {
	case list == "":
	case h.closes:
		o.lines = append(o.lines, "WHERE "+o.variables[step.Nodes[1].Var]+" IN "+list, barrier)
	default:
		o.lines = append(o.lines, "UNWIND "+list+" AS "+list+"_item")
		if len(step.Where) > 0 {
			o.lines = append(o.lines, "WITH * WHERE "+strings.Join(o.constraints(step.Where), " AND "))
		}
		return
	}
	o.lines = append(o.lines, o.match(step, bound))
}
