package chase

import (
	"slices"

	"collider/internal/rules"
)

// link is an edge of a pattern together with its ends.
type link struct {
	rules.Edge
	from, to rules.Node
}

func linksOf(p rules.Pattern) []link {
	links := make([]link, len(p.Edges))
	for i, edge := range p.Edges {
		links[i] = link{edge, p.Nodes[edge.From], p.Nodes[edge.To]}
	}
	return links
}

// joins reports whether the link runs between a variable and one of the others.
func (l link) joins(variable string, others []string) bool {
	return (l.from.Var == variable && slices.Contains(others, l.to.Var)) || (l.to.Var == variable && slices.Contains(others, l.from.Var))
}

// lookup finds the nodes whose indexed operand equals the key, or is near it.
type lookup struct {
	index *index
	key   rules.Operand
}

// stage binds a node, a link or nothing, and then checks what has become known.
type stage struct {
	node   *rules.Node
	lookup *lookup
	link   *link
	checks []rules.Constraint
}

// planSearch orders the search for a pattern, given the variables that are
// bound. It follows edges while it can, and starts from an index if there is one.
func planSearch(s *store, p rules.Pattern, bound []string) []stage {
	var plan []stage
	known, where, links := slices.Clone(bound), p.Where, linksOf(p)
	add := func(next stage, variables ...string) {
		known = append(known, variables...)
		next.checks = rules.Take(&where, func(c rules.Constraint) bool { return c.Within(known) })
		plan = append(plan, next)
	}
	add(stage{})
	for _, node := range p.Nodes {
		if slices.Contains(bound, node.Var) && len(node.Labels) > 0 {
			add(stage{node: &node})
		}
	}
	for {
		if i := nextLink(links, known); i >= 0 {
			l := links[i]
			add(stage{link: &l}, l.Var, l.from.Var, l.to.Var)
			links = slices.Delete(links, i, i+1)
			continue
		}
		nodes := slices.DeleteFunc(slices.Clone(p.Nodes), func(n rules.Node) bool { return slices.Contains(known, n.Var) })
		if len(nodes) == 0 {
			return plan
		}
		node := nodes[max(0, slices.IndexFunc(nodes, func(n rules.Node) bool { return planLookup(s, n, where, known) != nil }))]
		add(stage{node: &node, lookup: planLookup(s, node, where, known)}, node.Var)
	}
}

// nextLink prefers a link with both ends known to one with one, and else is -1.
func nextLink(links []link, known []string) int {
	isKnown := func(n rules.Node) bool { return slices.Contains(known, n.Var) }
	if i := slices.IndexFunc(links, func(l link) bool { return isKnown(l.from) && isKnown(l.to) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(links, func(l link) bool { return isKnown(l.from) || isKnown(l.to) })
}

// planLookup prefers a constraint against another variable to one against a
// constant, which tells fewer nodes apart; and then an equality to a distance.
func planLookup(s *store, node rules.Node, where []rules.Constraint, known []string) *lookup {
	usable := slices.DeleteFunc(against(node.Var, where, known), func(c rules.Constraint) bool {
		return c.Left.IsVariable() || (!c.IsEquality() && !c.HasFilter())
	})
	if len(usable) == 0 {
		return nil
	}
	rank := func(c rules.Constraint) (rank int) {
		if c.Right.Var == "" {
			rank += 2
		}
		if !c.IsEquality() {
			rank++
		}
		return rank
	}
	best := slices.MinFunc(usable, func(a, b rules.Constraint) int { return rank(a) - rank(b) })
	return &lookup{s.prepareIndex(firstLabel(node), best), best.Right}
}

// against returns the constraints between a variable, put on the left, and a
// constant or one of the known variables.
func against(variable string, where []rules.Constraint, known []string) (found []rules.Constraint) {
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

func firstLabel(node rules.Node) string {
	if len(node.Labels) == 0 {
		return ""
	}
	return node.Labels[0]
}

// placement is what is known of a target's node or edge when a repair comes to it.
type placement struct {
	// node is set for a node, and edge for an edge.
	node *rules.Node
	edge *link
	// sameAs is an earlier variable that this one must equal.
	sameAs string
	// links lead to earlier nodes.
	links []link
	// identifying holds its equalities and distance bounds against earlier values.
	identifying []rules.Constraint
	lookup      *lookup
}

// planRepair orders the nodes of a target, best known first, and then its edges.
func planRepair(s *store, target rules.Pattern, bound []string) (plan []placement) {
	known, links := slices.Clone(bound), linksOf(target)
	describe := func(variable string) (p placement) {
		if slices.Contains(known, variable) {
			return placement{sameAs: variable}
		}
		for _, c := range against(variable, target.Where, known) {
			if c.Left.IsVariable() && c.Op == rules.Equal {
				p.sameAs = c.Right.Var
			} else if c.IsUpperBound() {
				p.identifying = append(p.identifying, c)
			}
		}
		p.links = slices.DeleteFunc(slices.Clone(links), func(l link) bool { return !l.joins(variable, known) })
		return p
	}
	for nodes := slices.Clone(target.Nodes); len(nodes) > 0; {
		node := slices.MaxFunc(nodes, func(a, b rules.Node) int { return describe(a.Var).certainty() - describe(b.Var).certainty() })
		p := describe(node.Var)
		p.node, p.lookup = &node, planLookup(s, node, p.identifying, known)
		plan, known = append(plan, p), append(known, node.Var)
		nodes = slices.DeleteFunc(nodes, func(n rules.Node) bool { return n.Var == node.Var })
	}
	for _, l := range links {
		p := describe(l.Var)
		p.edge = &l
		plan, known = append(plan, p), append(known, l.Var)
	}
	return plan
}

func (p placement) certainty() int {
	switch {
	case p.sameAs != "":
		return 3
	case len(p.links) > 0:
		return 2
	default:
		return min(1, len(p.identifying))
	}
}
