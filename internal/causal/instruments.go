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

// Instruments lists the instruments for the total effect of x on y. Given its
// set, an instrument is d-connected to x, and d-separated from y once the
// effect's paths are cut; neither it nor its set is latent or descends from
// those paths.
//
// The set is drawn from the ancestors of y and the instrument, and then the
// separator nearest to y serves if any does, so a candidate takes O(nodes +
// edges). With any set allowed the question is NP-hard (van der Zander, Textor
// and Liśkiewicz, "Efficiently finding conditional instruments for causal
// inference", 2015).
func (d *DAG) Instruments(ctx context.Context, x, y int32, limit Limit) (found []Instrument, truncated bool, err error) {
	exposure, outcome := []int32{x}, []int32{y}
	a := d.adjustmentFor(Total, exposure, outcome)
	fixed := d.unobserved(exposure, outcome, d.where(func(v int32) bool { return a.forbidden[v] }))
	candidates := d.where(func(v int32) bool { return !fixed[v] })
	m := a.biasing.moralize(nil, fixed, nil)
	for i, v := range candidates {
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		trace.Advance(ctx, int64(i), int64(len(candidates)))
		candidate := []int32{v}
		m.within = a.biasing.ancestors(outcome, candidate)
		given, exists := m.nearestCut(outcome, candidate)
		if !exists || a.biasing.Separated(candidate, exposure, given) {
			continue
		}
		if !limit.admit(1 + len(given)) {
			return found, true, nil
		}
		found = append(found, Instrument{v, union(given)})
	}
	return found, false, nil
}
