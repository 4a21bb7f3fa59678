package synth

import (
	"fmt"
	"math"
	"strings"

	"collider/internal/base/fault"
)

// Recipe names a random DAG. Probability is for ER alone, and Links for BA.
type Recipe struct {
	Family      string
	Nodes       int
	Probability float64
	Links       int
	Seed        uint64
	// MaxEdges bounds the expected edges, and the nodes too.
	MaxEdges int
}

// Generate checks the recipe, and returns its DAG.
func (r Recipe) Generate() (DAG, error) {
	var generate func() DAG
	nodes := float64(r.Nodes)
	edges := nodes
	switch strings.ToUpper(r.Family) {
	case "ER":
		if !(0 <= r.Probability && r.Probability <= 1) {
			return DAG{}, fmt.Errorf("the probability must be from 0 to 1, not %v", r.Probability)
		}
		edges, generate = r.Probability*nodes*(nodes-1)/2, func() DAG { return ER(r.Nodes, r.Probability, r.Seed) }
	case "BA":
		if r.Links < 1 {
			return DAG{}, fmt.Errorf("each node needs at least one link, not %d", r.Links)
		}
		edges, generate = nodes*float64(min(r.Links, r.Nodes)), func() DAG { return BA(r.Nodes, min(r.Links, r.Nodes), r.Seed) }
	case "LF":
		edges, generate = 11*nodes, func() DAG { return LF(r.Nodes, r.Seed) }
	case "TR":
		generate = func() DAG { return TR(r.Nodes, r.Seed) }
	default:
		return DAG{}, fmt.Errorf("the family %q is not one of ER, BA, LF and TR", r.Family)
	}
	if r.Nodes < 1 {
		return DAG{}, fmt.Errorf("a graph needs at least one node, not %d", r.Nodes)
	}
	// Nodes and edges are numbered in 32 bits.
	if most := min(r.MaxEdges, math.MaxInt32/2); max(nodes, edges) > float64(most) {
		return DAG{}, fault.Limit("--max-edges", "this graph would have %d nodes and about %.0f edges, and %d is the most", r.Nodes, edges, most)
	}
	return generate(), nil
}
