package pattern

import (
	"slices"

	"collider/internal/base/fault"
)

// premise is the source of a rule as an undirected forest, which is the paper's
// G_pre (section 5). It lists the hops that leave each node of the source.
type premise [][]hop

// hop crosses one edge of a premise, forwards or backwards.
type hop struct {
	from, to int
	step     *Pattern
}

// newPremise refuses a source that no pattern can traverse.
func newPremise(d Dependency) (premise, error) {
	forest := make(premise, len(d.Source.Nodes))
	for _, edge := range d.Source.Edges {
		if edge.Type == "" {
			return nil, fault.New(fault.InvalidRule, "rule %q has an edge with no type, which a pattern cannot follow; give it one", d.Name)
		}
		if _, connected := forest.path(edge.From, edge.To); connected {
			return nil, fault.New(fault.InvalidRule,
				"the source of rule %q has a cycle (whatever the arrows' direction), which a pattern cannot follow; use an acyclic source", d.Name)
		}
		step := newPattern(Pattern{Kind: Step, Type: edge.Type})
		forest[edge.From] = append(forest[edge.From], hop{edge.From, edge.To, step})
		forest[edge.To] = append(forest[edge.To], hop{edge.To, edge.From, step.Reverse()})
	}
	return forest, nil
}

// hopsFrom returns the hops that leave a node, except those to the avoided nodes.
func (forest premise) hopsFrom(node int, avoided ...int) []hop {
	return slices.DeleteFunc(slices.Clone(forest[node]), func(h hop) bool { return slices.Contains(avoided, h.to) })
}

// hopsAfter returns the hops that continue from a hop without turning back.
func (forest premise) hopsAfter(h hop) []hop { return forest.hopsFrom(h.to, h.from) }

// path returns the one path between two nodes whose first hop is to no avoided
// node, and reports whether there is one.
func (forest premise) path(from, to int, avoided ...int) ([]hop, bool) {
	if from == to {
		return nil, true
	}
	for _, h := range forest.hopsFrom(from, avoided...) {
		if rest, found := forest.path(h.to, to, from); found {
			return append([]hop{h}, rest...), true
		}
	}
	return nil, false
}

// sideBranches returns, for each node of a path from start, the hops that leave the path.
func (forest premise) sideBranches(start int, path []hop) [][]hop {
	nodes := []int{start}
	for _, h := range path {
		nodes = append(nodes, h.to)
	}
	branches := make([][]hop, len(nodes))
	for i, node := range nodes {
		branches[i] = forest.hopsFrom(node, nodes...)
	}
	return branches
}
