package causal

import (
	"context"
	"math/rand/v2"
	"slices"

	"collider/cypher"
	"collider/internal/graph"
)

// These constants choose among the ways to search, so they change its speed and
// never its result. The unit of cost is one edge that Neo4j looks at. They are rough
// estimates, tuned together on this package's benchmarks; none was measured alone.
const (
	// nodeCost is the cost of visiting a node, its edges aside.
	nodeCost = 5
	// statementCost is the cost of one round trip to Neo4j.
	statementCost = 4000
	// listedPerVisit is how many nodes a parameter can list for the cost of expanding one.
	listedPerVisit = 32
	// maxPoorStatements is how many statements may find too few nodes to repay their
	// cost before the graph counts as deep.
	maxPoorStatements = 3
	// roundGrowth is the factor by which the number of sources grows from round to round.
	roundGrowth = 16
)

// closure returns the sources, which must be distinct, and all that a walk reaches
// from them through the allowed nodes. If goal is not nil, it may stop as soon as
// it has reached a node of goal. Its expected time is linear in the graph, whatever
// the graph's depth and the number of sources.
//
// Neo4j's own search keeps one visited set for each source, so k sources would cost
// k searches. Instead, closure starts with one breadth-first search from all the
// sources (expandLevels). That takes a statement for every few levels, which is too
// many on a deep graph, so growing rounds (searchInRounds) finish the work.
func (d *storedDAG) closure(ctx context.Context, walk cypher.Walk, sources []int32, allowed, goal graph.Set) (graph.Set, error) {
	reached := make(graph.Set, len(allowed))
	reached.Add(sources...)
	if len(walk.Types) == 0 {
		return reached, nil
	}
	nodes := max(d.summary.Nodes, 1)
	degree := 2 * d.summary.Edges / nodes
	nodesPerStatement := statementCost / (nodeCost + degree)
	s := closureSearch{
		walk: walk, goal: goal, reached: reached, unexpanded: allowed.With(reached), frontier: slices.Clone(sources),
		wideLevel:    max(2, nodesPerStatement),
		topDownRatio: float64(nodeCost+degree) / float64(2*nodeCost+degree/3),
	}
	// On a small graph, a whole search from each source costs less than one more statement,
	// and Neo4j takes far longer to plan the statement of expandLevels.
	if len(sources)*nodes <= nodesPerStatement {
		return reached, s.searchInRounds(ctx, len(sources))
	}
	// Neo4j's own search is best for a single source, except that it cannot stop at a goal.
	for poor := 0; poor < maxPoorStatements && !s.finished() && (len(s.frontier) > 1 || goal != nil); {
		before := len(s.frontier)
		repaid, err := s.expandLevels(ctx)
		if err != nil {
			return nil, err
		}
		// On a sparse graph, a narrow frontier that has not halved will last for many more
		// statements. They would cost more than the rounds lose by visiting nodes twice.
		if degree < nodeCost && before/2 < len(s.frontier) && len(s.frontier) < s.wideLevel {
			break
		}
		if !repaid {
			poor++
		}
	}
	return reached, s.searchInRounds(ctx, 1)
}

// closureSearch is the state of one call of closure.
type closureSearch struct {
	walk          cypher.Walk
	goal, reached graph.Set
	// unexpanded are the nodes that the search may enter and whose edges it has not followed.
	unexpanded graph.Set
	// frontier are the nodes that are both reached and unexpanded.
	frontier []int32

	// wideLevel is the number of nodes whose expansion costs as much as a round trip.
	wideLevel int
	// topDownRatio is the cost of a top-down step for each node of the frontier, over that
	// of a bottom-up step for each unreached node. Top-down, a node follows all its edges.
	// Bottom-up, it stops at its first edge from the frontier, which is estimated, like
	// the constants above, at two visits and a third of its edges.
	topDownRatio float64
}

// finished reports whether nothing is left to expand, nothing is left to reach, or the goal is met.
func (s *closureSearch) finished() bool {
	return len(s.frontier) == 0 || len(s.frontier) == s.unexpanded.Len() || s.reached.Meets(s.goal)
}

// expandLevels moves the frontier on by several levels in one statement. It takes
// the first level bottom-up where that is cheaper (Beamer, Asanović and Patterson,
// "Direction-optimizing breadth-first search", 2012). It reports whether it visited
// enough nodes to repay the round trip and the list of nodes that it sent.
func (s *closureSearch) expandLevels(ctx context.Context) (repaid bool, err error) {
	s.unexpanded.Remove(s.frontier...)
	unreached := s.unexpanded.Len()
	bottomUp := s.topDownRatio*float64(len(s.frontier)) >= float64(unreached)
	plan := cypher.LevelOptions{Inward: bottomUp, Wide: s.wideLevel, Weight: 1 + s.topDownRatio}
	// With a goal, the statement ends at its first wide level, so that the goal is checked.
	// Without one, it goes on for as long as top-down is the cheaper direction.
	if s.goal == nil {
		plan.Unreached = unreached
	}
	expanded, frontier, err := s.walk.Levels(ctx, s.frontier, s.unexpanded, plan)
	visited := len(s.frontier) + len(expanded) + len(frontier)
	s.reached.Add(expanded...)
	s.reached.Add(frontier...)
	s.unexpanded.Remove(expanded...)
	s.frontier = frontier
	return visited >= s.wideLevel+unreached/listedPerVisit, err
}

// searchInRounds finishes the search with Neo4j's own, in rounds: from firstSize random
// nodes of the frontier, then from roundGrowth times as many, and so on. No round enters
// what an earlier one has found. A node that many sources reach is found early, and one
// that few reach is seldom found twice. So the expected work is linear, and the number
// of rounds is logarithmic.
func (s *closureSearch) searchInRounds(ctx context.Context, firstSize int) error {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(s.frontier), func(i, j int) {
		s.frontier[i], s.frontier[j] = s.frontier[j], s.frontier[i]
	})
	for size := firstSize; !s.finished(); size *= roundGrowth {
		sources := s.frontier[:min(size, len(s.frontier))]
		s.unexpanded.Remove(sources...)
		found, err := s.walk.Reach(ctx, sources, s.unexpanded)
		if err != nil {
			return err
		}
		s.reached.Add(found...)
		s.unexpanded.Remove(found...)
		s.frontier = slices.DeleteFunc(s.frontier, func(v int32) bool { return !s.unexpanded.Has(v) })
	}
	return nil
}
