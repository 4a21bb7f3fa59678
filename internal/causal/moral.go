package causal

import (
	"context"
	"slices"
)

// moralGraph is the moral graph of an ancestral set. There, a set of nodes d-separates
// x from y exactly when it is a cut: when every path between them passes through it
// (Lauritzen, Dawid, Larsen and Leimer, 1990).
//
// The moral graph makes a clique of each family, which is a node with its parents.
// Those edges would take quadratic space, so they are not built. A search visits each
// family once instead, and so takes O(nodes + edges) of the DAG.
type moralGraph struct {
	*DAG
	ancestral nodeSet
	// uncuttable are the nodes that no cut may hold.
	uncuttable nodeSet
	// given are conditioned on in any case. No search passes them, and no cut lists them.
	given []int32

	// reached and familyVisited are the state of the latest search.
	reached, familyVisited nodeSet
}

func (d *DAG) moralize(ancestral, uncuttable nodeSet, given []int32) *moralGraph {
	return &moralGraph{DAG: d, ancestral: ancestral, uncuttable: uncuttable, given: given, reached: d.setOf(), familyVisited: d.setOf()}
}

func (m *moralGraph) cuttable(v int32) bool { return !m.uncuttable[v] }

// boundary starts a search at the sources. The search does not go past a node for
// which stops is true, and returns those that it reached.
func (m *moralGraph) boundary(sources []int32, stops func(v int32) bool) []int32 {
	clear(m.reached)
	clear(m.familyVisited)
	m.reached.add(m.given)
	return m.resume(sources, stops)
}

// resume continues the latest search from more sources, and returns the nodes that
// this adds to its boundary.
func (m *moralGraph) resume(sources []int32, stops func(v int32) bool) (boundary []int32) {
	stack := slices.Clone(sources)
	m.reached.add(sources)
	visit := func(v int32) {
		if m.reached[v] {
			return
		}
		m.reached[v] = true
		if stops(v) {
			boundary = append(boundary, v)
		} else {
			stack = append(stack, v)
		}
	}
	visitFamilyOf := func(child int32) {
		if m.ancestral[child] && !m.familyVisited[child] {
			m.familyVisited[child] = true
			visit(child)
			for _, parent := range m.parents(child) {
				visit(parent)
			}
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		visitFamilyOf(v)
		for _, child := range m.children(v) {
			visitFamilyOf(child)
		}
	}
	return boundary
}

// reachedPart returns the nodes of a cut that one side reaches without passing another
// of them. A cut is minimal exactly when both sides reach all of it.
func (m *moralGraph) reachedPart(side, cut []int32) []int32 {
	return m.boundary(side, m.setOf(cut).has)
}

// nearestCut returns the minimal cut that lies nearest to x, if there is any cut.
func (m *moralGraph) nearestCut(x, y []int32) (cut []int32, exists bool) {
	cut = m.boundary(x, m.cuttable)
	if slices.ContainsFunc(y, m.reached.has) {
		return nil, false
	}
	return m.reachedPart(y, cut), true
}

// movePast takes a minimal cut and one of its nodes, v. It returns the minimal cut
// nearest to x that has on the side of x both v and all that was there before.
func (m *moralGraph) movePast(x, y, cut []int32, v int32) []int32 {
	rest := slices.DeleteFunc(m.reachedPart(x, cut), func(w int32) bool { return w == v })
	return m.reachedPart(y, append(rest, m.resume([]int32{v}, m.cuttable)...))
}

// eachMinimalCut yields every minimal cut once, starting with the one nearest to x,
// until yield returns false. It follows Takata (2010): the cuts beyond a cut are divided
// by the first of its nodes that they have moved past, so each must keep the nodes
// before that one. It takes O(nodes + edges) for each node of each cut.
func (m *moralGraph) eachMinimalCut(ctx context.Context, x, y, nearest []int32, yield func(cut []int32) bool) error {
	type branch struct{ cut, kept []int32 }
	// No cut can move past a node on the boundary of y.
	besideY := m.setOf(m.boundary(y, m.cuttable))
	if !yield(nearest) {
		return nil
	}
	for queue := []branch{{cut: nearest}}; len(queue) > 0; queue = queue[1:] {
		cut, kept := queue[0].cut, slices.Clip(queue[0].kept)
		for _, v := range besideY.outside(m.setOf(kept).outside(cut)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			next := m.movePast(x, y, cut, v)
			if !slices.ContainsFunc(kept, m.setOf(next).lacks) {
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
