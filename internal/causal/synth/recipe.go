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
	nodes := float64(r.Nodes)
	links := min(r.Links, r.Nodes)
	name := strings.ToUpper(r.Family)
	family, known := map[string]struct {
		expectedEdges float64
		generate      func() DAG
	}{
		"ER": {r.Probability * nodes * (nodes - 1) / 2, func() DAG { return ER(r.Nodes, r.Probability, r.Seed) }},
		"BA": {nodes * float64(links), func() DAG { return BA(r.Nodes, links, r.Seed) }},
		// The paper's LF graphs have about 11 edges for each node.
		"LF": {11 * nodes, func() DAG { return LF(r.Nodes, r.Seed) }},
		"TR": {nodes, func() DAG { return TR(r.Nodes, r.Seed) }},
	}[name]
	// Nodes and edges are numbered in 32 bits.
	most := min(r.MaxEdges, math.MaxInt32/2)
	switch {
	case !known:
		return DAG{}, fmt.Errorf("the family %q is not one of ER, BA, LF and TR", r.Family)
	case name == "ER" && !(0 <= r.Probability && r.Probability <= 1):
		return DAG{}, fmt.Errorf("the probability must be from 0 to 1, not %v", r.Probability)
	case name == "BA" && r.Links < 1:
		return DAG{}, fmt.Errorf("each node needs at least one link, not %d", r.Links)
	case r.Nodes < 1:
		return DAG{}, fmt.Errorf("a graph needs at least one node, not %d", r.Nodes)
	case max(nodes, family.expectedEdges) > float64(most):
		return DAG{}, fault.Limit("--max-edges", "this graph would have %d nodes and about %.0f edges, and %d is the most",
			r.Nodes, family.expectedEdges, most)
	}
	return family.generate(), nil
}
