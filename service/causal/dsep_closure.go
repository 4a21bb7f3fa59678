package causal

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
	statementWork = 4000
	// thinStrides is the number of strides not worth their statements after which
	// a graph counts as deep.
	thinStrides = 3
	roundGrowth = 16
)

// closure finds what many sources reach, in time that follows the size of the
// graph and neither its depth nor the number of sources.
//
// Neo4j's own search keeps one visited set per source, so it serves a single
// source. Many are moved together, several levels to a statement, and where the
// unreached nodes are less work than the frontier the step is taken from their side (Beamer,
// Asanović and Patterson, "Direction-optimizing breadth-first search", 2012).
//
// Where such strides find little, the graph is deep, and it is searched in growing
// rounds: from 1 random source, then from 16 that are still unreached, then 256, each
// round barred from what the others saw. A node that many sources reach is found
// early, and one that few reach is seldom found twice, so the expected work is
// linear and the rounds are logarithmic.
type closure struct {
	walk cypher.Walk
	// wide is the number of nodes whose edges are worth a statement.
	wide int
	// few is the number of sources that can each search the whole graph for the work of a statement.
	few int
	// inwardPerOutward is the number of nodes that can look for an edge from the frontier,
	// and stop at the first, for the work of expanding one.
	inwardPerOutward float64
	// sparse says that visiting a node is more work than looking at its edges.
	sparse bool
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
	nodes := max(d.summary.Nodes, 1)
	degree := 2 * d.summary.Edges / nodes
	wide := statementWork / (nodeWork + degree)
	return closure{
		walk: cypher.Walk{Graph: g, Direction: direction, Types: types},
		wide: max(2, wide), few: wide / nodes, sparse: degree < nodeWork,
		inwardPerOutward: float64(nodeWork+degree) / float64(2*nodeWork+degree/3),
	}
}

func (c closure) until(goal graph.Set) closure {
	c.goal = goal
	return c
}

// from returns the sources, which are distinct, and all that they reach through the allowed nodes, or
// with a goal at least enough of that to hold one of its nodes.
func (c closure) from(ctx context.Context, sources []int32, allowed graph.Set) (graph.Set, error) {
	c.reached, c.frontier = make(graph.Set, len(allowed)), slices.Clone(sources)
	c.reached.Add(sources...)
	c.open = allowed.With(c.reached)
	if len(c.walk.Types) == 0 {
		return c.reached, nil
	}
	// Neo4j takes far longer to plan a stride than to search a small graph.
	if len(sources) <= c.few {
		return c.reached, c.searchInRounds(ctx, c.few)
	}
	for thin := 0; thin < thinStrides && !c.finished() && (len(c.frontier) > 1 || c.goal != nil); {
		before := len(c.frontier)
		worthwhile, err := c.stride(ctx)
		if err != nil {
			return nil, err
		}
		// Many more strides would follow, and cost more than the rounds lose by repeating themselves.
		if c.sparse && before/2 < len(c.frontier) && len(c.frontier) < c.wide {
			break
		}
		if !worthwhile {
			thin++
		}
	}
	return c.reached, c.searchInRounds(ctx, 1)
}

func (c *closure) finished() bool {
	return len(c.frontier) == 0 || len(c.frontier) == c.open.Len() || c.reached.Meets(c.goal)
}

// stride moves the frontier some levels on, and reports whether that was enough
// work to pay for the statement and for the list of open nodes in it.
func (c *closure) stride(ctx context.Context) (worthwhile bool, err error) {
	const listedPerVisit = 32
	c.open.Remove(c.frontier...)
	unreached := c.open.Len()
	stride := cypher.Stride{Inward: c.inwardPerOutward*float64(len(c.frontier)) >= float64(unreached), Wide: c.wide, Weight: 1 + c.inwardPerOutward}
	if c.goal == nil {
		stride.Unreached = unreached
	}
	expanded, frontier, err := c.walk.Levels(ctx, c.frontier, c.open, stride)
	visited := len(c.frontier) + len(expanded) + len(frontier)
	c.reached.Add(expanded...)
	c.reached.Add(frontier...)
	c.open.Remove(expanded...)
	c.frontier = frontier
	return visited >= c.wide+unreached/listedPerVisit, err
}

func (c *closure) searchInRounds(ctx context.Context, firstSize int) error {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(c.frontier), func(i, j int) {
		c.frontier[i], c.frontier[j] = c.frontier[j], c.frontier[i]
	})
	for size := firstSize; !c.finished(); size *= roundGrowth {
		size = min(size, len(c.frontier))
		c.open.Remove(c.frontier[:size]...)
		found, err := c.walk.Reach(ctx, c.frontier[:size], c.open)
		if err != nil {
			return err
		}
		c.reached.Add(found...)
		c.open.Remove(found...)
		c.frontier = slices.DeleteFunc(c.frontier, func(v int32) bool { return !c.open.Has(v) })
	}
	return nil
}
