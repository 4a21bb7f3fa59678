package rules

import "collider/internal/rules"

// RuleOutline describes a rule in a reply, so that a client can draw it.
type RuleOutline struct {
	Name   string         `json:"name"`
	Text   string         `json:"text" doc:"The rule as Collider spells it."`
	Source PatternOutline `json:"source"`
	Target PatternOutline `json:"target" doc:"Under REQUIRE false it has the one constraint false."`
}

// PatternOutline describes a source or a target. What has no name in the rule is
// called _1, _2 and so on.
type PatternOutline struct {
	Nodes []NodeOutline `json:"nodes"`
	Edges []EdgeOutline `json:"edges"`
	Where []string      `json:"where"`
}

// NodeOutline is a node of a pattern.
type NodeOutline struct {
	Variable string   `json:"variable"`
	Labels   []string `json:"labels"`
}

// EdgeOutline is an edge of a pattern.
type EdgeOutline struct {
	Variable string `json:"variable"`
	Type     string `json:"type" doc:"Empty for an edge of any type."`
	From     string `json:"from" doc:"The variable at the start."`
	To       string `json:"to" doc:"The variable at the end."`
}

// Outline describes a rule.
func Outline(r rules.Rule) RuleOutline {
	named := r.Named()
	outline := RuleOutline{r.Name, r.String(), outlinePattern(named.Source), outlinePattern(named.Target)}
	if r.Denial {
		outline.Target.Where = []string{"false"}
	}
	return outline
}

func outlinePattern(p rules.Pattern) PatternOutline {
	outline := PatternOutline{[]NodeOutline{}, []EdgeOutline{}, []string{}}
	for _, node := range p.Nodes {
		outline.Nodes = append(outline.Nodes, NodeOutline{node.Var, append([]string{}, node.Labels...)})
	}
	for _, edge := range p.Edges {
		outline.Edges = append(outline.Edges, EdgeOutline{edge.Var, edge.Type, p.Nodes[edge.From].Var, p.Nodes[edge.To].Var})
	}
	for _, c := range p.Where {
		outline.Where = append(outline.Where, c.String())
	}
	return outline
}
