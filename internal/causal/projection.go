package causal

import (
	"cmp"
	"context"
	"slices"
)

// eachProjectedEdge visits the edges of the latent projection (Verma and Pearl, 1990) among some observed
// nodes, until visit fails. The nodes must include their observed ancestors. It has a -> b for a directed
// path through unobserved nodes, and a <-> b for a fork of two such paths. A node takes time in
// proportion to the edges of the unobserved nodes that those paths pass.
func (d *DAG) eachProjectedEdge(ctx context.Context, nodes []int32, visit func(Edge) error) error {
	unobserved, wanted, seen := d.unobserved(), d.setOf(nodes), d.setOf()
	// spread returns the unobserved nodes that it has passed, and the observed ones at which it has stopped.
	spread := func(sources []int32, neighbours func(int32) []int32) (passed, ends []int32) {
		for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
			for _, w := range seen.outside(neighbours(queue[0])) {
				if seen[w] = true; unobserved[w] {
					passed, queue = append(passed, w), append(queue, w)
				} else {
					ends = append(ends, w)
				}
			}
		}
		seen.remove(passed)
		seen.remove(ends)
		return passed, ends
	}
	for _, v := range nodes {
		err := ctx.Err()
		causes, parents := spread([]int32{v}, d.parents)
		_, siblings := spread(causes, d.children)
		siblings = slices.DeleteFunc(siblings, func(w int32) bool { return w <= v || !wanted[w] })
		if err = cmp.Or(err, visitFamily(v, parents, siblings, false, visit)); err != nil {
			return err
		}
	}
	return nil
}
