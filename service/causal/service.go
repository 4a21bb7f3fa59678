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
