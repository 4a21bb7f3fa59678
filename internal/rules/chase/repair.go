package chase

import (
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/graph"
	"collider/internal/rules"
)

// mender mends the violations of one rule. The source's variables are bound
// when its methods are called.
type mender struct {
	matcher
	rule    rules.Rule
	options Options
	target  []stage
	// free has a search for each part of the target that touches no source node.
	free       [][]stage
	placements []placement

	// The elements from these positions on were created for this violation.
	newNodes, newEdges int32
	// reason and evidence are the format and the arguments of the last failure.
	reason   string
	evidence []any
}

func newMender(s *store, r rules.Rule, options Options) *mender {
	source := r.Source.Variables()
	m := &mender{
		matcher: matcher{store: s, limits: options.Join}, rule: r, options: options,
		target: planSearch(s, r.Target, source), placements: planRepair(s, r.Target, source),
	}
	for _, part := range r.Target.Parts(source...) {
		if !part.Touches(source) {
			where, known := r.Target.Where, slices.Concat(source, part.Variables())
			part.Where = rules.Take(&where, func(c rules.Constraint) bool { return c.Within(known) && !c.Within(source) })
			m.free = append(m.free, planSearch(s, part, source))
		}
	}
	return m
}

func (m *mender) isSatisfied() bool {
	return !m.rule.Denial && m.search(m.target, func() bool { return true })
}

// mend adds what the target lacks, or else adds nothing and sets the reason.
func (m *mender) mend() bool {
	if m.rule.Denial {
		return m.fail("the rule forbids this match, and a repair deletes nothing")
	}
	m.newNodes, m.newEdges = int32(len(m.store.Nodes)), int32(len(m.store.Edges))
	mended := m.store.attempt(func() bool { return m.reuseFree(m.free) })
	if mended {
		m.store.commit()
	}
	return mended
}

func (m *mender) fail(reason string, evidence ...any) bool {
	m.reason, m.evidence = reason, evidence
	return false
}

// reuseFree binds the free parts that the graph has already, and places the rest.
func (m *mender) reuseFree(parts [][]stage) bool {
	if len(parts) == 0 {
		return m.place(m.placements)
	}
	rest := func() bool { return m.reuseFree(parts[1:]) }
	mended := false
	m.search(parts[0], func() bool {
		mended = rest()
		return true
	})
	return mended || rest()
}

// place binds each variable of the target to an element that exists, if that
// leads to a repair, and otherwise to a new one.
func (m *mender) place(plan []placement) bool {
	return m.step() && m.store.attempt(func() bool {
		switch next := func() bool { return m.place(plan[1:]) }; {
		case len(plan) == 0:
			return m.finish()
		case !m.settle(false):
			return false
		case plan[0].node != nil:
			return m.placeNode(plan[0], next)
		default:
			return m.placeEdge(plan[0], next)
		}
	})
}

func (m *mender) placeNode(p placement, next func() bool) bool {
	label := func(node Element) bool {
		for _, label := range p.node.Labels {
			m.store.addLabel(m.rule.Name, node.Position, label)
		}
		return m.with(p.node.Var, node, next)
	}
	switch {
	case m.isBound(p.node.Var):
		return label(m.bound[p.node.Var])
	case p.sameAs != "":
		return label(m.bound[p.sameAs])
	case m.reuseNode(p, next):
		return true
	case len(m.options.Labels) > 0 && !slices.ContainsFunc(p.node.Labels, func(l string) bool { return slices.Contains(m.options.Labels, l) }):
		return m.fail("a new node %s would lie outside the graph, whose labels are %s", p.node.Var, fault.List(m.options.Labels))
	}
	return label(m.sign(m.store.addNode(m.rule.Name)))
}

// sign gives a new element its provenance, which later rules can then see.
func (m *mender) sign(e Element) Element {
	m.store.fill(m.rule.Name, e, RuleProperty, m.rule.Name)
	m.store.fill(m.rule.Name, e, RunProperty, m.options.Run)
	return e
}

// reuseNode tries only nodes for which there is evidence: the constraints
// identify them, or they have every edge that the target asks for so far. Any
// other choice would invent a fact, such as two employees with one contract.
func (m *mender) reuseNode(p placement, next func() bool) bool {
	identified := func() bool { return len(p.identifying) > 0 && m.allHold(p.identifying) }
	ifIdentified := func() bool { return identified() && next() }
	if len(p.links) > 0 {
		ifLinked := func() bool { return !identified() && m.hasLinks(p.links) && next() }
		if m.tryNeighbours(p, ifIdentified) || m.tryNeighbours(p, ifLinked) {
			return true
		}
	}
	if len(p.identifying) == 0 {
		return false
	}
	for node := range m.nodes(*p.node, p.lookup) {
		if m.withNode(*p.node, node, ifIdentified) {
			return true
		}
	}
	return false
}

func (m *mender) tryNeighbours(p placement, next func() bool) bool {
	l := slices.MinFunc(p.links, func(a, b link) int { return len(m.incident(a)) - len(m.incident(b)) })
	for position := range m.edges(l) {
		neighbour := m.store.Edges[position].To
		if l.from.Var == p.node.Var {
			neighbour = m.store.Edges[position].From
		}
		if m.withNode(*p.node, neighbour, next) {
			return true
		}
	}
	return false
}

func (m *mender) hasLinks(links []link) bool {
	return !slices.ContainsFunc(links, func(l link) bool {
		return !slices.ContainsFunc(m.incident(l), func(edge int32) bool { return m.fits(l, m.store.Edges[edge]) })
	})
}

func (m *mender) placeEdge(p placement, next func() bool) bool {
	l := *p.edge
	switch {
	case m.isBound(l.Var):
		return next()
	case p.sameAs != "" && m.fits(l, m.store.Edges[m.bound[p.sameAs].Position]):
		return m.with(l.Var, m.bound[p.sameAs], next)
	case p.sameAs != "":
		return m.fail("%s must be the edge %s, which has another type or other ends", l.Var, p.sameAs)
	case m.reuseEdge(p, true, next) || m.reuseEdge(p, false, next):
		return true
	case l.Type == "":
		return m.fail("the edge from %s to %s has no type, so it cannot be created", l.from.Var, l.to.Var)
	case len(m.options.Types) > 0 && !slices.Contains(m.options.Types, l.Type):
		return m.fail("a new %s edge would lie outside the graph, whose edge types are %s", l.Type, fault.List(m.options.Types))
	}
	edge := graph.Edge{From: m.bound[l.from.Var].Position, To: m.bound[l.to.Var].Position, Type: l.Type}
	return m.with(l.Var, m.sign(m.store.addEdge(m.rule.Name, edge)), next)
}

// reuseEdge tries the edges that have the wanted values, or else the others,
// which may only be missing them.
func (m *mender) reuseEdge(p placement, complete bool, next func() bool) bool {
	for edge := range m.edges(*p.edge) {
		if m.with(p.edge.Var, Element{true, edge}, func() bool { return m.allHold(p.identifying) == complete && next() }) {
			return true
		}
	}
	return false
}

// finish checks the whole target, and gives the new nodes their ids.
func (m *mender) finish() bool {
	if !m.settle(false) || !m.settle(true) {
		return false
	}
	for _, c := range m.rule.Target.Where {
		if !m.holds(c) {
			return m.explain(c)
		}
	}
	for position := m.newNodes; int(position) < len(m.store.Nodes); position++ {
		node := &m.store.Nodes[position]
		node.ID = fmt.Sprint(m.options.IDPrefix, position-m.store.oldNodes+1)
		if name := m.options.IDProperty; name != "" && node.Properties[name] != nil {
			node.ID = fmt.Sprint(node.Properties[name])
		} else if name != "" {
			m.store.fill(m.rule.Name, Element{Position: position}, name, node.ID)
		}
	}
	return true
}
