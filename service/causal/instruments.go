package causal

import (
	"context"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// Instrument is a node that is an instrument once Z is conditioned on.
type Instrument struct {
	Node string   `json:"node"`
	Z    []string `json:"z" doc:"What to condition on for the node to be an instrument."`
}

// Instruments lists the instruments for a study, whose defaults are filled in.
type Instruments struct {
	Study
	List      []Instrument
	Truncated bool
}

// Instruments finds the instruments for the total effect of one node on another.
func (s *Service) Instruments(ctx context.Context, name string, edgeTypes []string, asked Study, limit int) (Instruments, error) {
	return s.InstrumentsWithout(ctx, name, edgeTypes, asked, nil, limit)
}

// InstrumentsWithout is Instruments where some nodes may be no instrument, and in no instrument's set.
func (s *Service) InstrumentsWithout(ctx context.Context, name string, edgeTypes []string, asked Study, exclude []string, limit int,
) (Instruments, error) {
	return withLoadedDAG(ctx, s, name, edgeTypes, dependence{}, func(d *loadedDAG) (Instruments, error) {
		if err := d.requireDAG("the search for instruments"); err != nil {
			return Instruments{}, err
		}
		study, sets, err := d.resolveStudy(ctx, asked, field{"exclude", exclude, optional})
		if err != nil {
			return Instruments{}, err
		}
		if len(study.Exposure) > 1 || len(study.Outcome) > 1 {
			return Instruments{}, fault.New(fault.InvalidRequest, "instruments are for one exposure and one outcome, not for %s on %s",
				fault.List(study.Exposure), fault.List(study.Outcome))
		}
		if selected := d.summary.Marks[graph.Selected]; len(selected) > 0 {
			trace.Warn(ctx, "the graph marks %s as selected; such a node is no instrument, but selection is not taken into account for the others",
				fault.List(selected))
		}
		found, err := d.Instruments(ctx, sets[0][0], sets[1][0], sets[2], s.limit(limit))
		named := nameItems(ctx, s, found, limit, func(item causal.Instrument) Instrument {
			return Instrument{d.names[item.Node], d.names.Of(item.Given)}
		})
		return Instruments{study, named, found.Truncated}, err
	})
}
