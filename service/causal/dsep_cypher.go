package causal

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// answerInCypher runs the d-collision method (Palmiotto, Bonifati and Mauri,
// "Enabling d-separation in Graph Databases") as read-only Cypher, in expected time
// linear in the graph.
func (d *storedDAG) answerInCypher(ctx context.Context, q question) (Answer, error) {
	g, err := d.view.Graph(ctx)
	if err != nil {
		return Answer{}, err
	}
	c := dCollision{storedDAG: d, question: q, graph: g, all: graph.FullSet(len(d.names)), inZ: graph.NewSet(len(d.names), q.z...)}
	if err := c.generate(ctx); err != nil {
		return Answer{}, err
	}
	if err := c.mark(ctx); err != nil {
		return Answer{}, err
	}
	if c.connectedToY() {
		c.marked.Add(q.y...)
	}
	return d.answerFromMarked(q, c.marked), nil
}

// dCollision is the state of the method for one question. The d-collision graph is
// never stored, because the ancestors determine it. Among them, it has every edge
// but the arrows that leave Z, and direction does not matter. Once an unhindered
// path has left them, it can only follow arrows.
type dCollision struct {
	*storedDAG
	question
	graph    cypher.Graph
	all, inZ graph.Set

	// ancestors are X, Y, Z and their ancestors. The paper takes only those of Z. The
	// others change no answer, and let the marking ignore direction.
	ancestors graph.Set
	// leadsToY are Y and the nodes with a directed path to Y that avoids Z. It is nil
	// for a question without Y.
	leadsToY graph.Set
	// marked are X and the nodes found so far that an unhindered path joins to it.
	marked graph.Set
}

// connectedToY reports whether the marks show already that X and Y are d-connected.
func (c *dCollision) connectedToY() bool { return c.marked.Meets(c.leadsToY) }

// generate is the generation phase, which finds the ancestors. Those with a directed
// path to X that avoids Z are d-connected to X, so it marks them at once. If one of
// them also leads to Y, the question is answered, and it looks no further.
func (c *dCollision) generate(ctx context.Context) (err error) {
	defer trace.Phase(ctx, "generation")()
	toParents := cypher.Walk{Graph: c.graph, Direction: cypher.Against, Types: c.directed}
	outsideZ := c.all.Without(c.inZ)
	if c.marked, err = c.closure(ctx, toParents, c.x, outsideZ, nil); err != nil {
		return err
	}
	if len(c.y) > 0 {
		c.leadsToY, err = c.closure(ctx, toParents, c.y, outsideZ, c.marked)
		if err != nil || c.connectedToY() {
			return err
		}
	}
	known := c.marked.With(c.leadsToY)
	ancestorsOfZ, err := c.closure(ctx, toParents, c.z, c.all.Without(known), nil)
	c.ancestors = known.With(ancestorsOfZ)
	return err
}

// mark is the marking phase. It spreads the marks among the ancestors, which is
// enough for a question with Y. Otherwise it goes on to their descendants.
func (c *dCollision) mark(ctx context.Context) (err error) {
	defer trace.Phase(ctx, "marking")()
	if c.connectedToY() {
		return nil
	}
	eitherWay := cypher.Walk{Graph: c.graph, Direction: cypher.Either, Types: slices.Concat(c.directed, c.bidirected), Conditioned: c.z}
	c.marked, err = c.closure(ctx, eitherWay, c.marked.Members(), c.ancestors, c.leadsToY)
	if err != nil || len(c.y) > 0 {
		return err
	}

	sources := c.marked.Without(c.inZ)
	if len(c.bidirected) > 0 {
		// In a <-> b, the hidden cause is a parent of both. So if a is marked, b is too.
		toSpouses := cypher.Walk{Graph: c.graph, Direction: cypher.Either, Types: c.bidirected}
		spouses, err := toSpouses.Neighbours(ctx, c.marked.Members())
		if err != nil {
			return err
		}
		sources.Add(c.ancestors.Absent(spouses)...)
	}
	toChildren := cypher.Walk{Graph: c.graph, Direction: cypher.Along, Types: c.directed}
	descendants, err := c.closure(ctx, toChildren, sources.Members(), c.all.Without(c.ancestors), nil)
	c.marked = c.marked.With(descendants)
	return err
}
