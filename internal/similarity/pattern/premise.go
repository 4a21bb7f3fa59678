package pattern

import (
	"slices"

	"collider/internal/base/fault"
	"collider/internal/rules"
)

// premise is the source of a rule as an undirected forest: for each node of the
// source, the ways out of it.
type premise [][]way

// way crosses one edge of a premise, forwards or backwards.
type way struct {
	from, to int
	step     *Pattern
}

// newPremise refuses a source that no pattern can traverse.
func newPremise(r rules.Rule) (premise, error) {
	forest := make(premise, len(r.Source.Nodes))
	for _, edge := range r.Source.Edges {
		if edge.Type == "" {
			return nil, fault.New(fault.InvalidRule, "rule %q has an edge with no type, which a pattern cannot follow; give it one", r.Name)
		}
		if _, joined := forest.path(edge.From, edge.To); joined {
			return nil, fault.New(fault.InvalidRule,
				"the source of rule %q has a cycle (whatever the arrows' direction), which a pattern cannot follow; use an acyclic source", r.Name)
		}
		forest[edge.From] = append(forest[edge.From], way{edge.From, edge.To, step(edge.Type, false)})
		forest[edge.To] = append(forest[edge.To], way{edge.To, edge.From, step(edge.Type, true)})
	}
	return forest, nil
}

// exits returns the ways out of a node, but for those to the barred nodes.
func (forest premise) exits(node int, barred ...int) []way {
	return slices.DeleteFunc(slices.Clone(forest[node]), func(w way) bool { return slices.Contains(barred, w.to) })
}

// path returns the one path between two nodes, if they are connected.
func (forest premise) path(from, to int, barred ...int) ([]way, bool) {
	if from == to {
		return nil, true
	}
	for _, w := range forest.exits(from, barred...) {
		if rest, found := forest.path(w.to, to, from); found {
			return append([]way{w}, rest...), true
		}
	}
	return nil, false
}

// sides returns, for each node of a path from start, the ways that leave the path.
func (forest premise) sides(start int, path []way) [][]way {
	nodes := []int{start}
	for _, w := range path {
		nodes = append(nodes, w.to)
	}
	sides := make([][]way, len(nodes))
	for i, node := range nodes {
		sides[i] = forest.exits(node, nodes...)
	}
	return sides
}
