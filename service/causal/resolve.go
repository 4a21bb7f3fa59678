package causal

import (
	"slices"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// field is a set of nodes as a request gives it.
type field struct {
	name     string
	ids      []string
	required bool
}

// resolveSets returns the fields as rising node numbers. They must be disjoint.
func resolveSets(names graph.Names, fields ...field) (sets [][]int32, err error) {
	sets = make([][]int32, len(fields))
	for i, f := range fields {
		if f.required && len(f.ids) == 0 {
			return nil, fault.New(fault.InvalidRequest, "%s must name at least one node", f.name)
		}
		if sets[i], err = names.Resolve(f.ids...); err != nil {
			return nil, err
		}
	}
	for i := range sets {
		for j := range i {
			if both := shared(sets[j], sets[i]); len(both) > 0 {
				ids := names.Of(both)
				return nil, fault.New(fault.OverlappingSets, "%s and %s both hold %s; a node can be in only one of them",
					fields[j].name, fields[i].name, fault.List(ids)).About(ids...)
			}
		}
	}
	return sets, nil
}

// shared returns those of the nodes that are in a rising set.
func shared(nodes, rising []int32) (both []int32) {
	for _, v := range nodes {
		if _, found := slices.BinarySearch(rising, v); found {
			both = append(both, v)
		}
	}
	return both
}
