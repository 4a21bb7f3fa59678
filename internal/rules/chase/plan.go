package chase

import (
	"cmp"
	"slices"

	"collider/internal/rules"
)

// patternEdge is an edge of a pattern together with its ends.
type patternEdge struct {
	rules.Edge
	from, to rules.Node
}

func edgesOf(p rules.Pattern) (edges []patternEdge) {
	for _, edge := range p.Edges {
		edges = append(edges, patternEdge{edge, p.Nodes[edge.From], p.Nodes[edge.To]})
	}
	return edges
}

// connects reports whether the edge runs between a variable and one of the others.
func (e patternEdge) connects(variable string, others []string) bool {
	return (e.from.Var == variable && slices.Contains(others, e.to.Var)) || (e.to.Var == variable && slices.Contains(others, e.from.Var))
}

// lookup finds the nodes whose indexed operand equals the key, or is near it.
type lookup struct {
	index *index
	key   rules.Operand
}

// stage is one step of a search. It binds a node, an edge with its ends, or nothing,
// and then checks the constraints whose variables have all been bound.
type stage struct {
	node   *rules.Node
	lookup *lookup
	edge   *patternEdge
	checks []rules.Constraint
}

// planSearch orders the search for a pattern, given the variables that are bound.
// It follows edges from known nodes while it can. When it must start at a new node,
// it prefers one that an index can find.
func planSearch(s *store, p rules.Pattern, bound []string) (plan []stage) {
	known, unchecked, edges := slices.Clone(bound), p.Where, edgesOf(p)
	add := func(next stage, variables ...string) {
		known = append(known, variables...)
		next.checks = rules.Take(&unchecked, func(c rules.Constraint) bool { return c.Within(known) })
		plan = append(plan, next)
	}
	// First come the constraints and the labels of the variables that are bound.
	add(stage{})
	for _, node := range p.Nodes {
		if slices.Contains(bound, node.Var) && len(node.Labels) > 0 {
			add(stage{node: &node})
		}
	}
	isKnown := func(n rules.Node) bool { return slices.Contains(known, n.Var) }
	for {
		if i := nextEdge(edges, isKnown); i >= 0 {
			edge := edges[i]
			add(stage{edge: &edge}, edge.Var, edge.from.Var, edge.to.Var)
			edges = slices.Delete(edges, i, i+1)
			continue
		}
		nodes := slices.DeleteFunc(slices.Clone(p.Nodes), isKnown)
		if len(nodes) == 0 {
			return plan
		}
		node := nodes[max(0, slices.IndexFunc(nodes, func(n rules.Node) bool { return planLookup(s, n, unchecked, known) != nil }))]
		add(stage{node: &node, lookup: planLookup(s, node, unchecked, known)}, node.Var)
	}
}

// nextEdge returns the position of an edge with both ends known, or else of one with
// one end known, or else -1.
func nextEdge(edges []patternEdge, isKnown func(rules.Node) bool) int {
	if i := slices.IndexFunc(edges, func(e patternEdge) bool { return isKnown(e.from) && isKnown(e.to) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(edges, func(e patternEdge) bool { return isKnown(e.from) || isKnown(e.to) })
}

// planLookup returns the best way to find a node through an index, or nil if no
// constraint allows one.
func planLookup(s *store, node rules.Node, where []rules.Constraint, known []string) *lookup {
	usable := slices.DeleteFunc(constraintsOn(node.Var, where, known), func(c rules.Constraint) bool {
		return c.Left.IsVariable() || (!c.IsEquality() && !c.HasFilter())
	})
	if len(usable) == 0 {
		return nil
	}
	best := slices.MinFunc(usable, func(a, b rules.Constraint) int { return lookupRank(a) - lookupRank(b) })
	return &lookup{s.indexFor(firstLabel(node), best), best.Right}
}

// lookupRank is lower for a constraint that should leave fewer candidates. One against
// a variable beats one against a constant, and then an equality beats a distance.
func lookupRank(c rules.Constraint) (rank int) {
	if c.Right.Var == "" {
		rank += 2
	}
	if !c.IsEquality() {
		rank++
	}
	return rank
}

// constraintsOn returns the constraints between a variable, put on the left, and a
// constant or one of the known variables.
func constraintsOn(variable string, where []rules.Constraint, known []string) (found []rules.Constraint) {
	for _, c := range where {
		if c.Left.Var != variable {
			c = c.Mirror()
		}
		if c.Left.Var == variable && c.Right.Within(known) {
			found = append(found, c)
		}
	}
	return found
}

// firstLabel returns "" for a node with no label.
func firstLabel(node rules.Node) string {
	return cmp.Or(node.Labels...)
}

// placement is one step of a repair: a node or an edge of the target, with what
// relates it to the variables that are placed before it.
type placement struct {
	// node is set for a node, and edge for an edge.
	node *rules.Node
	edge *patternEdge
	// sameAs is an earlier variable that this one must equal. A variable of the
	// source names itself.
	sameAs string
	// edgesBack are the target's edges between this node and earlier ones.
	edgesBack []patternEdge
	// identifying holds its equalities and distance bounds against earlier values,
	// and lookup is an index on one of them, or nil.
	identifying []rules.Constraint
	lookup      *lookup
}

// planRepair orders the nodes of a target, the most constrained first, and then
// its edges.
func planRepair(s *store, target rules.Pattern, bound []string) (plan []placement) {
	known, edges := slices.Clone(bound), edgesOf(target)
	relate := func(variable string) (p placement) {
		if slices.Contains(known, variable) {
			return placement{sameAs: variable}
		}
		for _, c := range constraintsOn(variable, target.Where, known) {
			if c.Left.IsVariable() && c.Op == rules.Equal {
				p.sameAs = c.Right.Var
			} else if c.IsUpperBound() {
				p.identifying = append(p.identifying, c)
			}
		}
		p.edgesBack = slices.DeleteFunc(slices.Clone(edges), func(e patternEdge) bool { return !e.connects(variable, known) })
		return p
	}
	for nodes := slices.Clone(target.Nodes); len(nodes) > 0; {
		node := slices.MaxFunc(nodes, func(a, b rules.Node) int { return relate(a.Var).priority() - relate(b.Var).priority() })
		p := relate(node.Var)
		p.node, p.lookup = &node, planLookup(s, node, p.identifying, known)
		plan = append(plan, p)
		known = append(known, node.Var)
		nodes = slices.DeleteFunc(nodes, func(n rules.Node) bool { return n.Var == node.Var })
	}
	for _, edge := range edges {
		p := relate(edge.Var)
		p.edge = &edge
		plan = append(plan, p)
		known = append(known, edge.Var)
	}
	return plan
}

// priority is higher for a node that the earlier ones leave less choice for.
func (p placement) priority() int {
	switch {
	case p.sameAs != "":
		return 3
	case len(p.edgesBack) > 0:
		return 2
	default:
		return min(1, len(p.identifying))
	}
}
