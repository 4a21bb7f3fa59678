// Package causal answers d-separation queries, and the causal queries built on them.
package causal

import (
	"cmp"
	"context"

	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/service/catalog"
	"collider/service/runs"
)

// Limits are the settings of causal queries.
type Limits struct {
	MaxBatch       int `name:"max-batch" default:"10000" help:"Most d-separation questions in one request."`
	DefaultListed  int `name:"default-causal-limit" default:"1000" help:"Most sets, independencies or instruments in a list, when the request has no limit."`
	MaxListed      int `name:"max-causal-limit" default:"100000" help:"Most of them in a list, whatever the request's limit."`
	MaxAnswerNodes int `name:"max-answer-nodes" default:"5000000" help:"Most node ids in one such list, or in the answers of one batch."`
}

// Service answers for the graphs of one catalog.
type Service struct {
	catalog *catalog.Catalog
	runs    *runs.Service
	limits  Limits
}

// New returns the service.
func New(graphs *catalog.Catalog, records *runs.Service, limits Limits) *Service {
	return &Service{catalog: graphs, runs: records, limits: limits}
}

// Effect is the total or the direct effect of an exposure.
type Effect = causal.Effect

// Total is the effect along all causal paths.
const Total = causal.Total

// Kind says which separators or adjustment sets are wanted.
type Kind = causal.Kind

// Engine is what searches a graph.
type Engine string

// Cypher searches the graph where it is stored, and Memory a compact copy of it.
const (
	Cypher Engine = "cypher"
	Memory Engine = "memory"
)

// Request is a question, and the way to answer it.
type Request struct {
	Question
	EdgeTypes []string
	// Engine is Cypher unless set.
	Engine Engine

	Explain, CollisionGraph, Materialize bool
}

// Answer is the answer to a Question.
type Answer struct {
	// Z is the conditioning set that was used, sorted.
	Z []string
	// Separated answers a question with Y, and SeparatedNodes one without.
	Separated      bool
	SeparatedNodes []string
	Explanation
	// Copy is set when the answer was materialized.
	Copy *Copy
}

// Ask answers one question about a graph, and says which engine did.
func (s *Service) Ask(ctx context.Context, name string, request Request) (Answer, Engine, error) {
	engine := cmp.Or(request.Engine, Cypher)
	if request.Materialize && engine != Cypher {
		trace.Warn(ctx, "materialize runs in Cypher, so the %s engine was not used", engine)
		engine = Cypher
	}
	answer, err := catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		d, err := openDAG(ctx, view, request.EdgeTypes)
		if err != nil {
			return Answer{}, err
		}
		q, err := request.resolve(d.names)
		if err != nil {
			return Answer{}, err
		}
		d.warnOfMarks(ctx, q)
		// This comes first, since nothing may fail once a copy has been written.
		explanation, err := explain(ctx, d, q, request)
		if err != nil {
			return Answer{}, err
		}
		answer, err := s.answer(ctx, d, q, engine, request.Materialize)
		answer.Explanation = explanation
		return answer, err
	})
	return answer, engine, err
}

func (s *Service) answer(ctx context.Context, d *dag, q question, engine Engine, materialize bool) (Answer, error) {
	switch {
	case materialize:
		return s.materialize(ctx, d, q)
	case engine == Cypher:
		return answerInCypher(ctx, d, q)
	}
	m, err := d.model(ctx)
	if err != nil {
		return Answer{}, err
	}
	defer trace.Phase(ctx, "search")()
	return m.answer(q), nil
}

func answerInCypher(ctx context.Context, d *dag, q question) (Answer, error) {
	marked, err := markInCypher(ctx, d, q)
	if err != nil {
		return Answer{}, err
	}
	return q.answer(d.names, marked), nil
}

// limit returns the bounds on a list, for a request's limit or 0.
func (s *Service) limit(requested int) causal.Limit {
	return causal.Limit{Items: min(cmp.Or(requested, s.limits.DefaultListed), s.limits.MaxListed), Nodes: s.limits.MaxAnswerNodes}
}

// warnOfCut names the limit that has cut a list short at this many items, unless
// it is the request's own.
func (s *Service) warnOfCut(ctx context.Context, listed, requested int) {
	remedy := "set a higher limit"
	switch {
	case listed == requested:
		return
	case listed >= s.limits.MaxListed:
		remedy = "the server's --max-causal-limit allows no more"
	case listed < s.limit(requested).Items:
		remedy = "the server's --max-answer-nodes allows no more"
	}
	trace.Warn(ctx, "the list stops at %d; %s", listed, remedy)
}
