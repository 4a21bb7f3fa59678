// Package causal answers d-separation questions about stored graphs, and the queries
// built on them: separators, adjustment sets, independencies, instruments, paths and formulas.
//
// Start at [Service.Ask] in dsep.go. It opens the graph (dag.go) or the region of an attached
// one that the answer depends on (region.go), turns names into node numbers (resolve.go),
// and then answers in one of three ways: by read-only Cypher (dsep_cypher.go), by writing the
// d-collision graph (dsep_materialize.go), or in memory. The other queries have a file each and always
// run in memory. The algorithms for that are in collider/internal/causal.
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
	DefaultListed  int `name:"default-causal-limit" default:"1000" help:"Most sets, paths, independencies or instruments in a list, when the request has no limit."`
	MaxListed      int `name:"max-causal-limit" default:"100000" help:"Most of them in a list, whatever the request's limit."`
	MaxAnswerNodes int `name:"max-answer-nodes" default:"5000000" help:"Most node ids in one such list, or in the answers of one batch."`

	MaxPathSteps    int `name:"max-path-steps" default:"20000000" help:"Most edges that a listing of paths tries."`
	MaxFormulaSize  int `name:"max-formula-size" default:"10000" help:"Most node names in the formula of an effect, or in a step toward it."`
	MaxDerivedEdges int `name:"max-derived-edges" default:"5000000" help:"Most edges of a MAG, a latent projection or a moral graph that is made from a diagram."`
}

// Service answers causal queries about the graphs of one catalog.
type Service struct {
	catalog *catalog.Catalog
	runs    *runs.Service
	limits  Limits
}

// New returns a service that records each materialized copy as a run.
func New(graphs *catalog.Catalog, records *runs.Service, limits Limits) *Service {
	return &Service{catalog: graphs, runs: records, limits: limits}
}

// Effect is the total or the direct effect of an exposure.
type Effect = causal.Effect

// Total is the effect along all causal paths.
const Total = causal.Total

// Kind says which separators or adjustment sets are wanted.
type Kind = causal.Kind

// limit returns the bounds on a list. A requested limit of 0 stands for the default.
func (s *Service) limit(requested int) causal.Limit {
	return causal.Limit{Items: min(cmp.Or(requested, s.limits.DefaultListed), s.limits.MaxListed), Nodes: s.limits.MaxAnswerNodes}
}

// nameItems converts a list from node numbers to ids, and warns if it was truncated.
func nameItems[T, Named any](ctx context.Context, s *Service, list causal.List[T], requested int, name func(T) Named) []Named {
	named := make([]Named, len(list.Items))
	for i, item := range list.Items {
		named[i] = name(item)
	}
	if list.Truncated {
		s.warnOfTruncation(ctx, len(named), requested)
	}
	return named
}

// warnOfTruncation says which limit has stopped a list at this many items, unless
// it is the one that the request set.
func (s *Service) warnOfTruncation(ctx context.Context, listed, requested int) {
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
