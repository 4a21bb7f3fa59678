package pattern

import (
	"collider/internal/base/fault"
	"collider/internal/rules"
)

// Dependency is a rule whose target only asks for edges between the nodes of its
// source: the paper's full tuple-generating dependency (section 2). The paper calls
// the source its premise. Constraints and transformations both consist of these.
type Dependency struct {
	rules.Rule
	Conclusions []Conclusion
}

// Conclusion is an edge of a rule's target. From and To are indexes into the nodes
// of the rule's source.
type Conclusion struct {
	Type     string
	From, To int
}

// Dependencies converts rules, and refuses the first whose target asks for anything
// but typed edges between the nodes of its source.
func Dependencies(ruleSet []rules.Rule) (dependencies []Dependency, err error) {
	for _, r := range ruleSet {
		conclusions, problem := readConclusions(r)
		if problem != "" {
			return nil, fault.New(fault.InvalidRule,
				"the target of rule %q %s; here a target is typed edges between variables of the source, as in REQUIRE (a)-[:TYPE]->(b)",
				r.Name, problem)
		}
		dependencies = append(dependencies, Dependency{r, conclusions})
	}
	return dependencies, nil
}

// readConclusions returns the edges of a rule's target, or else what is wrong with it.
func readConclusions(r rules.Rule) (conclusions []Conclusion, problem string) {
	inSource := func(node int) int { return r.Source.NodeIndex(r.Target.Nodes[node].Var) }
	for node := range r.Target.Nodes {
		if inSource(node) < 0 {
			return nil, "has a node that is not in the source"
		}
	}
	switch {
	case len(r.Target.Edges) == 0:
		return nil, "has no edge"
	case len(r.Target.Where) > 0:
		return nil, "has a WHERE"
	}
	for _, edge := range r.Target.Edges {
		if edge.Type == "" {
			return nil, "has an edge with no type"
		}
		conclusions = append(conclusions, Conclusion{edge.Type, inSource(edge.From), inSource(edge.To)})
	}
	return conclusions, ""
}
