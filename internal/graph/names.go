package graph

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"collider/internal/base/fault"
)

// Normalize returns a name in Unicode NFC, the form in which names are compared.
func Normalize(name string) string {
	return norm.NFC.String(name)
}

// Names numbers the nodes of a graph in the order of their ids, so that a set
// of nodes sorted by number is also sorted by id.
type Names []string

// Find returns the number of the node with this id, in O(log n).
func (names Names) Find(id string) (int32, bool) {
	i, found := slices.BinarySearch(names, Normalize(id))
	return int32(i), found
}

// Resolve returns the numbers of the nodes with these ids, sorted and without
// repeats. An unknown id is an error that offers the nearest name.
func (names Names) Resolve(ids ...string) ([]int32, error) {
	nodes := make([]int32, 0, len(ids))
	var unknown []string
	for _, id := range ids {
		if node, found := names.Find(id); found {
			nodes = append(nodes, node)
		} else {
			unknown = append(unknown, id)
		}
	}
	if len(unknown) > 0 {
		return nil, names.unknownNodeError(unknown)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

func (names Names) unknownNodeError(ids []string) error {
	err := fault.New(fault.UnknownNode, "the graph has no node %q", ids[0]).Suggest(ids[0], slices.Values(names))
	if len(ids) > 1 {
		err.Detail += " (also unknown: " + fault.List(ids[1:]) + ")"
	}
	return err.About(ids...)
}

// Of returns the ids of these nodes, in the same order, and never nil.
func (names Names) Of(nodes []int32) []string {
	ids := make([]string, len(nodes))
	for i, node := range nodes {
		ids[i] = names[node]
	}
	return ids
}
