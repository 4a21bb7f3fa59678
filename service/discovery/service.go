// Package discovery answers requests for the frequent patterns and the rules of a
// graph. It checks the request, caches the graph in memory, and hands over to
// internal/rules/mining. Start at Service.Discover.
package discovery

import (
	"context"
	"maps"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules/mining"
	"collider/service/catalog"
)

// Limits are the settings of the service.
type Limits = mining.Limits

// Service answers for the graphs of one catalog.
type Service struct {
	catalog *catalog.Catalog
	limits  Limits
}

// New returns the service.
func New(graphs *catalog.Catalog, limits Limits) *Service {
	return &Service{catalog: graphs, limits: limits}
}

// Patterns returns the frequent patterns of a graph, and how they were mined.
func (s *Service) Patterns(ctx context.Context, name string, request mining.PatternOptions) ([]mining.Frequent, mining.Setup, error) {
	g, options, err := s.open(ctx, name, mining.Options{PatternOptions: request})
	if err != nil {
		return nil, mining.Setup{}, err
	}
	return mining.Patterns(ctx, g, options.PatternOptions, s.limits)
}

// Discover returns the rules that a graph obeys.
func (s *Service) Discover(ctx context.Context, name string, request mining.Options) (*mining.Result, error) {
	g, options, err := s.open(ctx, name, request)
	if err != nil {
		return nil, err
	}
	return mining.Discover(ctx, g, options, s.limits)
}

// open checks a request, and returns one whole version of the graph in memory,
// with the request's names as the graph spells them.
func (s *Service) open(ctx context.Context, name string, request mining.Options) (*mining.Graph, mining.Options, error) {
	if request.MaxEdges > s.limits.MaxPatternEdges {
		return nil, request, fault.Limit("--max-mined-edges",
			"max_edges is %d, and the server allows %d", request.MaxEdges, s.limits.MaxPatternEdges)
	}
	request.Labels = lists.Map(request.Labels, graph.Normalize)
	request.EdgeTypes = lists.Map(request.EdgeTypes, graph.Normalize)
	request.Properties = lists.Map(request.Properties, graph.Normalize)
	g, err := catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (*mining.Graph, error) {
		if err := checkNames(ctx, view, request); err != nil {
			return nil, err
		}
		return load(ctx, view)
	})
	return g, request, err
}

// checkNames refuses a label, a property or an edge type that the graph lacks.
func checkNames(ctx context.Context, view *catalog.View, request mining.Options) error {
	summary, err := view.Summary(ctx)
	if err != nil {
		return err
	}
	if err := summary.CheckLabels(fault.InvalidRequest, request.Labels...); err != nil {
		return err
	}
	for _, name := range request.Properties {
		if _, found := summary.NodeProperties[name]; !found {
			unknown := fault.New(fault.InvalidRequest, "the graph has no node with the property %q", name)
			return unknown.Suggest(name, maps.Keys(summary.NodeProperties))
		}
	}
	_, err = view.EdgeTypes(ctx, request.EdgeTypes)
	return err
}

func load(ctx context.Context, view *catalog.View) (*mining.Graph, error) {
	return catalog.Cached(ctx, view, "mining", func() (*mining.Graph, int64, error) {
		// The directory has a phase of its own, which is not to be counted twice.
		if _, err := view.Names(ctx); err != nil {
			return nil, 0, err
		}
		defer trace.Phase(ctx, "load")()
		g, err := mining.Load(view.Source(ctx))
		return g, g.Bytes(), err
	})
}
