package causal

import (
	"context"

	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// affectedOutcomes leaves out the outcomes on which the effect is zero, unless that is all of them.
func (d *loadedDAG) affectedOutcomes(ctx context.Context, exposure, outcome []int32) []int32 {
	affected := d.Affected(exposure, outcome)
	unaffected := graph.NewSet(len(d.names), affected...).Absent(outcome)
	switch {
	case len(affected) == 0:
		trace.Warn(ctx, "no causal path leads from the exposure to the outcome, so the effect is zero and needs no estimate")
		return outcome
	case len(unaffected) > 0:
		trace.Warn(ctx, "the effect on %s is zero, so the set is for the other outcomes", d.series(unaffected))
	}
	return affected
}

// guarantee says in what sense the optimal set is, and warns if another may be better.
func (d *loadedDAG) guarantee(ctx context.Context, q causal.Query, detour bool) string {
	const amongAncestors = "in a linear model, no set that holds only ancestors of the exposure and the outcome gives a more precise estimate"
	var doubt, sure string
	switch {
	case d.class.IsAncestral():
		doubt, sure = "a "+string(d.class)+" allows hidden causes", "the set is valid in every member"
	case len(q.Include)+len(d.Marks.Selected) > 0:
		doubt, sure = "some nodes are conditioned on in any case", "the set is valid"
	case detour:
		doubt, sure = "a cause of the outcome or of a mediator is latent or excluded", amongAncestors
	case d.HasHiddenCauses():
		return "in a linear model, no valid set gives a more precise estimate, even if the hidden causes were measured"
	default:
		return "in a linear model, no valid set gives a more precise estimate"
	}
	trace.Warn(ctx, "%s, so another set may be more precise for some distributions", doubt)
	return sure
}
