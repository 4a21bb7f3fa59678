package causal

import (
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

// complete fills in the defaults, and returns the nodes of the exposure, of the
// outcome, and of more fields.
func (study *Study) complete(m *model, more ...field) ([][]int32, error) {
	ends := []field{{graph.Exposure, study.Exposure, true}, {graph.Outcome, study.Outcome, true}}
	for i, end := range ends {
		if len(end.ids) == 0 {
			if ends[i].ids = m.summary.Marks[end.name]; len(ends[i].ids) == 0 {
				return nil, fault.New(fault.InvalidRequest, "name the %s: the graph marks no node as one", end.name)
			}
		}
	}
	sets, err := resolveSets(m.names, append(ends, more...)...)
	if err != nil {
		return nil, err
	}
	study.Exposure, study.Outcome = m.names.Of(sets[0]), m.names.Of(sets[1])
	if study.Effect == "" {
		study.Effect = causal.Total
	}
	return sets, nil
}

// Adjustment is the adjustment sets for a study, whose defaults are filled in.
type Adjustment struct {
	Study
	Sets
}

// AdjustmentSets finds the sets that identify an effect: by default, all minimal
// ones. A nil Include stands for the nodes that the graph marks as adjusted.
func (s *Service) AdjustmentSets(ctx context.Context, name string, edgeTypes []string, asked Study, choice Choice) (Adjustment, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) (Adjustment, error) {
		study := asked
		sets, err := study.complete(m, field{"include", choice.Include, false}, field{"exclude", choice.Exclude, false})
		if err != nil {
			return Adjustment{}, err
		}
		q := causal.Query{X: sets[0], Y: sets[1], Include: sets[2], Exclude: sets[3], Kind: choice.Kind, Limit: s.limit(choice.Limit)}
		if q.Kind == "" {
			q.Kind = causal.All
		}
		if choice.Include == nil {
			q.Include = graph.NewSet(len(m.names), slices.Concat(sets...)...).Absent(m.Marks.Adjusted)
			if len(q.Include) > 0 {
				trace.Warn(ctx, "every set must hold %s, which the graph marks as adjusted; include: [] or --ignore-adjusted lifts that", fault.List(m.names.Of(q.Include)))
			}
		}
		m.warnOfStudy(ctx, study.Effect, q.X, q.Y)
		found, err := m.AdjustmentSets(ctx, study.Effect, q)
		return Adjustment{study, s.named(ctx, m, found, study.Effect, choice.Limit)}, err
	})
}

// Validity is the verdict on a proposed adjustment set.
type Validity struct {
	Valid    bool
	Reason   string
	OpenPath *OpenPath
}

// CheckAdjustment tests whether adjusting for z identifies an effect. It also
// returns the study with its defaults filled in.
func (s *Service) CheckAdjustment(ctx context.Context, name string, edgeTypes []string, asked Study, z []string) (study Study, validity Validity, err error) {
	validity, err = withModel(ctx, s, name, edgeTypes, func(m *model) (Validity, error) {
		study = asked
		sets, err := study.complete(m, field{"z", z, false})
		if err != nil {
			return Validity{}, err
		}
		if ignored := graph.NewSet(len(m.names), slices.Concat(sets...)...).Absent(m.Marks.Adjusted); len(ignored) > 0 {
			trace.Warn(ctx, "the graph marks %s as adjusted, but only z is checked", fault.List(m.names.Of(ignored)))
		}
		return m.checkAdjustment(ctx, study.Effect, sets[0], sets[1], sets[2]), nil
	})
	return study, validity, err
}

func (m *model) checkAdjustment(ctx context.Context, effect causal.Effect, x, y, z []int32) Validity {
	m.warnOfStudy(ctx, effect, x, y)
	obstacle := m.CheckAdjustment(effect, x, y, z)
	switch {
	case obstacle == nil:
		return Validity{Valid: true}
	case len(obstacle.Selected) > 0:
		reason, path := m.whyNot(obstacle, effect)
		return Validity{Reason: reason, OpenPath: path}
	case obstacle.Path == nil:
		return Validity{Reason: m.unusable(obstacle, effect)}
	}
	path := m.describe(obstacle.Path)
	return Validity{Reason: fmt.Sprintf("the path %s is open: %s", path.brief(), path.Reason), OpenPath: path}
}

func (m *model) warnOfStudy(ctx context.Context, effect causal.Effect, x, y []int32) {
	if effect == causal.Direct {
		m.warnOfSelection(ctx, "the direct effect")
	}
	if latent := shared(slices.Concat(x, y), m.Marks.Latent); len(latent) > 0 {
		trace.Warn(ctx, "%s, so no data can estimate this effect", m.are(latent, "latent"))
	}
}
