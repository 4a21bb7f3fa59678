package causal

import (
	"context"
	"slices"

	"collider/internal/base/trace"
)

// Independency says that Z d-separates X from Y.
type Independency struct {
	X, Y, Z []int32
}

// PairIndependencies lists, for each pair of observed nodes, every minimal set of
// observed nodes that separates them, at the cost of Separators for each pair.
// The selected nodes outside the pair are conditioned on, and are in no set.
func (d *DAG) PairIndependencies(ctx context.Context, limit Limit) (found List[Independency], err error) {
	m := d.moralize(nil, d.unobserved(), nil)
	observed := d.where(m.cuttable)
	for i, a := range observed {
		trace.Advance(ctx, int64(i), int64(len(observed)))
		adjacent := d.setOf(d.parents(a), d.children(a))
		for _, b := range adjacent.outside(observed[i+1:]) {
			if err := ctx.Err(); err != nil {
				return List[Independency]{}, err
			}
			x, y := []int32{a}, []int32{b}
			m.given = slices.DeleteFunc(slices.Clone(d.Marks.Selected), func(v int32) bool { return v == a || v == b })
			m.ancestral = d.ancestors(x, y, m.given)
			nearest, exists := m.nearestCut(x, y)
			if !exists {
				continue
			}
			firstOfPair := len(found.Items)
			add := func(z []int32) bool { return found.add(Independency{x, y, union(z)}, 2+len(z), &limit) }
			if err := m.eachMinimalCut(ctx, x, y, nearest, add); err != nil {
				return List[Independency]{}, err
			}
			slices.SortFunc(found.Items[firstOfPair:], func(p, q Independency) int { return smallerFirst(p.Z, q.Z) })
			if found.Truncated {
				return found, nil
			}
		}
	}
	return found, nil
}

// LocalIndependencies lists the local Markov basis: each observed node is
// independent of its other observed non-descendants, given its parents. Where a
// parent is not observed, the node's Markov blanket among those non-descendants
// stands in for the parents. Each node takes O(nodes + edges).
func (d *DAG) LocalIndependencies(ctx context.Context, limit Limit) (found List[Independency], err error) {
	unobserved := d.unobserved()
	observed := d.where(unobserved.lacks)
	for i := 0; i < len(observed) && !found.Truncated; i++ {
		if err := ctx.Err(); err != nil {
			return List[Independency]{}, err
		}
		trace.Advance(ctx, int64(i), int64(len(observed)))
		x := []int32{observed[i]}
		nonDescendants := d.descendants(x).outside(observed)
		z := d.blanketAmong(x, nonDescendants, unobserved)
		if y := d.setOf(z).outside(nonDescendants); len(y) > 0 {
			found.add(Independency{x, y, z}, 1+len(y)+len(z), &limit)
		}
	}
	return found, nil
}

// MarkovBlanket returns the smallest set of observed nodes that separates v from
// all the other observed nodes, in O(nodes + edges). With nothing latent it is
// v's parents, its children and their other parents.
func (d *DAG) MarkovBlanket(v int32) []int32 {
	unobserved := d.unobserved()
	return d.blanketAmong([]int32{v}, d.where(unobserved.lacks), unobserved)
}

// blanketAmong returns the smallest part of others that separates x from the rest
// of them. Others must include every observed ancestor of themselves and of x.
func (d *DAG) blanketAmong(x, others []int32, unobserved nodeSet) []int32 {
	m := d.moralize(d.ancestors(x, others), unobserved, nil)
	return union(m.boundary(x, m.cuttable))
}
