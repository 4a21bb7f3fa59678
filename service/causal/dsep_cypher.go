package causal

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// markInCypher runs the d-collision method (Palmiotto, Bonifati and Mauri,
// "Enabling d-separation in Graph Databases") as read-only Cypher, in time linear
// in the graph. It returns X with the nodes that are d-connected to it; for a
// question with Y, only enough to tell whether Y holds one.
func markInCypher(ctx context.Context, d *dag, q question) (graph.Set, error) {
	g, err := d.view.Graph(ctx)
	if err != nil {
		return nil, err
	}
	m := collision{dag: d, question: q, graph: g, all: graph.FullSet(len(d.names)), inZ: graph.NewSet(len(d.names), q.z...)}
	if err := m.generate(ctx); err != nil {
		return nil, err
	}
	if err := m.mark(ctx); err != nil {
		return nil, err
	}
	if m.marked.Meets(m.aboveY) {
		m.marked.Add(q.y...)
	}
	return m.marked, nil
}

// collision is one run of the method. The d-collision graph is never stored: among
// the ancestors it is every edge but the arrows that leave Z, undirected, and an
// unhindered path that has left the ancestors can only descend.
type collision struct {
	*dag
	question
	graph    cypher.Graph
	all, inZ graph.Set

	// ancestors are X, Y, Z and all above them. The paper takes only Z's; the others
	// change no answer, and let the marking ignore direction.
	ancestors graph.Set
	// aboveY are Y and the nodes with a directed path to it that avoids Z. Marking
	// any of them connects Y. It is nil for a question without Y.
	aboveY graph.Set
	marked graph.Set
}

// generate finds the ancestors. Those that X reaches past no node of Z are marked
// already, and if Y reaches one of them too, the rest is not needed.
func (m *collision) generate(ctx context.Context) (err error) {
	defer trace.Phase(ctx, "generation")()
	up, outsideZ := m.closure(m.graph, cypher.Against, m.directed), m.all.Without(m.inZ)
	if m.marked, err = up.from(ctx, m.x, outsideZ); err != nil {
		return err
	}
	if len(m.y) > 0 {
		if m.aboveY, err = up.until(m.marked).from(ctx, m.y, outsideZ); err != nil || m.marked.Meets(m.aboveY) {
			return err
		}
	}
	known := m.marked.With(m.aboveY)
	aboveZ, err := up.from(ctx, m.z, m.all.Without(known))
	m.ancestors = known.With(aboveZ)
	return err
}

// mark spreads the marks across the ancestors, and without Y then down from them.
func (m *collision) mark(ctx context.Context) (err error) {
	defer trace.Phase(ctx, "marking")()
	if m.marked.Meets(m.aboveY) {
		return nil
	}
	across := m.closure(m.graph, cypher.Either, slices.Concat(m.directed, m.bidirected))
	across.walk.Conditioned = m.z
	if m.marked, err = across.until(m.aboveY).from(ctx, m.marked.Members(), m.ancestors); err != nil || len(m.y) > 0 {
		return err
	}

	sources, below := m.marked.Without(m.inZ), m.all.Without(m.ancestors)
	if len(m.bidirected) > 0 {
		// A hidden cause of a marked node is an ancestor too, and its other child is marked.
		spouses, err := cypher.Walk{Graph: m.graph, Direction: cypher.Either, Types: m.bidirected}.Neighbours(ctx, m.marked.Members())
		if err != nil {
			return err
		}
		sources.Add(m.ancestors.Absent(spouses)...)
	}
	descendants, err := m.closure(m.graph, cypher.Along, m.directed).from(ctx, sources.Members(), below)
	m.marked = m.marked.With(descendants)
	return err
}
