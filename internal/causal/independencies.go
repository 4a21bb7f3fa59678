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

// Independencies is a list, which says whether a limit cut it short.
type Independencies struct {
	List      []Independency
	Truncated bool
}

func (found *Independencies) add(limit *Limit, x, y, z []int32) bool {
	if found.Truncated = !limit.admit(len(x) + len(y) + len(z)); !found.Truncated {
		found.List = append(found.List, Independency{x, y, union(z)})
	}
	return !found.Truncated
}

// PairIndependencies lists, for each pair of observed nodes, every minimal set of
// observed nodes that separates them, at the cost of Separators for each pair.
// The selected nodes outside the pair are conditioned on, and are in no set.
func (d *DAG) PairIndependencies(ctx context.Context, limit Limit) (Independencies, error) {
	var found Independencies
	m := d.moralize(nil, d.unobserved(), nil)
	observed := d.where(m.cuttable)
	for i, a := range observed {
		trace.Advance(ctx, int64(i), int64(len(observed)))
		adjacent := d.setOf(d.parents(a), d.children(a))
		for _, b := range adjacent.outside(observed[i+1:]) {
			if err := ctx.Err(); err != nil {
				return Independencies{}, err
			}
			x, y, first := []int32{a}, []int32{b}, len(found.List)
			m.given = slices.DeleteFunc(slices.Clone(d.Marks.Selected), func(v int32) bool { return v == a || v == b })
			m.within = d.ancestors(x, y, m.given)
			if nearest, exists := m.nearestCut(x, y); exists {
				if err := m.eachCut(ctx, x, y, nearest, func(z []int32) bool { return found.add(&limit, x, y, z) }); err != nil {
					return Independencies{}, err
				}
			}
			slices.SortFunc(found.List[first:], func(p, q Independency) int { return smallerFirst(p.Z, q.Z) })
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
// stands in for the parents. A node takes O(nodes + edges).
func (d *DAG) LocalIndependencies(ctx context.Context, limit Limit) (Independencies, error) {
	var found Independencies
	unobserved := d.unobserved()
	observed := d.where(func(v int32) bool { return !unobserved[v] })
	for i, v := range observed {
		if err := ctx.Err(); err != nil {
			return Independencies{}, err
		}
		trace.Advance(ctx, int64(i), int64(len(observed)))
		x := []int32{v}
		others := d.descendants(x).outside(observed)
		z := d.blanket(x, others, unobserved)
		if y := d.setOf(z).outside(others); len(y) > 0 && !found.add(&limit, x, y, z) {
			break
		}
	}
	return found, nil
}

// MarkovBlanket returns the smallest set of observed nodes that separates v from
// all the other observed nodes, in O(nodes + edges). With nothing latent it is
// v's parents, its children and their other parents.
func (d *DAG) MarkovBlanket(v int32) []int32 {
	unobserved := d.unobserved()
	return d.blanket([]int32{v}, d.where(func(w int32) bool { return !unobserved[w] }), unobserved)
}

// blanket returns the part of others that separates x from the rest of them.
// They must include every observed ancestor of themselves and of x.
func (d *DAG) blanket(x, others []int32, unobserved nodeSet) []int32 {
	m := d.moralize(d.ancestors(x, others), unobserved, nil)
	return union(m.border(x, m.cuttable))
}
