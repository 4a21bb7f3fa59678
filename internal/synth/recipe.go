package synth

import (
	"fmt"
	"math"
	"strings"
)

// Recipe names a random DAG. Probability is for ER alone, and Links for BA.
type Recipe struct {
	Family      string
	Nodes       int
	Probability float64
	Links       int
	Seed        uint64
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
	// Collider numbers nodes and edges in 32 bits.
	const most = math.MaxInt32 / 2
	if r.Nodes < 1 || r.Nodes > most {
		return DAG{}, fmt.Errorf("a graph has from 1 to %d nodes, not %d", most, r.Nodes)
	}
	if edges > most {
		return DAG{}, fmt.Errorf("this graph would have about %.2g edges, and %d is the most; ask for fewer nodes, or a lower probability", edges, most)
	}
	return generate(), nil
}
