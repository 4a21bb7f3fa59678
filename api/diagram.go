package api

import (
	"context"

	"collider/service/causal"
)

// ConvertRequest asks for a diagram in another form.
type ConvertRequest struct {
	To   causal.Form `json:"to" enum:"cpdag,mag,pag,admg,moral,dag" doc:"admg is the latent projection, and dag gives one member."`
	Into string      `json:"into,omitempty" doc:"Also store the result under this name, which no graph may have."`
	Arrows
	Freshness
}

// ConvertReply is a converted diagram.
type ConvertReply struct {
	causal.Converted
	Report
}

// PathsRequest asks for the paths from x to y that z leaves open.
type PathsRequest struct {
	X     IDs             `json:"x"`
	Y     IDs             `json:"y"`
	Z     IDs             `json:"z,omitempty" doc:"The nodes to condition on."`
	Kind  causal.PathKind `json:"kind,omitempty" enum:"open,causal,biasing" doc:"All open paths (the default), or only those of one kind."`
	Limit int             `json:"limit,omitempty" minimum:"1" doc:"The most paths to list."`
	Arrows
	Freshness
}

// PathsReply is the paths that were found.
type PathsReply struct {
	causal.Paths
	Report
}

// IdentifyRequest asks for a formula for a total effect.
type IdentifyRequest struct {
	Ends
	Exclude IDs `json:"exclude,omitempty" doc:"Nodes that the formula may not use, as if they were latent."`
	Arrows
	Freshness
}

// IdentifyReply says how an effect is identified, or why it is not.
type IdentifyReply struct {
	causal.Identification
	Study
	Report
}

func (s *server) routeDiagram() {
	analyze(s, analysis{
		name: "identify", tag: tagCausal, summary: "Find a formula for an effect, or prove that there is none",
		description: "For a dag. It tries adjustment, then the front door, and then the general algorithm.",
		example:     `{"exposure": ["traffic"], "outcome": ["late"]}`, heavy: true,
	}, s.identify)
	analyze(s, analysis{
		name: "paths", tag: tagCausal, summary: "List the open paths from x to y, and their edges",
		description: "A path meets x and y only at its ends. In a pdag or a pag, the paths are those of definite status.",
		example:     `{"x": ["season"], "y": ["late"], "kind": "causal"}`, heavy: true,
	}, s.paths)
	analyze(s, analysis{
		name: "convert", tag: tagCausal, summary: "Give a diagram in another form",
		example: `{"to": "cpdag"}`, heavy: true,
	}, s.convert)
}

func (s *server) identify(ctx context.Context, graph string, request *IdentifyRequest) (*IdentifyReply, error) {
	study, found, err := s.Dsep.Identify(ctx, graph, request.EdgeTypes, request.study(causal.Total), request.Exclude)
	return &IdentifyReply{Identification: found, Study: Study(study)}, err
}

func (s *server) paths(ctx context.Context, graph string, request *PathsRequest) (*PathsReply, error) {
	asked := causal.Question{X: request.X, Y: request.Y, Z: request.Z}
	found, err := s.Dsep.Paths(ctx, graph, request.EdgeTypes, asked, request.Kind, request.Limit)
	return &PathsReply{Paths: found}, err
}

func (s *server) convert(ctx context.Context, graph string, request *ConvertRequest) (*ConvertReply, error) {
	converted, err := s.Dsep.Convert(ctx, graph, request.EdgeTypes, request.To, request.Into)
	return &ConvertReply{Converted: converted}, err
}
