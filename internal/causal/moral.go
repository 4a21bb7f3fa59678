package causal

import (
	"context"
	"slices"
)

// moral is the moral graph of an ancestral set, in which d-separation is plain
// separation (Lauritzen, Dawid, Larsen and Leimer, 1990). Its cliques would take
// quadratic space, so they are not built: a search enters each family, a node
// with its parents, once.
type moral struct {
	*DAG
	within nodeSet
	// fixed are the nodes that no cut may hold, and given those that every cut
	// holds already.
	fixed nodeSet
	given []int32

	reached, entered nodeSet
}

func (d *DAG) moralize(within, fixed nodeSet, given []int32) *moral {
	return &moral{DAG: d, within: within, fixed: fixed, given: given, reached: d.setOf(), entered: d.setOf()}
}

// border starts a search at the sources, and returns the nodes that stopped it.
func (m *moral) border(sources []int32, stops func(v int32) bool) []int32 {
	clear(m.reached)
	clear(m.entered)
	for _, v := range m.given {
		m.reached[v] = true
	}
	return m.resume(sources, stops)
}

// resume carries the last search on from more sources, and returns the nodes
// that newly stopped it.
func (m *moral) resume(sources []int32, stops func(v int32) bool) (border []int32) {
	stack := slices.Clone(sources)
	for _, v := range sources {
		m.reached[v] = true
	}
	visit := func(v int32) {
		if m.reached[v] {
			return
		}
		if m.reached[v] = true; stops(v) {
			border = append(border, v)
		} else {
			stack = append(stack, v)
		}
	}
	enter := func(family int32) {
		if m.within[family] && !m.entered[family] {
			m.entered[family] = true
			visit(family)
			for _, parent := range m.parents(family) {
				visit(parent)
			}
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		enter(v)
		for _, child := range m.children(v) {
			enter(child)
		}
	}
	return border
}

func (m *moral) cuttable(v int32) bool { return !m.fixed[v] }

// touches reports whether the last search came to any of the nodes.
func (m *moral) touches(nodes []int32) bool {
	return slices.ContainsFunc(nodes, func(v int32) bool { return m.reached[v] })
}

// facing returns the part of a cut that a search from one side comes to.
func (m *moral) facing(side, cut []int32) []int32 {
	inCut := m.setOf(cut)
	return m.border(side, func(v int32) bool { return inCut[v] })
}

// nearestCut returns the minimal cut that lies nearest to x, if there is a cut.
func (m *moral) nearestCut(x, y []int32) (cut []int32, exists bool) {
	cut = m.border(x, m.cuttable)
	if m.touches(y) {
		return nil, false
	}
	return m.facing(y, cut), true
}

// advance returns the minimal cut nearest to x that has v, a node of the minimal
// cut given, on the side of x, along with all that was there before.
func (m *moral) advance(x, y, cut []int32, v int32) []int32 {
	rest := slices.DeleteFunc(m.facing(x, cut), func(w int32) bool { return w == v })
	return m.facing(y, append(rest, m.resume([]int32{v}, m.cuttable)...))
}

// eachCut yields every minimal cut once, from the one nearest to x, until yield
// returns false. After a cut come, for each of its nodes in turn, the cuts that
// have moved past that node and kept the ones before it (Takata, 2010).
func (m *moral) eachCut(ctx context.Context, x, y, nearest []int32, yield func(cut []int32) bool) error {
	type branch struct{ cut, kept []int32 }
	// No cut moves past a node that borders on y.
	last := m.setOf(m.border(y, m.cuttable))
	if !yield(nearest) {
		return nil
	}
	for queue := []branch{{cut: nearest}}; len(queue) > 0; queue = queue[1:] {
		cut, kept := queue[0].cut, slices.Clip(queue[0].kept)
		for _, v := range last.outside(m.setOf(kept).outside(cut)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if next := m.advance(x, y, cut, v); len(m.setOf(next).outside(kept)) == 0 {
				if !yield(next) {
					return nil
				}
				queue = append(queue, branch{next, kept})
			}
			kept = append(kept, v)
		}
	}
	return nil
}
