package similarity

import (
	"context"
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/similarity"
	"collider/internal/similarity/pattern"
	"collider/service/catalog"
)

// Request asks for the K nodes that are most like Node.
type Request struct {
	// Node is an id.
	Node    string
	Measure similarity.Measure
	K       int
	// Pattern may be empty for the measures that can walk all edges.
	Pattern string
	// Repeats is the number of repeats for each * of the pattern that has none.
	Repeats int
	// Constraints are rules, from which further patterns are derived.
	Constraints string
	// Label, unless empty, is a label that every result must have.
	Label string
	// Seed makes an estimate of SimRank repeatable.
	Seed uint64
}

// Answer is a ranking, best first.
type Answer struct {
	Node    graph.Node
	Results []Result
	// Patterns are those whose scores were summed.
	Patterns []string
	// ErrorBound is 0 unless the scores are estimates.
	ErrorBound float64
}

// Result is a node and its score.
type Result struct {
	graph.Node
	Score float64
}

// Similar ranks the nodes of a graph by their similarity to one.
func (s *Service) Similar(ctx context.Context, name string, request Request) (Answer, error) {
	if request.K > s.limits.MaxResults {
		return Answer{}, fault.Limit("--max-similar-results", "k can be at most %d", s.limits.MaxResults)
	}
	patterns, constraints, err := s.parsePatterns(ctx, request)
	if err != nil {
		return Answer{}, err
	}
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		summary, err := view.Summary(ctx)
		if err != nil {
			return Answer{}, err
		}
		ids, err := view.Names(ctx)
		if err != nil {
			return Answer{}, err
		}
		g := similarityGraph(view, len(ids), edgeTypes(summary))
		if err := checkNames("constraints", constraints, g.Types, summary); err != nil {
			return Answer{}, err
		}
		query := similarity.Query{Measure: request.Measure, Patterns: patterns, K: request.K, Seed: request.Seed}
		if query.Node, err = findNode(ctx, view, ids, request.Node); err != nil {
			return Answer{}, err
		}
		if query.Among, err = nodesWithLabel(ctx, view, summary, graph.Normalize(request.Label)); err != nil {
			return Answer{}, err
		}
		ranking, err := similarity.Rank(ctx, g, query, s.limits.Measures)
		if err != nil {
			return Answer{}, err
		}
		return describe(ctx, view, query, ranking)
	})
}

// parsePatterns returns the request's pattern followed by those that its
// constraints derive, and the constraints.
func (s *Service) parsePatterns(ctx context.Context, request Request) ([]*pattern.Pattern, []pattern.Dependency, error) {
	defer trace.Phase(ctx, "parse")()
	if blank(request.Pattern) {
		if !blank(request.Constraints) {
			return nil, nil, fault.New(fault.InvalidRequest, "constraints derive patterns from a pattern; give one")
		}
		return nil, nil, nil
	}
	p, err := pattern.Parse(request.Pattern, s.limits.Pattern)
	if err != nil {
		return nil, nil, err
	}
	p, err = p.BoundRepeats(request.Repeats, s.limits.Pattern)
	if err != nil || blank(request.Constraints) {
		return []*pattern.Pattern{p}, nil, err
	}
	constraints, err := s.parseRules(ctx, "constraints", request.Constraints)
	if err != nil {
		return nil, nil, err
	}
	derived, err := pattern.Derive(ctx, p, constraints, s.limits.Pattern)
	return derived, constraints, err
}

func blank(text string) bool { return strings.TrimSpace(text) == "" }

func edgeTypes(summary *graph.Summary) []string { return slices.Sorted(maps.Keys(summary.Types)) }

// similarityGraph lets the measures read a graph's edges, and cache what they derive.
func similarityGraph(view *catalog.View, nodes int, types []string) similarity.Graph {
	return similarity.Graph{
		Nodes: nodes,
		Types: types,
		Arcs: func(ctx context.Context, types []string) ([]graph.Arc, error) {
			g, err := view.Graph(ctx)
			if err != nil {
				return nil, err
			}
			arcs, err := g.Arcs(ctx, types)
			if err != nil {
				return nil, err
			}
			// The edges are about to be cached, so they must all be of this version.
			return arcs, view.Check(ctx)
		},
		Cache: func(ctx context.Context, item string, build func() (any, int64, error)) (any, error) {
			return catalog.Derived(ctx, view, item, build)
		},
	}
}

// describe reads the labels and properties of a ranking's nodes.
func describe(ctx context.Context, view *catalog.View, query similarity.Query, ranking similarity.Ranking) (Answer, error) {
	defer trace.Phase(ctx, "describe")()
	numbers := []int32{query.Node}
	for _, result := range ranking.Results {
		numbers = append(numbers, result.Node)
	}
	nodes, err := view.Nodes(ctx, numbers)
	if err != nil {
		return Answer{}, err
	}
	answer := Answer{Node: nodes[0], ErrorBound: ranking.ErrorBound}
	for i, result := range ranking.Results {
		answer.Results = append(answer.Results, Result{nodes[i+1], result.Score})
	}
	for _, p := range query.Patterns {
		answer.Patterns = append(answer.Patterns, p.String())
	}
	return answer, nil
}
