package causal

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/graph"
)

// Effect is the causal effect that an adjustment is to identify.
type Effect string

// The total effect runs over all directed paths from the exposure to the
// outcome, and the direct effect over the edges between them.
const (
	Total  Effect = "total"
	Direct Effect = "direct"
)

// AdjustmentSets finds sets that identify the effect of X on Y in every member, at
// the cost of Separators. The direct effect is for the class DAG only.
func (d *Diagram) AdjustmentSets(ctx context.Context, effect Effect, q Query) (Sets, error) {
	c := d.criterionFor(effect, q.X, q.Y)
	if obstacle := d.hopeless(c, q.X, q.Y); obstacle != nil {
		return Sets{Obstacle: obstacle}, nil
	}
	found, err := c.backDoor.separators(ctx, q, c.forbidden, c.selected)
	switch {
	case err != nil:
	case found.Obstacle != nil:
		d.marked(found.Obstacle.Path)
	case q.Kind == Canonical && d.mixed != nil:
		// The member's ancestors are only some of the possible ones.
		possible := d.possibleAncestors(slices.Concat(q.X, q.Y, q.Include, c.selected), nil)
		found.Items[0] = d.unobserved(q.X, q.Y, q.Exclude, c.selected).outside(c.forbidden.outside(d.where(possible.has)))
	}
	return found, err
}

// CheckAdjustment returns why z does not identify the effect of x on y, or nil
// when it does, in O(nodes + edges).
func (d *Diagram) CheckAdjustment(effect Effect, x, y, z []int32) *Obstacle {
	c := d.criterionFor(effect, x, y)
	if obstacle := cmp.Or(d.hopeless(c, x, y), d.unusable(z, c.forbidden)); obstacle != nil {
		return obstacle
	}
	if path := c.backDoor.OpenPath(x, y, union(z, c.selected)); path != nil {
		return &Obstacle{Path: d.marked(path)}
	}
	return nil
}

// Affected returns those of y that descend from x in some member.
func (d *Diagram) Affected(x, y []int32) []int32 { return d.possibleDescendants(x, nil).among(y) }

// criterion restates adjustment as separation. In an amenable diagram, a set is valid when it holds
// no forbidden node and, together with the selected nodes, d-separates X from Y in backDoor.
type criterion struct {
	// backDoor is the proper back-door graph: the member without the first edge of each
	// causal path of the effect.
	backDoor *DAG
	// forbidden are the nodes on possibly causal paths, X aside, and their possible descendants.
	forbidden nodeSet
	// leadsToY are the nodes from which the rest of such a path may start.
	leadsToY nodeSet
	selected []int32
}

// criterionFor follows the generalized adjustment criterion for the total effect (Perković, Textor,
// Kalisch and Maathuis, 2018), which in a DAG is that of Shpitser, VanderWeele and Robins. For the
// direct effect it follows Pearl's single-door criterion, which takes no account of selection.
func (d *Diagram) criterionFor(effect Effect, x, y []int32) (c criterion) {
	inX := d.setOf(x)
	if effect == Direct {
		c.leadsToY = d.setOf(y)
		c.backDoor, c.forbidden = d.withoutEdges(inX, c.leadsToY), d.descendants(d.descendants(x).among(y))
		return c
	}
	c.leadsToY, c.selected = d.possibleAncestors(y, inX), d.Marks.Selected
	var firstSteps []int32
	for _, v := range x {
		firstSteps = append(firstSteps, c.leadsToY.among(d.definiteChildren(v))...)
	}
	// A first step that leads to Y only in other members is a forbidden collider here, so its edge can go too.
	c.backDoor, c.forbidden = d.withoutEdges(inX, d.setOf(firstSteps)), d.possibleDescendants(firstSteps, nil)
	return c
}

// hopeless returns the obstacle that rules out every set, whatever it holds, or nil.
func (d *Diagram) hopeless(c criterion, x, y []int32) *Obstacle {
	if edge := d.unamenableEdge(c, x, y); edge != nil {
		return &Obstacle{Edge: edge}
	}
	// There are no data from outside the selected sample, so the outcome must be
	// independent of the selected nodes in the back-door graph.
	if len(c.selected) == 0 {
		return nil
	}
	if ends := d.setOf(x, y).among(c.selected); len(ends) > 0 {
		return &Obstacle{Selected: ends}
	}
	if path := c.backDoor.OpenPath(y, c.selected, nil); path != nil {
		return &Obstacle{Path: d.marked(path), Selected: path.Nodes[len(path.Nodes)-1:]}
	}
	return nil
}

// unamenableEdge returns the first edge of a proper, possibly causal path from x to y that
// does not start with a visible arrow, or nil. It takes O(nodes + edges) for each node of x.
func (d *Diagram) unamenableEdge(c criterion, x, y []int32) *Edge {
	if d.mixed == nil {
		return nil
	}
	for _, v := range x {
		doubtful := slices.DeleteFunc(slices.Clone(d.mixed.at(v)), func(half halfEdge) bool {
			return half.mark.From == graph.Arrowhead || !c.leadsToY[half.to] ||
				half.mark == graph.Arrow && (d.Class == graph.PDAG || d.mixed.visible(v, half.to))
		})
		if len(doubtful) == 0 {
			continue
		}
		// With background knowledge, a walk may lead back to a parent of v, which no causal path from v does.
		leadsToY := c.leadsToY
		if parents := leadsToY.among(d.mixed.parents(v)); len(parents) > 0 {
			barred := d.setOf(x, parents)
			leadsToY = d.possibleAncestors(barred.outside(y), barred)
		}
		if i := slices.IndexFunc(doubtful, func(half halfEdge) bool { return leadsToY[half.to] }); i >= 0 {
			return &Edge{v, doubtful[i].to, d.mixed.spelled(doubtful[i].mark)}
		}
	}
	return nil
}
