package causal

import (
	"cmp"
	"context"
)

// Effect is the causal effect that an adjustment is to identify.
type Effect string

// The total effect runs over all directed paths from the exposure to the
// outcome, and the direct effect over the edges between them.
const (
	Total  Effect = "total"
	Direct Effect = "direct"
)

// AdjustmentSets finds sets that identify the effect of X on Y, at the cost of
// Separators.
func (d *DAG) AdjustmentSets(ctx context.Context, effect Effect, q Query) (Sets, error) {
	c := d.criterionFor(effect, q.X, q.Y)
	if obstacle := c.selectionBias(q.X, q.Y); obstacle != nil {
		return Sets{Obstacle: obstacle}, nil
	}
	return c.backDoor.separators(ctx, q, c.forbidden, c.selected)
}

// CheckAdjustment returns why z does not identify the effect of x on y, or nil
// when it does, in O(nodes + edges).
func (d *DAG) CheckAdjustment(effect Effect, x, y, z []int32) *Obstacle {
	c := d.criterionFor(effect, x, y)
	if obstacle := cmp.Or(c.selectionBias(x, y), d.unusable(z, c.forbidden)); obstacle != nil {
		return obstacle
	}
	if path := c.backDoor.OpenPath(x, y, union(z, c.selected)); path != nil {
		return &Obstacle{Path: path}
	}
	return nil
}

// criterion restates adjustment as separation. A set is valid when it holds no forbidden
// node and, together with the selected nodes, d-separates X from Y in backDoor.
type criterion struct {
	// backDoor is the proper back-door graph: the DAG without the first edge of each
	// causal path of the effect.
	backDoor *DAG
	// forbidden are the nodes on those paths, X aside, and their descendants.
	forbidden nodeSet
	selected  []int32
}

// criterionFor follows the adjustment criterion (Shpitser, VanderWeele and
// Robins, 2010) for the total effect, and Pearl's single-door criterion for the
// direct one, which takes no account of selection.
func (d *DAG) criterionFor(effect Effect, x, y []int32) (c criterion) {
	inX, leadsToY := d.setOf(x), d.setOf(y)
	if effect == Total {
		leadsToY = d.closure(d.parents, y, inX)
		c.selected = d.Marks.Selected
	}
	onCausalPaths := leadsToY.among(d.where(d.descendants(x).has))
	c.backDoor = d.withoutEdges(inX, leadsToY)
	c.forbidden = d.descendants(onCausalPaths)
	return c
}

// selectionBias returns the obstacle that rules out every set because of selection,
// or nil. There are no data from outside the selected sample, so the outcome must be
// independent of the selected nodes in the back-door graph.
func (c criterion) selectionBias(x, y []int32) *Obstacle {
	if len(c.selected) == 0 {
		return nil
	}
	if ends := c.backDoor.setOf(x, y).among(c.selected); len(ends) > 0 {
		return &Obstacle{Selected: ends}
	}
	if path := c.backDoor.OpenPath(y, c.selected, nil); path != nil {
		return &Obstacle{Path: path, Selected: path.Nodes[len(path.Nodes)-1:]}
	}
	return nil
}
