package dsep

import (
	"context"
	"math/rand/v2"
	"slices"

	"collider/cypher"
	"collider/internal/graph"
)

// Tuning, from the benchmarks. Work is counted in edges that Neo4j looks at.
const (
	// nodeWork is the work of visiting a node, its edges aside.
	nodeWork = 5
	// statementWork is the work that makes a statement worth its round trip.
	statementWork = 6000
	// glanceStatements is the work, in statements, after which a glance gives up.
	glanceStatements = 8
	maxGlances       = 2
	roundGrowth      = 8
)

// closure finds what many sources reach, in time that follows the size of the
// graph and neither its depth nor the number of sources.
//
// Neo4j's own search keeps one visited set per source, and a step for each level
// pays a round trip for it. So each move is chosen by the frontier:
//
//   - A wide frontier takes one step, from whichever side has fewer nodes (Beamer,
//     Asanović and Patterson, "Direction-optimizing breadth-first search", 2012).
//   - A narrow one is searched to the end in a single statement, a glance, that
//     gives up after a fixed amount of work.
//   - Where glances keep failing the graph is deep, and it is searched in growing
//     rounds: from 1 random source, then from 8 that are still unreached, then 64,
//     each round barred from what the others saw. A node that many sources reach
//     is found early, and one that few reach is seldom found twice, so the
//     expected work is linear and the rounds are logarithmic.
type closure struct {
	walk cypher.Walk
	// wide is the number of nodes whose edges are worth a statement.
	wide int
	// goal, if set, ends the search as soon as one of its nodes is reached.
	goal graph.Set

	reached graph.Set
	// open are the nodes that may be entered and have not been expanded.
	open graph.Set
	// frontier are those of them that have been reached.
	frontier []int32
}

// closure returns a search of the graph, or of a copy of it.
func (d *dag) closure(g cypher.Graph, direction cypher.Direction, types []string) closure {
	workPerNode := nodeWork + 2*d.summary.Edges/max(d.summary.Nodes, 1)
	return closure{walk: cypher.Walk{Graph: g, Direction: direction, Types: types}, wide: max(2, statementWork/workPerNode)}
}

func (c closure) until(goal graph.Set) closure {
	c.goal = goal
	return c
}

// from returns the sources and all that they reach through the allowed nodes, or
// with a goal at least enough of that to hold one of its nodes.
func (c closure) from(ctx context.Context, sources []int32, allowed graph.Set) (graph.Set, error) {
	c.reached, c.open = make(graph.Set, len(allowed)), slices.Clone(allowed)
	c.open.Add(sources...)
	c.reach(sources)
	if len(c.walk.Types) == 0 {
		return c.reached, nil
	}
	for glances := 0; !c.finished(); {
		var err error
		switch unreached := c.open.Len() - len(c.frontier); {
		case len(c.frontier) >= max(c.wide, unreached):
			err = c.step(c.walk.StepInto(ctx, c.frontier, c.open.Without(c.reached).Members()))
		case len(c.frontier) >= c.wide:
			err = c.step(c.walk.Step(ctx, c.frontier))
		case glances < maxGlances && (len(c.frontier) > 1 || c.goal != nil):
			glances++
			err = c.search(ctx, c.frontier, glanceStatements*c.wide)
		default:
			err = c.searchInRounds(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	return c.reached, nil
}

func (c *closure) finished() bool {
	return len(c.frontier) == 0 || len(c.frontier) == c.open.Len() || c.reached.Meets(c.goal)
}

// reach adds to the frontier those of the nodes that are open and new.
func (c *closure) reach(nodes []int32) {
	for _, v := range nodes {
		if c.open.Has(v) && !c.reached.Has(v) {
			c.reached.Add(v)
			c.frontier = append(c.frontier, v)
		}
	}
}

// step moves the frontier to its neighbours.
func (c *closure) step(neighbours []int32, err error) error {
	c.open.Remove(c.frontier...)
	c.frontier = c.frontier[:0]
	c.reach(neighbours)
	// In the order of their ids, nodes tend to lie in the order of Neo4j's store.
	slices.Sort(c.frontier)
	return err
}

// search follows some of the frontier to the end. If the limit cuts it short,
// nothing counts as expanded, and all that it found joins the frontier.
func (c *closure) search(ctx context.Context, sources []int32, limit int) error {
	found, whole, err := c.walk.Reach(ctx, sources, c.open, limit)
	c.reach(found)
	if whole {
		c.open.Remove(found...)
		c.frontier = slices.DeleteFunc(c.frontier, func(v int32) bool { return !c.open.Has(v) })
	}
	return err
}

func (c *closure) searchInRounds(ctx context.Context) error {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(c.frontier), func(i, j int) {
		c.frontier[i], c.frontier[j] = c.frontier[j], c.frontier[i]
	})
	for size := 1; !c.finished(); size *= roundGrowth {
		if err := c.search(ctx, c.frontier[:min(size, len(c.frontier))], 0); err != nil {
			return err
		}
	}
	return nil
}
