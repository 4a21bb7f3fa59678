package causal

import (
	"context"

	"collider/internal/base/fault"
)

// Instrument is a node that is an instrument once Z is conditioned on.
type Instrument struct {
	Node string   `json:"node"`
	Z    []string `json:"z" doc:"What to condition on for the node to be an instrument."`
}

// Instruments are those for a study, whose defaults are filled in.
type Instruments struct {
	Study
	List      []Instrument
	Truncated bool
}

// Instruments lists the instruments for the total effect of one node on another.
func (s *Service) Instruments(ctx context.Context, name string, edgeTypes []string, asked Study, limit int) (Instruments, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) (Instruments, error) {
		answer := Instruments{Study: asked, List: []Instrument{}}
		sets, err := answer.complete(m)
		if err != nil {
			return answer, err
		}
		if len(sets[0]) > 1 || len(sets[1]) > 1 {
			return answer, fault.New(fault.InvalidRequest, "instruments are for one exposure and one outcome, not for %s on %s",
				fault.List(answer.Exposure), fault.List(answer.Outcome))
		}
		m.warnOfSelection(ctx, "instruments")
		found, truncated, err := m.Instruments(ctx, sets[0][0], sets[1][0], s.limit(limit))
		for _, instrument := range found {
			answer.List = append(answer.List, Instrument{m.names[instrument.Node], m.names.Of(instrument.Given)})
		}
		if answer.Truncated = truncated; truncated {
			s.warnOfCut(ctx, len(found), limit)
		}
		return answer, err
	})
}
