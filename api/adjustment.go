package api

import (
	"context"

	"collider/service/causal"
)

// Ends names the exposure and the outcome that a request is about.
type Ends struct {
	Exposure IDs `json:"exposure,omitempty" doc:"By default, the nodes that the graph marks as exposure."`
	Outcome  IDs `json:"outcome,omitempty" doc:"By default, the nodes that the graph marks as outcome."`
}

// Study repeats what a reply is about, with the defaults filled in.
type Study struct {
	Exposure []string      `json:"exposure"`
	Outcome  []string      `json:"outcome"`
	Effect   causal.Effect `json:"effect" enum:"total,direct"`
}

// AdjustmentRequest asks what to adjust for.
type AdjustmentRequest struct {
	Ends
	Effect  causal.Effect `json:"effect,omitempty" enum:"total,direct" doc:"By default, total."`
	Kind    causal.Kind   `json:"kind,omitempty" enum:"all,smallest,canonical,optimal" doc:"All minimal sets (the default), one with the fewest nodes, every ancestor that a set may hold, or the one that gives the most precise estimate."`
	Include IDs           `json:"include,omitzero" required:"false" doc:"Nodes that every set must hold. By default, those that the graph marks as adjusted."`
	Exclude IDs           `json:"exclude,omitempty" doc:"Nodes that no set may hold."`
	Limit   int           `json:"limit,omitempty" minimum:"1" doc:"The most sets to list."`
	Arrows
	Freshness
}

// AdjustmentReply is the adjustment sets that were found.
type AdjustmentReply struct {
	NodeSets
	Edge           *causal.Edge           `json:"edge,omitempty" doc:"The edge from the exposure that keeps the diagram from being amenable."`
	Guarantee      string                 `json:"guarantee,omitempty" doc:"In what sense an optimal set is."`
	Identification *causal.Identification `json:"identification,omitempty" doc:"Where no set exists in a dag: whether the total effect is identified in another way. A long formula is left out."`
	Study
	Report
}

// AdjustmentCheckRequest proposes z as an adjustment set.
type AdjustmentCheckRequest struct {
	Ends
	Effect causal.Effect `json:"effect,omitempty" enum:"total,direct" doc:"By default, total."`
	Z      IDs           `json:"z,omitempty" doc:"The nodes to adjust for."`
	Arrows
	Freshness
}

// AdjustmentCheckReply is the verdict on an adjustment set.
type AdjustmentCheckReply struct {
	Valid    bool             `json:"valid"`
	Reason   string           `json:"reason,omitempty" doc:"Why z fails."`
	OpenPath *causal.OpenPath `json:"open_path,omitempty" doc:"The path that the reason speaks of."`
	Edge     *causal.Edge     `json:"edge,omitempty" doc:"The edge from the exposure that keeps the diagram from being amenable."`
	Study
	Report
}

// InstrumentsRequest asks for the instruments for one exposure and one outcome.
type InstrumentsRequest struct {
	Ends
	Exclude IDs `json:"exclude,omitempty" doc:"Nodes that may be no instrument, and in no instrument's set."`
	Limit   int `json:"limit,omitempty" minimum:"1" doc:"The most instruments to list."`
	Arrows
	Freshness
}

// InstrumentsReply is the instruments that were found.
type InstrumentsReply struct {
	Instruments []causal.Instrument `json:"instruments"`
	Truncated   bool                `json:"truncated" doc:"Whether there are more."`
	Study
	Report
}

func (s *server) routeAdjustment() {
	analyze(s, analysis{
		name: "adjustment-sets", tag: tagCausal, summary: "Find what to adjust for",
		description: "No set holds a latent node. For the total effect, selected nodes count as conditioned on.",
		example:     `{"exposure": ["traffic"], "outcome": ["late"]}`,
	}, s.adjustmentSets)
	analyze(s, analysis{
		name: "adjustment-sets/check", tag: tagCausal, summary: "Check an adjustment set",
		example: `{"exposure": ["traffic"], "outcome": ["late"], "z": ["umbrellas"]}`,
	}, s.checkAdjustment)
	analyze(s, analysis{
		name: "instruments", tag: tagCausal, summary: "Find instruments, each with its conditioning set",
		example: `{"exposure": ["traffic"], "outcome": ["late"]}`, heavy: true,
	}, s.instruments)
}

func (e Ends) study(effect causal.Effect) causal.Study {
	return causal.Study{Exposure: e.Exposure, Outcome: e.Outcome, Effect: effect}
}

func (s *server) adjustmentSets(ctx context.Context, graph string, request *AdjustmentRequest) (*AdjustmentReply, error) {
	choice := causal.Choice{Kind: request.Kind, Include: request.Include, Exclude: request.Exclude, Limit: request.Limit}
	found, err := s.Dsep.AdjustmentSets(ctx, graph, request.EdgeTypes, request.study(request.Effect), choice)
	return &AdjustmentReply{
		NodeSets: newNodeSets(found.Sets), Edge: found.Edge, Guarantee: found.Guarantee, Identification: found.Otherwise,
		Study: Study(found.Study),
	}, err
}

func (s *server) checkAdjustment(ctx context.Context, graph string, request *AdjustmentCheckRequest) (*AdjustmentCheckReply, error) {
	study, verdict, err := s.Dsep.CheckAdjustment(ctx, graph, request.EdgeTypes, request.study(request.Effect), request.Z)
	return &AdjustmentCheckReply{
		Valid: verdict.Valid, Reason: verdict.Reason, OpenPath: verdict.OpenPath, Edge: verdict.Edge, Study: Study(study),
	}, err
}

func (s *server) instruments(ctx context.Context, graph string, request *InstrumentsRequest) (*InstrumentsReply, error) {
	found, err := s.Dsep.InstrumentsWithout(ctx, graph, request.EdgeTypes, request.study(causal.Total), request.Exclude, request.Limit)
	return &InstrumentsReply{Instruments: found.List, Truncated: found.Truncated, Study: Study(found.Study)}, err
}
