package causal

import (
	"context"
	"slices"
)

// frontDoor returns a set that meets Pearl's front-door criterion, or nil: it meets every directed path from x to y, no
// back-door path to it from x is open, and x blocks every one from it to y. It first finds the largest set with the last
// two properties, and then takes from that what is needed (Wienöbst, van der Zander and Liśkiewicz, "Linear-time algorithms
// for front-door adjustment in causal graphs", 2024). Here each of the rounds, which are few, takes O(nodes + edges).
func (d *DAG) frontDoor(ctx context.Context, x, y []int32) []int32 {
	all := slices.Repeat(nodeSet{true}, d.size())
	withoutChildren := func(nodes []int32) *DAG { return d.withoutEdges(d.setOf(nodes), all) }
	largest := d.unobserved(y).outside(d.ancestors(y).among(withoutChildren(x).SeparatedNodes(x, nil)))
	// firstOn returns the first nodes of a set, or of y, on the directed paths from x.
	firstOn := func(set []int32) []int32 {
		stops := d.setOf(set, y)
		return stops.among(d.where(d.withoutEdges(stops, all).descendants(x).has))
	}
	for before := none; len(largest) != before && ctx.Err() == nil; {
		before, largest = len(largest), d.setOf(withoutChildren(largest).SeparatedNodes(y, x)).among(largest)
		if slices.ContainsFunc(firstOn(largest), d.setOf(y).has) {
			return nil
		}
	}
	// The nodes that are nearest to y on each directed path are enough.
	nearest := d.withoutEdges(all, d.setOf(largest, x)).ancestors(y).among(largest)
	set := firstOn(nearest)
	for len(set) > 0 && ctx.Err() == nil {
		path := withoutChildren(set).OpenPath(set, y, x)
		if path == nil {
			return set
		}
		set = union(set, d.setOf(nearest).among(path.Nodes))
	}
	return nil
}
