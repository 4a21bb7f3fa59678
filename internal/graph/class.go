package graph

import (
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
)

// Class says what the edges of a causal diagram mean. The zero value counts as DAG.
type Class string

// A PDAG stands for the DAGs that direct its undirected edges, a MAG for DAGs with any hidden
// causes, and a PAG for MAGs. An Undirected graph states separations and no causes.
const (
	DAG        Class = "dag"
	PDAG       Class = "pdag"
	MAG        Class = "mag"
	PAG        Class = "pag"
	Undirected Class = "undirected"
)

// Classes lists them all.
var Classes = []Class{DAG, PDAG, MAG, PAG, Undirected}

// Check refuses a class that is neither empty nor one of Classes.
func (c Class) Check() error {
	if c == "" || slices.Contains(Classes, c) {
		return nil
	}
	names := lists.Map(Classes, func(class Class) string { return string(class) })
	return fault.New(fault.InvalidRequest, "the class %q is not one of %s", c, fault.List(names)).Suggest(string(c), slices.Values(names))
}

// IsDAG reports whether the class is DAG or empty.
func (c Class) IsDAG() bool { return c == DAG || c == "" }

// IsAncestral reports whether the class is MAG or PAG, whose arrows do not rule out a hidden cause.
func (c Class) IsAncestral() bool { return c == MAG || c == PAG }

// MarkOf returns the mark that edges of a type have in a diagram of this class. A type that
// has no meaning of its own there is an arrow.
func (c Class) MarkOf(edgeType string) EdgeMark {
	if c == Undirected {
		return Line
	}
	if mark, known := markOfType[edgeType]; known && (!c.IsDAG() || mark == Bidirected) {
		return mark
	}
	return Arrow
}

// LeavesDirection reports whether the class leaves it to each member which way the edges of a type point.
func (c Class) LeavesDirection(edgeType string) bool {
	return c == PDAG && edgeType == Adjacent || c == PAG && edgeType == Undetermined
}

// SendClass tells a sink the class of its graph, if the sink has a method SetClass. A source
// may do so at any time, and the last call counts. Without one, the graph is a DAG.
func SendClass(sink Sink, class Class) {
	if wants, ok := sink.(interface{ SetClass(Class) }); ok {
		wants.SetClass(class)
	}
}
