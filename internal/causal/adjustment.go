package causal

import "context"

// Effect is the causal effect that an adjustment is to identify.
type Effect string

// The total effect runs over all directed paths from the exposure to the
// outcome, and the direct effect over the edges between them.
const (
	Total  Effect = "total"
	Direct Effect = "direct"
)

// adjustment restates an effect as a separation: a set is valid when it holds
// nothing forbidden and, with the selected nodes, separates x from y in biasing.
type adjustment struct {
	biasing   *DAG
	forbidden nodeSet
	selected  []int32
}

// adjustmentFor follows the adjustment criterion (Shpitser, VanderWeele and
// Robins, 2010) for the total effect, and Pearl's single-door criterion for the
// direct one, which takes no account of selection.
func (d *DAG) adjustmentFor(effect Effect, x, y []int32) adjustment {
	inX := d.setOf(x)
	affected := d.descendants(x)
	carries, selected := d.setOf(y), []int32(nil)
	if effect == Total {
		carries, selected = d.closure(d.parents, y, inX), d.Marks.Selected
	}
	return adjustment{
		biasing:   d.without(inX, carries),
		forbidden: d.descendants(d.where(func(v int32) bool { return affected[v] && carries[v] })),
		selected:  selected,
	}
}

// selectionBias returns the obstacle that selection puts in the way of every
// set. With no data from outside the selected sample, the outcome must be
// independent of selection once the effect's paths are cut.
func (a adjustment) selectionBias(x, y []int32) *Obstacle {
	if len(a.selected) == 0 {
		return nil
	}
	if ends := a.biasing.setOf(x, y).among(a.selected); len(ends) > 0 {
		return &Obstacle{Selected: ends}
	}
	if path := a.biasing.OpenPath(y, a.selected, nil); path != nil {
		return &Obstacle{Path: path, Selected: path.Nodes[len(path.Nodes)-1:]}
	}
	return nil
}

// AdjustmentSets finds sets that identify the effect of X on Y, at the cost of
// Separators.
func (d *DAG) AdjustmentSets(ctx context.Context, effect Effect, q Query) (Sets, error) {
	a := d.adjustmentFor(effect, q.X, q.Y)
	if obstacle := a.selectionBias(q.X, q.Y); obstacle != nil {
		return Sets{Obstacle: obstacle}, nil
	}
	return a.biasing.separators(ctx, q, a.forbidden, a.selected)
}

// CheckAdjustment returns why z does not identify the effect of x on y, or nil
// when it does, in O(nodes + edges).
func (d *DAG) CheckAdjustment(effect Effect, x, y, z []int32) *Obstacle {
	a := d.adjustmentFor(effect, x, y)
	if obstacle := a.selectionBias(x, y); obstacle != nil {
		return obstacle
	}
	if obstacle := d.refuse(z, a.forbidden); obstacle != nil {
		return obstacle
	}
	if path := a.biasing.OpenPath(x, y, union(z, a.selected)); path != nil {
		return &Obstacle{Path: path}
	}
	return nil
}
