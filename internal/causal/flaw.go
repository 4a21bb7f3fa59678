package causal

import (
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/graph"
)

// Flaw is the error of a diagram that has no member.
type Flaw struct {
	// Edges are at fault.
	Edges []Edge
	// cause says how, with %s for the edges.
	cause string
}

const (
	foreignMark   = "its class has no edge like %s"
	selectionMark = "%s is a mark of selection bias, which is not supported"
	loop          = "%s joins a node to itself"
	parallelEdges = "one pair of nodes has two edges: %s"
	directedCycle = "its arrows form a cycle: %s"
	noDirections  = "every way to direct %s makes a cycle, or a collider that the diagram does not show"
	newCollider   = "its marks imply the collider %s, which it does not show"
	notAncestral  = "%s says that neither node causes the other, but a chain of arrows leads from the first to the second"
	notMaximal    = "it lacks the edge %s, although no set separates those nodes"
	undecided     = "a discriminating path ends in %s, so the separations depend on the circle there; make that edge -> or <->"
)

func newFlaw(cause string, edges ...Edge) *Flaw { return &Flaw{edges, cause} }

// Error has the numbers of the nodes. Describe has their names.
func (f *Flaw) Error() string { return fmt.Sprintf(f.cause, fmt.Sprint(f.Edges)) }

// Describe says what is wrong.
func (f *Flaw) Describe(names graph.Names) string {
	return fmt.Sprintf(f.cause, ListEdges(f.Edges, names))
}

// Nodes returns the nodes at fault, sorted.
func (f *Flaw) Nodes() []int32 {
	return union(slices.Concat(lists.Map(f.Edges, func(e Edge) []int32 { return []int32{e.From, e.To} })...))
}

// ListEdges spells the first few edges for a message.
func ListEdges(edges []Edge, names graph.Names) string {
	return fault.Series(len(edges), func(i int) string { return edges[i].Text(names) })
}
