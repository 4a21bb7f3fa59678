// Package robustness repeats the experiment in section 6.1 of Chodpathumwan et al.,
// "Structurally Robust Similarity Search": how far a ranking moves when the same facts
// are stored under another schema. Start at Scenario, and then read Command.Run.
// The scenarios come from Generate and FourArea.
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

	// Rules, Inverse and Keep are the transformation, as "collider transform" takes it.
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
	// Each node gets an exponential random key with its degree as the rate. Taking the
	// smallest keys is weighted sampling without replacement.
	random := rand.New(rand.NewPCG(seed, 1))
	keys := map[string]float64{}
	var ids []string
	for i, node := range s.Graph.Nodes {
		if degrees[i] > 0 && slices.Contains(node.Labels, s.From) {
			ids = append(ids, node.ID)
			keys[node.ID] = random.ExpFloat64() / degrees[i]
		}
	}
	slices.SortFunc(ids, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
	return ids[:min(len(ids), n)]
}

// loseEdges removes a share of a graph's edges, at random.
func loseEdges(g *graph.Graph, share float64, seed uint64) {
	rand.New(rand.NewPCG(seed, 2)).Shuffle(len(g.Edges), func(i, j int) { g.Edges[i], g.Edges[j] = g.Edges[j], g.Edges[i] })
	g.Edges = g.Edges[int(math.Round(share*float64(len(g.Edges)))):]
}
