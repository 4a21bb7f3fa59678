package mining

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"collider/internal/graph"
)

// stepsPerCheck is how many steps a search takes between looks at its budget and
// its context. It only has to make the looks rare and yet prompt.
const stepsPerCheck = 1 << 13

var errOutOfSteps = errors.New("the search has used up its steps")

// search matches one connected pattern by a generic join (Ngo, Ré and Rudra,
// 2013), which is worst-case optimal: it binds one variable at a time, to the
// intersection of the neighbours of those bound already.
type search struct {
	*index
	pattern
	injective bool
	// candidates are the nodes that each variable may still bind, and domains the same as sets.
	candidates [][]int32
	domains    []graph.Set
	// nodes is the match so far, by variable. found takes a whole one, with the number of ways to
	// bind its edges, and returns false to stop.
	nodes []int32
	found func(ways int64) bool

	ctx context.Context
	// budget is the steps that are left, which searches may share. steps counts those
	// that have been made but not yet charged to it.
	budget *atomic.Int64
	steps  int64
	err    error
}

// binding is one stage of a plan: a variable, and its edges to those bound before.
type binding struct {
	variable int32
	links    []link
	// loops has the types of the variable's edges to itself.
	loops []int32
}

// link leads from the node of a variable to its neighbours over one type.
type link struct {
	*adjacency
	from, edgeType int32
}

func newSearch(ctx context.Context, x *index, p pattern, budget *atomic.Int64) *search {
	s := &search{index: x, pattern: p, nodes: make([]int32, len(p.labels)), ctx: ctx, budget: budget}
	for _, label := range p.labels {
		nodes := x.labels[label].nodes
		s.candidates, s.domains = append(s.candidates, nodes), append(s.domains, graph.NewSet(x.nodeCount(), nodes...))
	}
	s.narrow()
	return s
}

func newBudget(steps int64) *atomic.Int64 {
	var budget atomic.Int64
	budget.Store(steps)
	return &budget
}

// spend counts steps, and reports whether the search may go on.
func (s *search) spend(steps int) bool {
	s.steps += int64(steps)
	if s.steps >= stepsPerCheck {
		s.chargeSteps()
	}
	return s.err == nil
}

// chargeSteps takes the latest steps from the budget, and sets err if the search must stop.
func (s *search) chargeSteps() {
	if s.budget.Add(-s.steps) < 0 {
		s.err = errOutOfSteps
	} else if s.err == nil {
		s.err = s.ctx.Err()
	}
	s.steps = 0
}

// narrow drops the candidates that lack a candidate neighbour over some edge (arc
// consistency). On a tree, every one that is left is then in a homomorphic match.
func (s *search) narrow() {
	// Each edge gives two links side by side, so that i^1 is the reverse of the link i.
	var links []link
	var targets []int32
	for _, e := range s.pattern.edges {
		links = append(links, link{s.out, e.from, e.edgeType}, link{s.in, e.to, e.edgeType})
		targets = append(targets, e.to, e.from)
	}
	stale := slices.Repeat([]bool{true}, len(links))
	// With a cycle each pass may drop just one node, so there is a limit on passes.
	for range s.pattern.labels {
		for i, l := range links {
			if stale[i] && s.dropUnlinked(l, s.domains[targets[i]]) {
				for j, target := range targets {
					stale[j] = stale[j] || target == l.from && j != i^1
				}
			}
			stale[i] = false
		}
	}
}

func (s *search) dropUnlinked(l link, targets graph.Set) (dropped bool) {
	nodes := s.candidates[l.from]
	kept := make([]int32, 0, len(nodes))
	for _, node := range nodes {
		if slices.ContainsFunc(l.of(node, l.edgeType), func(n neighbour) bool { return targets.Has(n.node) }) {
			kept = append(kept, node)
		} else {
			s.domains[l.from].Remove(node)
		}
	}
	s.spend(len(nodes))
	s.candidates[l.from] = kept
	return len(kept) < len(nodes)
}

// plan orders the variables from start on, each time taking the one with the most edges to those before.
func (s *search) plan(start int32) []binding {
	plan, bound := []binding{s.bindingOf(start, nil)}, []int32{start}
	for len(bound) < len(s.nodes) {
		var best binding
		for v := range s.size() {
			if b := s.bindingOf(v, bound); !slices.Contains(bound, v) && len(b.links) > len(best.links) {
				best = b
			}
		}
		plan, bound = append(plan, best), append(bound, best.variable)
	}
	return plan
}

func (s *search) bindingOf(v int32, bound []int32) binding {
	b := binding{variable: v}
	for _, e := range s.pattern.edges {
		switch {
		case e.from == v && e.to == v:
			b.loops = append(b.loops, e.edgeType)
		case e.to == v && slices.Contains(bound, e.from):
			b.links = append(b.links, link{s.out, e.from, e.edgeType})
		case e.from == v && slices.Contains(bound, e.to):
			b.links = append(b.links, link{s.in, e.to, e.edgeType})
		}
	}
	return b
}

// bind gives a node to the variable at this depth of the plan, and goes on to the
// rest. It returns false once the search is to stop.
func (s *search) bind(plan []binding, depth int, node int32, ways int64) bool {
	for _, edgeType := range plan[depth].loops {
		ways *= edgesTo(s.out.of(node, edgeType), node)
	}
	if ways == 0 || s.injective && slices.ContainsFunc(plan[:depth], func(b binding) bool { return s.nodes[b.variable] == node }) {
		return true
	}
	s.nodes[plan[depth].variable] = node
	if depth+1 == len(plan) {
		return s.found(ways)
	}
	// The next variable's node must be in every list. The shortest goes first, and the rest are searched.
	next := plan[depth+1]
	lists := make([][]neighbour, 0, 4)
	for i, l := range next.links {
		lists = append(lists, l.of(s.nodes[l.from], l.edgeType))
		if len(lists[i]) < len(lists[0]) {
			lists[0], lists[i] = lists[i], lists[0]
		}
	}
	domain := s.domains[next.variable]
	for _, n := range lists[0] {
		if !s.spend(1) {
			return false
		}
		if !domain.Has(n.node) {
			continue
		}
		more := int64(n.edges)
		for _, list := range lists[1:] {
			more *= edgesTo(list, n.node)
		}
		if more > 0 && !s.bind(plan, depth+1, n.node, ways*more) {
			return false
		}
	}
	return true
}

// each calls found for every match.
func (s *search) each(found func(ways int64) bool) error {
	s.found = found
	start := int32(0)
	for v := range s.size() {
		if s.degree(v) > s.degree(start) {
			start = v
		}
	}
	plan := s.plan(start)
	for _, node := range s.candidates[start] {
		if !s.spend(1) || !s.bind(plan, 0, node, 1) {
			break
		}
	}
	s.chargeSteps()
	return s.err
}

// countTree returns the number of homomorphic matches of a pattern without
// cycles, in time linear in the graph: each node counts those of its subtree.
func (s *search) countTree() int64 {
	plan := s.plan(0)
	below := make([][]float64, len(plan))
	label := func(v int32) *label { return s.index.labels[s.pattern.labels[v]] }
	for v := range s.size() {
		below[v] = slices.Repeat([]float64{1}, len(label(v).nodes))
	}
	for _, b := range slices.Backward(plan[1:]) {
		up, child := b.links[0], label(b.variable)
		for _, node := range s.candidates[up.from] {
			sum := 0.0
			for _, n := range up.of(node, up.edgeType) {
				if s.domains[b.variable].Has(n.node) {
					sum += float64(n.edges) * below[b.variable][child.position(n.node)]
				}
			}
			below[up.from][label(up.from).position(node)] *= sum
		}
	}
	total := 0.0
	for _, node := range s.candidates[0] {
		total += below[0][label(0).position(node)]
	}
	return int64(math.Min(total, 0x1p62))
}
