package pattern

import (
	"collider/internal/base/fault"
	"collider/internal/rules"
)

// Conclusion is an edge of a rule's target. From and To are positions in the
// nodes of the rule's source.
type Conclusion struct {
	Type     string
	From, To int
}

// Conclusions returns the edges that a rule's target draws between nodes of its
// source. It refuses a target that asks for anything else.
func Conclusions(r rules.Rule) ([]Conclusion, error) {
	refuse := func(problem string) ([]Conclusion, error) {
		return nil, fault.New(fault.InvalidRule,
			"the target of rule %q %s; here a target is typed edges between variables of the source, as in REQUIRE (a)-[:TYPE]->(b)", r.Name, problem)
	}
	inSource := func(node int) int { return r.Source.NodeIndex(r.Target.Nodes[node].Var) }
	for node := range r.Target.Nodes {
		if inSource(node) < 0 {
			return refuse("has a node that is not in the source")
		}
	}
	switch {
	case len(r.Target.Edges) == 0:
		return refuse("has no edge")
	case len(r.Target.Where) > 0:
		return refuse("has a WHERE")
	}
	var conclusions []Conclusion
	for _, edge := range r.Target.Edges {
		if edge.Type == "" {
			return refuse("has an edge with no type")
		}
		conclusions = append(conclusions, Conclusion{edge.Type, inSource(edge.From), inSource(edge.To)})
	}
	return conclusions, nil
}
