package dsep

import (
	"slices"

	"collider/internal/fault"
	"collider/internal/graph"
)

// Question asks whether X and Y are d-separated given Z, or with no Y, which
// nodes are d-separated from X.
type Question struct {
	X, Y, Z []string
}

// question is a valid Question, as rising node numbers.
type question struct {
	x, y, z []int32
}

func (q Question) resolve(names graph.Names) (resolved question, err error) {
	if len(q.X) == 0 {
		return resolved, fault.New(fault.InvalidRequest, "x must name at least one node")
	}
	if resolved.x, err = names.Resolve(q.X...); err != nil {
		return resolved, err
	}
	if resolved.y, err = names.Resolve(q.Y...); err != nil {
		return resolved, err
	}
	if resolved.z, err = names.Resolve(q.Z...); err != nil {
		return resolved, err
	}
	return resolved, disjoint(names, namedSet{"x", resolved.x}, namedSet{"y", resolved.y}, namedSet{"z", resolved.z})
}

// namedSet is a field of a request, as rising node numbers.
type namedSet struct {
	name  string
	nodes []int32
}

// disjoint returns an error that names the first overlap between two of the sets.
func disjoint(names graph.Names, sets ...namedSet) error {
	for i, a := range sets {
		for _, b := range sets[i+1:] {
			var shared []int32
			for _, v := range a.nodes {
				if _, found := slices.BinarySearch(b.nodes, v); found {
					shared = append(shared, v)
				}
			}
			if len(shared) > 0 {
				ids := names.Of(shared)
				return fault.New(fault.OverlappingSets, "%s and %s both hold %s; a node can be in only one of them",
					a.name, b.name, fault.List(ids)).About(ids...)
			}
		}
	}
	return nil
}

// answer reads the answer off the marks, and adds Z to them. The marked nodes are
// X and those d-connected to it; for a question with Y, any one node of Y will do.
func (q question) answer(names graph.Names, marked graph.Set) Answer {
	answer := Answer{Z: names.Of(q.z)}
	if len(q.y) > 0 {
		answer.Separated = !slices.ContainsFunc(q.y, marked.Has)
	} else {
		marked.Add(q.z...)
		answer.SeparatedNodes = names.Of(marked.Complement(len(names)))
	}
	return answer
}
