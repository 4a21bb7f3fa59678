package api

import (
	"context"

	"collider/service/dsep"
)

const tagCausal = "Causal queries"

// DsepQuestion is one d-separation question.
type DsepQuestion struct {
	X IDs `json:"x" doc:"The nodes to ask about: at least one."`
	Y IDs `json:"y,omitempty" doc:"The nodes to test against x. Without them, the answer lists all that is separated from x."`
	Z IDs `json:"z,omitempty" doc:"The nodes to condition on."`
}

// DsepRequest is a question, and the way to answer it.
type DsepRequest struct {
	DsepQuestion
	EdgeTypes   []string `json:"edge_types,omitempty" doc:"The edge types that are causal arrows; by default all."`
	Engine      string   `json:"engine,omitempty" enum:"cypher" doc:"What searches the graph."`
	Materialize bool     `json:"materialize,omitempty" doc:"Write the d-collision graph and its marks on a copy, for Neo4j Browser."`
}

// DsepAnswer is the answer to one question.
type DsepAnswer struct {
	Separated      *bool    `json:"separated,omitempty" doc:"With y: whether x and y are d-separated given z."`
	SeparatedNodes []string `json:"separated_nodes,omitzero" doc:"Without y: the nodes that are d-separated from x given z."`
	Z              []string `json:"z" doc:"The nodes that were conditioned on."`
}

// DsepReply is an answer, and how it was found.
type DsepReply struct {
	DsepAnswer
	Engine       string `json:"engine"`
	Run          string `json:"run,omitempty" doc:"The run that owns the materialized copy."`
	BrowserURL   string `json:"browser_url,omitempty" doc:"Opens Neo4j Browser with browser_query in its editor."`
	BrowserQuery string `json:"browser_query,omitempty" doc:"The Cypher that draws the copy."`
	Report
}

func (s *server) routeDsep() {
	analyze(s, analysis{
		name: "dsep", tag: tagCausal, summary: "Test d-separation, or list what is separated",
		example: `{"x": ["rain"], "z": ["wet_road"]}`,
	}, s.dsep)
}

func (s *server) dsep(ctx context.Context, graph string, request *DsepRequest) (*DsepReply, error) {
	answer, err := s.Dsep.Ask(ctx, graph, dsep.Request{
		Question: request.question(), EdgeTypes: request.EdgeTypes, Materialize: request.Materialize,
	})
	if err != nil {
		return nil, err
	}
	reply := &DsepReply{DsepAnswer: newDsepAnswer(answer), Engine: "cypher"}
	if answer.Copy != nil {
		reply.Run, reply.BrowserQuery = answer.Copy.Run, answer.Copy.BrowserQuery
		reply.BrowserURL = s.config.Browser.link(reply.BrowserQuery)
	}
	return reply, nil
}

func (q DsepQuestion) question() dsep.Question {
	return dsep.Question{X: q.X, Y: q.Y, Z: q.Z}
}

func newDsepAnswer(answer dsep.Answer) DsepAnswer {
	if answer.SeparatedNodes != nil {
		return DsepAnswer{SeparatedNodes: answer.SeparatedNodes, Z: answer.Z}
	}
	return DsepAnswer{Separated: &answer.Separated, Z: answer.Z}
}
