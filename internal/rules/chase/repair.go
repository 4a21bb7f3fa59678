package chase

import (
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/rules"
)

// repairer repairs the violations of one rule. The methods in this file and in
// fill.go work on one match of the source, whose variables are bound.
//
// A repair is a backtracking search. A method that takes a function `next` makes
// one choice and calls next to make the remaining ones, and it reports whether
// they all succeeded.
type repairer struct {
	matcher
	rule    rules.Rule
	options Options
	// target is the search for the whole target, and disconnected has a search for
	// each part of it that has no node of the source.
	target       []stage
	disconnected [][]stage
	placements   []placement

	// appliedAt is the store's revision when the rule was last applied, or -1.
	appliedAt int
	// before is the size of the graph when the repair of this violation began.
	before size
	// The reason for the last failure is formatted only if it is listed.
	reasonFormat string
	reasonArgs   []any
}

func newRepairer(s *store, rule rules.Rule, options Options) *repairer {
	source := rule.Source.Variables()
	r := &repairer{
		matcher: matcher{store: s}, rule: rule, options: options, appliedAt: -1,
		target: planSearch(s, rule.Target, source), placements: planRepair(s, rule.Target, source),
	}
	for _, part := range rule.Target.Parts(source...) {
		if !part.Touches(source) {
			where, known := rule.Target.Where, slices.Concat(source, part.Variables())
			part.Where = rules.Take(&where, func(c rules.Constraint) bool { return c.Within(known) && !c.Within(source) })
			r.disconnected = append(r.disconnected, planSearch(s, part, source))
		}
	}
	return r
}

// isSatisfied reports whether the match extends to the target.
func (r *repairer) isSatisfied() bool {
	return !r.rule.Denial && r.search(r.target, func() bool { return true })
}

// repair adds what the target lacks, or else adds nothing and sets the reason.
func (r *repairer) repair() bool {
	if r.rule.Denial {
		return r.fail("the rule forbids this match, and a repair deletes nothing")
	}
	r.before = r.store.size()
	repaired := r.reuseParts(r.disconnected)
	if repaired {
		r.store.commit()
	}
	return repaired
}

// fail sets the reason and returns false.
func (r *repairer) fail(format string, args ...any) bool {
	r.reasonFormat, r.reasonArgs = format, args
	return false
}

// reuseParts binds each of these parts to its first match in the graph, if it has
// one that leads to a repair, and then places the rest of the target.
func (r *repairer) reuseParts(parts [][]stage) bool {
	if len(parts) == 0 {
		return r.place(r.placements)
	}
	repaired := false
	r.search(parts[0], func() bool {
		repaired = r.reuseParts(parts[1:])
		return true
	})
	return repaired || r.reuseParts(parts[1:])
}

// place binds each variable of the plan to an element that exists, if that leads
// to a repair, and otherwise to a new one. On failure it rolls its additions back.
func (r *repairer) place(plan []placement) bool {
	next := func() bool { return r.place(plan[1:]) }
	return r.proceed() && r.store.attempt(func() bool {
		if !r.propagate(fixedValues) {
			return false
		}
		switch {
		case len(plan) == 0:
			return r.finish()
		case plan[0].node != nil:
			return r.placeNode(plan[0], next)
		default:
			return r.placeEdge(plan[0], next)
		}
	})
}

func (r *repairer) placeNode(p placement, next func() bool) bool {
	use := func(node Element) bool {
		for _, label := range p.node.Labels {
			r.store.addLabel(r.rule.Name, node.Position, label)
		}
		return r.with(p.node.Var, node, next)
	}
	isAllowed := func(label string) bool { return slices.Contains(r.options.Labels, label) }
	switch {
	case r.isBound(p.node.Var):
		return use(r.bound[p.node.Var])
	case p.sameAs != "":
		return use(r.bound[p.sameAs])
	case r.reuseNode(p, next):
		return true
	case len(r.options.Labels) > 0 && !slices.ContainsFunc(p.node.Labels, isAllowed):
		return r.fail("a new node %s would lie outside the graph, whose labels are %s", p.node.Var, fault.List(r.options.Labels))
	}
	return use(r.addProvenance(r.store.addNode(r.rule.Name)))
}

// addProvenance marks a new element at once, so that later rules can match on the mark.
func (r *repairer) addProvenance(e Element) Element {
	r.store.fill(r.rule.Name, e, RuleProperty, r.rule.Name)
	r.store.fill(r.rule.Name, e, RunProperty, r.options.Run)
	return e
}

// reuseNode tries only the nodes for which the graph gives a reason, in this order:
// neighbours that meet the identifying constraints, neighbours that have every edge
// which the target asks for so far, and any node that meets those constraints. To
// reuse another node would assert a relation that neither the rule nor the data has.
func (r *repairer) reuseNode(p placement, next func() bool) bool {
	isIdentified := func() bool { return len(p.identifying) > 0 && r.allHold(p.identifying) }
	ifIdentified := func() bool { return isIdentified() && next() }
	ifConnected := func() bool { return !isIdentified() && r.hasEdges(p.edgesBack) && next() }
	if len(p.edgesBack) > 0 && (r.tryNeighbours(p, ifIdentified) || r.tryNeighbours(p, ifConnected)) {
		return true
	}
	return len(p.identifying) > 0 && r.tryNodes(*p.node, p.lookup, ifIdentified)
}

// tryNeighbours binds the node to each neighbour of an earlier one. Of the edges
// that lead back to earlier nodes, it follows the one with the fewest candidates.
func (r *repairer) tryNeighbours(p placement, next func() bool) bool {
	wanted := slices.MinFunc(p.edgesBack, func(a, b patternEdge) int { return len(r.incident(a)) - len(r.incident(b)) })
	return r.tryEdges(wanted, func(position int32) bool {
		neighbour := r.store.Edges[position].To
		if wanted.from.Var == p.node.Var {
			neighbour = r.store.Edges[position].From
		}
		return r.withNode(*p.node, neighbour, next)
	})
}

// hasEdges reports whether the graph has all of these edges, whose ends are bound.
func (r *repairer) hasEdges(edges []patternEdge) bool {
	return !slices.ContainsFunc(edges, func(wanted patternEdge) bool {
		return !slices.ContainsFunc(r.incident(wanted), func(position int32) bool { return r.fits(wanted, position) })
	})
}

func (r *repairer) placeEdge(p placement, next func() bool) bool {
	wanted := *p.edge
	switch {
	case r.isBound(wanted.Var):
		return next()
	case p.sameAs != "" && r.fits(wanted, r.bound[p.sameAs].Position):
		return r.with(wanted.Var, r.bound[p.sameAs], next)
	case p.sameAs != "":
		return r.fail("%s must be the edge %s, which has another type or other ends", wanted.Var, p.sameAs)
	case r.reuseEdge(p, next):
		return true
	case wanted.Type == "":
		return r.fail("the edge from %s to %s has no type, so it cannot be created", wanted.from.Var, wanted.to.Var)
	case len(r.options.Types) > 0 && !slices.Contains(r.options.Types, wanted.Type):
		return r.fail("a new %s edge would lie outside the graph, whose edge types are %s", wanted.Type, fault.List(r.options.Types))
	}
	edge := graph.Edge{From: r.bound[wanted.from.Var].Position, To: r.bound[wanted.to.Var].Position, Type: wanted.Type}
	return r.with(wanted.Var, r.addProvenance(r.store.addEdge(r.rule.Name, edge)), next)
}

// reuseEdge first tries the edges that meet the identifying constraints, and then
// the others, which may only lack values that can be filled in.
func (r *repairer) reuseEdge(p placement, next func() bool) bool {
	try := func(accept func() bool) bool {
		return r.tryEdges(*p.edge, func(position int32) bool { return r.with(p.edge.Var, Element{true, position}, accept) })
	}
	return try(func() bool { return r.allHold(p.identifying) && next() }) || try(func() bool { return !r.allHold(p.identifying) && next() })
}

// finish chooses the values that are still open, checks the whole target, and gives
// the new nodes their ids.
func (r *repairer) finish() bool {
	if !r.propagate(chosenValues) {
		return false
	}
	for _, c := range r.rule.Target.Where {
		if !r.holds(c) {
			return r.explain(c)
		}
	}
	for position := r.before.nodes; int(position) < len(r.store.Nodes); position++ {
		node := &r.store.Nodes[position]
		node.ID = fmt.Sprint(r.options.IDPrefix, position-r.store.original.nodes+1)
		if name := r.options.IDProperty; name != "" && node.Properties[name] != nil {
			node.ID = fmt.Sprint(node.Properties[name])
		} else if name != "" {
			r.store.fill(r.rule.Name, Element{Position: position}, name, node.ID)
		}
	}
	return true
}
