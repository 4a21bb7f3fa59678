// Package robustness holds the data and the metrics of the experiment in section
// 6.1 of Chodpathumwan et al., "Structurally Robust Similarity Search": how far a
// ranking moves when the same facts are stored under another schema.
package robustness

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"collider/internal/graph"
)

// Scenario is a graph, an invertible transformation of it, and a kind of query.
type Scenario struct {
	Name  string
	Graph *graph.Graph

	Rules, Inverse string
	Keep           []string

	// Queries start at nodes labelled From, and rank those labelled To.
	From, To string
	// Pattern is for the original schema. Closest is what one would write for the
	// new schema with no nesting and no skip.
	Pattern, Closest string
	// Relevant holds the grades for each query node whose good answers are known.
	Relevant map[string]Grades
}

// Queries draws up to n different query nodes, each in proportion to its degree.
func (s Scenario) Queries(n int, seed uint64) []string {
	degrees := make([]float64, len(s.Graph.Nodes))
	for _, edge := range s.Graph.Edges {
		degrees[edge.From]++
		degrees[edge.To]++
	}
	// The first of several exponential clocks rings in proportion to its rate.
	random, rings := rand.New(rand.NewPCG(seed, 1)), map[string]float64{}
	var ids []string
	for i, node := range s.Graph.Nodes {
		if degrees[i] > 0 && slices.Contains(node.Labels, s.From) {
			ids, rings[node.ID] = append(ids, node.ID), random.ExpFloat64()/degrees[i]
		}
	}
	slices.SortFunc(ids, func(a, b string) int { return cmp.Compare(rings[a], rings[b]) })
	return ids[:min(len(ids), n)]
}

// LoseEdges removes a share of a graph's edges, at random.
func LoseEdges(g *graph.Graph, share float64, seed uint64) {
	rand.New(rand.NewPCG(seed, 2)).Shuffle(len(g.Edges), func(i, j int) { g.Edges[i], g.Edges[j] = g.Edges[j], g.Edges[i] })
	g.Edges = g.Edges[int(math.Round(share*float64(len(g.Edges)))):]
}
