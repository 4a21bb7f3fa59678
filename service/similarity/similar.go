package similarity

import (
	"context"
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/similarity"
	"collider/internal/similarity/pattern"
	"collider/service/catalog"
)

// Request asks for the K nodes that are most like Node.
type Request struct {
	Node    string
	Measure similarity.Measure
	K       int
	// Pattern may be empty for the measures that can walk all edges.
	Pattern string
	// Repeats bounds each bare * of the pattern.
	Repeats int
	// Constraints are rules, from which further patterns are derived.
	Constraints string
	// Label, unless empty, is a label that every result must have.
	Label string
	Seed  uint64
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
	patterns, constraints, err := s.patterns(ctx, request)
	if err != nil {
		return Answer{}, err
	}
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		summary, err := view.Summary(ctx)
		if err != nil {
			return Answer{}, err
		}
		g, err := matrices(ctx, view, summary)
		if err != nil {
			return Answer{}, err
		}
		if err := checkNames("constraints", constraints, g.Types, summary); err != nil {
			return Answer{}, err
		}
		query := similarity.Query{Measure: request.Measure, Patterns: patterns, K: request.K, Seed: request.Seed}
		if query.Node, err = findNode(ctx, view, request.Node); err != nil {
			return Answer{}, err
		}
		if query.Among, err = labelled(ctx, view, request.Label); err != nil {
			return Answer{}, err
		}
		ranking, err := similarity.Rank(ctx, g, query, s.limits.Measures)
		if err != nil {
			return Answer{}, err
		}
		return describe(ctx, view, query, ranking)
	})
}

// patterns returns the request's pattern, and those that its constraints derive.
func (s *Service) patterns(ctx context.Context, request Request) ([]*pattern.Pattern, []rules.Rule, error) {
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
	if p, err = p.Bound(request.Repeats, s.limits.Pattern); err != nil || blank(request.Constraints) {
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

// matrices lets the measures read a graph's edges, and keep what they derive.
func matrices(ctx context.Context, view *catalog.View, summary *graph.Summary) (similarity.Graph, error) {
	names, err := view.Names(ctx)
	return similarity.Graph{
		Nodes: len(names),
		Types: slices.Sorted(maps.Keys(summary.Types)),
		Arcs: func(ctx context.Context, types []string) ([]graph.Arc, error) {
			g, err := view.Graph(ctx)
			if err != nil {
				return nil, err
			}
			arcs, err := g.Arcs(ctx, types)
			if err != nil {
				return nil, err
			}
			return arcs, view.Check(ctx)
		},
		Cache: func(ctx context.Context, item string, build func() (any, int64, error)) (any, error) {
			return catalog.Derived(ctx, view, item, build)
		},
	}, err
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
