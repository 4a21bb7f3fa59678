package causal

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// Study is a causal effect to identify. An empty Exposure or Outcome stands for
// the nodes that the graph marks so, and an empty Effect for the total one.
type Study struct {
	Exposure, Outcome []string
	Effect            causal.Effect
}

// dependence returns what adjustment depends on, with these further nodes in the request.
func (s Study) dependence(more ...[]string) dependence {
	needed := onAncestors(append(more, s.Exposure, s.Outcome)...)
	needed.roles = []string{graph.Adjusted, graph.Selected}
	if len(s.Exposure) == 0 {
		needed.roles = append(needed.roles, graph.Exposure)
	}
	if len(s.Outcome) == 0 {
		needed.roles = append(needed.roles, graph.Outcome)
	}
	return needed
}

// resolveStudy returns a study with its defaults filled in. It also returns the node
// numbers of the exposure, of the outcome, and of each further field, in that order.
func (d *storedDAG) resolveStudy(ctx context.Context, asked Study, more ...field) (Study, [][]int32, error) {
	ends := []field{{graph.Exposure, asked.Exposure, required}, {graph.Outcome, asked.Outcome, required}}
	for i, end := range ends {
		if len(end.ids) == 0 {
			ends[i].ids = d.summary.Marks[end.name]
		}
		if len(ends[i].ids) == 0 {
			return asked, nil, fault.New(fault.InvalidRequest, "name the %s: the graph marks no node as one", end.name)
		}
	}
	sets, err := d.resolveSets(ctx, append(ends, more...)...)
	if err != nil {
		return asked, nil, err
	}
	return Study{d.names.Of(sets[0]), d.names.Of(sets[1]), cmp.Or(asked.Effect, causal.Total)}, sets, nil
}

// Adjustment is the adjustment sets for a study, whose defaults are filled in.
type Adjustment struct {
	Study
	Sets
	// Guarantee says in what sense an optimal set is.
	Guarantee string
	// Otherwise says whether a total effect that has no set is identified in another way. It may be nil.
	Otherwise *Identification
}

// AdjustmentSets finds the sets that identify an effect: by default, all minimal
// ones. A nil Include stands for the nodes that the graph marks as adjusted.
func (s *Service) AdjustmentSets(ctx context.Context, name string, edgeTypes []string, asked Study, choice Choice) (Adjustment, error) {
	return withLoadedDAG(ctx, s, name, edgeTypes, asked.dependence(choice.Include, choice.Exclude), func(d *loadedDAG) (Adjustment, error) {
		study, sets, err := d.resolveStudy(ctx, asked, field{"include", choice.Include, optional}, field{"exclude", choice.Exclude, optional})
		if err != nil {
			return Adjustment{}, err
		}
		q := causal.Query{X: sets[0], Y: sets[1], Include: sets[2], Exclude: sets[3], Limit: s.limit(choice.Limit)}
		q.Kind = cmp.Or(choice.Kind, causal.All)
		if adjusted := d.adjustedOutside(sets); choice.Include == nil && len(adjusted) > 0 {
			q.Include = adjusted
			trace.Warn(ctx, "every set must hold %s, which the graph marks as adjusted; include: [] or --ignore-adjusted lifts that",
				fault.List(d.names.Of(adjusted)))
		}
		if err := d.checkStudy(ctx, study.Effect, q.X, q.Y); err != nil {
			return Adjustment{}, err
		}
		return s.adjust(ctx, d, study, q, choice.Limit)
	})
}

func (s *Service) adjust(ctx context.Context, d *loadedDAG, study Study, q causal.Query, limit int) (Adjustment, error) {
	if q.Kind == causal.Optimal {
		if study.Effect == causal.Direct {
			return Adjustment{}, fault.New(fault.InvalidRequest, "the optimal set is for the total effect; ask for another kind")
		}
		q.Y = d.affectedOutcomes(ctx, q.X, q.Y)
		study.Outcome = d.names.Of(q.Y)
	}
	found, err := d.AdjustmentSets(ctx, study.Effect, q)
	adjustment := Adjustment{Study: study, Sets: s.nameSets(ctx, d, found, study.Effect, limit)}
	switch {
	case err != nil:
	case found.Obstacle != nil && study.Effect == causal.Total:
		adjustment.Otherwise, err = s.otherwise(ctx, d, q)
	case found.Obstacle == nil && q.Kind == causal.Optimal:
		adjustment.Guarantee = d.guarantee(ctx, q, found.Detour)
	}
	return adjustment, err
}

// Validity is the verdict on a proposed adjustment set.
type Validity struct {
	Valid    bool
	Reason   string
	OpenPath *OpenPath
	Edge     *Edge
}

// CheckAdjustment tests whether adjusting for z identifies an effect. It also
// returns the study with its defaults filled in.
func (s *Service) CheckAdjustment(ctx context.Context, name string, edgeTypes []string, asked Study, z []string) (Study, Validity, error) {
	var study Study
	validity, err := withLoadedDAG(ctx, s, name, edgeTypes, asked.dependence(z), func(d *loadedDAG) (Validity, error) {
		resolved, sets, err := d.resolveStudy(ctx, asked, field{"z", z, optional})
		if err != nil {
			return Validity{}, err
		}
		study = resolved
		if ignored := d.adjustedOutside(sets); len(ignored) > 0 {
			trace.Warn(ctx, "the graph marks %s as adjusted, but only z is checked", fault.List(d.names.Of(ignored)))
		}
		if err := d.checkStudy(ctx, study.Effect, sets[0], sets[1]); err != nil {
			return Validity{}, err
		}
		return d.validity(d.CheckAdjustment(study.Effect, sets[0], sets[1], sets[2]), study.Effect), nil
	})
	return study, validity, err
}

// validity words the verdict on a set that has this obstacle, or none.
func (d *loadedDAG) validity(obstacle *causal.Obstacle, effect causal.Effect) Validity {
	switch {
	case obstacle == nil:
		return Validity{Valid: true}
	case len(obstacle.Selected) > 0 || obstacle.Edge != nil:
		reason, path := d.whyNoSet(obstacle, effect)
		return Validity{Reason: reason, OpenPath: path, Edge: d.unamenableEdge(obstacle)}
	case obstacle.Path == nil:
		return Validity{Reason: d.whyUnusable(obstacle, effect)}
	}
	path := d.describe(obstacle.Path)
	return Validity{Reason: fmt.Sprintf("the path %s is open: %s", path.abridged(), path.Reason), OpenPath: path}
}

// adjustedOutside returns the nodes that the graph marks as adjusted and that are in none of the sets.
func (d *loadedDAG) adjustedOutside(sets [][]int32) []int32 {
	return graph.NewSet(len(d.names), slices.Concat(sets...)...).Absent(d.withRole(graph.Adjusted))
}

// checkStudy refuses an adjustment that the graph's class lacks, and warns of what limits the answer.
func (d *loadedDAG) checkStudy(ctx context.Context, effect causal.Effect, exposure, outcome []int32) error {
	if effect == causal.Direct {
		d.warnOfIgnoredSelection(ctx, "the direct effect")
		if err := d.requireDAG("the direct effect"); err != nil {
			return err
		}
	}
	if d.class.IsAncestral() && len(d.Marks.Selected) > 0 {
		return fault.New(fault.InvalidRequest, "%s, and selection bias in a %s is not supported",
			d.clause(d.Marks.Selected, "marked as selected"), d.class)
	}
	if len(d.Assumed) > 0 {
		trace.Warn(ctx, "the pag has background knowledge, so a set that is accepted is valid, but a valid one may be missed")
	}
	if latent := d.latentAmong(exposure, outcome); len(latent) > 0 {
		trace.Warn(ctx, "%s, so no data can estimate this effect", d.clause(latent, "latent"))
	}
	return d.requireDirections("adjustment")
}

func (d *loadedDAG) latentAmong(sets ...[]int32) []int32 {
	return intersect(slices.Concat(sets...), d.Marks.Latent)
}
