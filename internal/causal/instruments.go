package causal

import (
	"context"

	"collider/internal/base/trace"
)

// Instrument is a node that is an instrument once Given is conditioned on.
type Instrument struct {
	Node  int32
	Given []int32
}

// Instruments lists the conditional instruments for the total effect of x on y. In
// the proper back-door graph, given its set, an instrument is d-connected to x and
// d-separated from y. Neither it nor a node of its set is latent, forbidden or excluded. Nor
// is it selected, since it would then be constant in the sample. The class must be DAG.
//
// The set is drawn from the ancestors of y and the instrument. If any such set will
// do, the separator nearest to y does, so each candidate takes O(nodes + edges). With
// any set allowed the question is NP-hard (van der Zander, Textor and Liśkiewicz,
// "Efficiently finding conditional instruments for causal inference", 2015).
func (d *Diagram) Instruments(ctx context.Context, x, y int32, exclude []int32, limit Limit) (found List[Instrument], err error) {
	exposure, outcome := []int32{x}, []int32{y}
	c := d.criterionFor(Total, exposure, outcome)
	m := c.backDoor.moralize(nil, d.unobserved(exposure, outcome, exclude, d.where(c.forbidden.has)), nil)
	candidates := d.setOf(d.Marks.Selected).outside(d.where(m.cuttable))
	for i := 0; i < len(candidates) && !found.Truncated; i++ {
		if err := ctx.Err(); err != nil {
			return List[Instrument]{}, err
		}
		trace.Advance(ctx, int64(i), int64(len(candidates)))
		candidate := []int32{candidates[i]}
		m.ancestral = c.backDoor.ancestors(outcome, candidate)
		given, exists := m.nearestCut(outcome, candidate)
		if exists && !c.backDoor.Separated(candidate, exposure, given) {
			found.add(Instrument{candidates[i], union(given)}, 1+len(given), &limit)
		}
	}
	return found, nil
}
