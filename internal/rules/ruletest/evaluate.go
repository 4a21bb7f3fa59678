// Package ruletest supports tests of rules. Start at Evaluate, a brute-force evaluator
// that follows the definition of a rule and serves as the oracle. RandomGraph and
// RandomRule make its input.
package ruletest

import (
	"maps"
	"slices"
	"testing"

	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules"
)

// Match binds each node and edge of a source, in the pattern's order, to a
// position in the graph.
type Match struct {
	Nodes, Edges []int
	Violated     bool
}

// Parse reads rules that must be well formed.
func Parse(t testing.TB, text string) []rules.Rule {
	t.Helper()
	ruleSet, err := rules.Parse(text, settings.Defaults[rules.Limits]())
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return ruleSet
}

// Evaluate returns every match of the source that meets its constraints. It
// tries every edge of the graph for each edge of a pattern, and every node for
// each node that is left, so it suits only small graphs.
func Evaluate(g *graph.Graph, r rules.Rule) []Match {
	var matches []Match
	r = r.Named()
	addMatch := func(source binding) {
		match := Match{Violated: true}
		for _, node := range r.Source.Nodes {
			match.Nodes = append(match.Nodes, source[node.Var].position)
		}
		for _, edge := range r.Source.Edges {
			match.Edges = append(match.Edges, source[edge.Var].position)
		}
		search{g, r.Target, func(binding) { match.Violated = r.Denial }}.bindEdges(source, 0)
		matches = append(matches, match)
	}
	search{g, r.Source, addMatch}.bindEdges(binding{}, 0)
	return matches
}

// Count returns how many matches and violations Evaluate finds.
func Count(g *graph.Graph, r rules.Rule) (matches, violations int) {
	all := Evaluate(g, r)
	for _, match := range all {
		if match.Violated {
			violations++
		}
	}
	return len(all), violations
}

type element struct {
	position   int
	properties graph.Properties
}

// binding gives the node or edge of each variable.
type binding map[string]element

// search calls found for each way to extend a binding to a match of the pattern. It
// binds the edges with their ends first, and then the nodes that are left.
type search struct {
	graph   *graph.Graph
	pattern rules.Pattern
	found   func(binding)
}

func (s search) bindEdges(bound binding, next int) {
	if next == len(s.pattern.Edges) {
		s.bindNodes(bound, 0)
		return
	}
	wanted := s.pattern.Edges[next]
	for i, edge := range s.graph.Edges {
		if (wanted.Type != "" && wanted.Type != edge.Type) ||
			!s.fits(bound, wanted.From, int(edge.From)) || !s.fits(bound, wanted.To, int(edge.To)) ||
			(wanted.From == wanted.To && edge.From != edge.To) {
			continue
		}
		extended := s.with(s.with(bound, wanted.From, int(edge.From)), wanted.To, int(edge.To))
		extended[wanted.Var] = element{i, edge.Properties}
		s.bindEdges(extended, next+1)
	}
}

func (s search) bindNodes(bound binding, next int) {
	if next < len(s.pattern.Nodes) {
		for i := range s.graph.Nodes {
			if s.fits(bound, next, i) {
				s.bindNodes(s.with(bound, next, i), next+1)
			}
		}
		return
	}
	for _, c := range s.pattern.Where {
		if !c.Holds(bound.value(c.Left), bound.value(c.Right)) {
			return
		}
	}
	s.found(bound)
}

func (s search) fits(bound binding, variable, node int) bool {
	wanted := s.pattern.Nodes[variable]
	if earlier, isBound := bound[wanted.Var]; isBound && earlier.position != node {
		return false
	}
	return !slices.ContainsFunc(wanted.Labels, func(label string) bool { return !slices.Contains(s.graph.Nodes[node].Labels, label) })
}

func (s search) with(bound binding, variable, node int) binding {
	extended := maps.Clone(bound)
	extended[s.pattern.Nodes[variable].Var] = element{node, s.graph.Nodes[node].Properties}
	return extended
}

func (b binding) value(operand rules.Operand) any {
	switch {
	case operand.Var == "":
		return operand.Value
	case operand.Property == "":
		return int64(b[operand.Var].position)
	default:
		return b[operand.Var].properties[operand.Property]
	}
}
