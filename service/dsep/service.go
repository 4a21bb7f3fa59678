// Package dsep answers d-separation queries, and the causal queries built on them.
package dsep

import (
	"context"

	"collider/service/catalog"
	"collider/service/runs"
)

// Limits are the settings of causal queries.
type Limits struct{}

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

// Request is a question, and the way to answer it.
type Request struct {
	Question
	EdgeTypes   []string
	Materialize bool
}

// Answer is the answer to a Question.
type Answer struct {
	// Z is the conditioning set that was used, sorted.
	Z []string
	// Separated answers a question with Y, and SeparatedNodes one without.
	Separated      bool
	SeparatedNodes []string
	// Copy is set when the answer was materialized.
	Copy *Copy
}

// Ask answers one question about a graph.
func (s *Service) Ask(ctx context.Context, name string, request Request) (Answer, error) {
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		dag, err := openDAG(ctx, view, request.EdgeTypes)
		if err != nil {
			return Answer{}, err
		}
		q, err := request.resolve(dag.names)
		if err != nil {
			return Answer{}, err
		}
		dag.warnOfMarks(ctx, q)
		if request.Materialize {
			return s.materialize(ctx, dag, q)
		}
		marked, err := markInCypher(ctx, dag, q)
		if err != nil {
			return Answer{}, err
		}
		return q.answer(dag.names, marked), nil
	})
}
