package causal

import (
	"context"
	"math"
	"slices"

	"collider/internal/graph"
)

// PathKind says which of the open paths a query wants.
type PathKind string

// A path is causal if no edge on it has an arrowhead at its earlier node, and otherwise biasing.
const (
	OpenPaths    PathKind = "open"
	CausalPaths  PathKind = "causal"
	BiasingPaths PathKind = "biasing"
)

// PathQuery asks for the paths from X to Y that Z leaves open, and that meet X and Y only at their ends.
// In a PDAG or PAG they are those of definite status, which are open in every member.
type PathQuery struct {
	X, Y, Z []int32
	Kind    PathKind
	Limit   Limit
	// MaxSteps bounds the edges that the listing tries, since a short list can take long to find.
	MaxSteps int
}

// Paths is the answer to a PathQuery.
type Paths struct {
	// List has the shorter paths first.
	List[*Path]
	// Edges are those on all the paths, listed or not, sorted.
	Edges []Edge
	// OutOfSteps says that MaxSteps has cut the list short before its limit, and Loose that it has left
	// Edges with some that may be on no path.
	OutOfSteps, Loose bool
}

// Paths lists paths. In O(nodes + edges) it first finds the edges that may be on them. Mostly
// those are known to be right. Otherwise it goes on through the paths, until it has met them all.
func (d *Diagram) Paths(ctx context.Context, q PathQuery) (found Paths, err error) {
	edges, exact := d.edgesOnPaths(q)
	l := d.newPathLister(q, edges)
	met := make(map[Edge]bool)
	finished := l.each(ctx, func(path *Path) bool {
		if !exact {
			for i, mark := range path.Edges {
				met[Edge{path.Nodes[i], path.Nodes[i+1], mark}.normal()] = true
			}
		}
		listed := !found.Truncated && found.add(path, len(path.Nodes), &q.Limit)
		return listed || !exact && len(met) < len(edges)
	})
	if err := ctx.Err(); err != nil {
		return Paths{}, err
	}
	if finished && !exact {
		edges = slices.DeleteFunc(edges, func(edge Edge) bool { return !met[edge] })
	}
	found.OutOfSteps, found.Loose = !finished && !found.Truncated, !finished && !exact && len(met) < len(edges)
	found.Edges = sortedEdges(d.size(), edges)
	return found, nil
}

// IsCausal reports whether no edge of the path has an arrowhead at its earlier node.
func (p *Path) IsCausal() bool {
	return !slices.ContainsFunc(p.Edges, func(mark graph.EdgeMark) bool { return mark.From == graph.Arrowhead })
}

// pathLister searches depth first, for ever longer paths (IDA*). The length of the
// shortest open walk to Y tells it which steps cannot end in a path of that length.
type pathLister struct {
	*Diagram
	PathQuery
	edgeRows
	inX, inY nodeSet
	openers  []opener
	// remaining has, for each walkEnd, 1 + the length of that walk, or 0 if there is none.
	remaining []int32
}

// walkEnd is all that matters about a walk to its next step, leaving aside definite status.
type walkEnd struct {
	node               int32
	arrowhead, biasing bool
}

var walkEndsOfANode = []walkEnd{{}, {arrowhead: true}, {biasing: true}, {arrowhead: true, biasing: true}}

func (l *pathLister) remainingAfter(end walkEnd) *int32 {
	i := 4 * end.node
	if end.arrowhead {
		i++
	}
	if end.biasing {
		i += 2
	}
	return &l.remaining[i]
}

func (d *Diagram) newPathLister(q PathQuery, edges []Edge) *pathLister {
	l := &pathLister{Diagram: d, PathQuery: q, inX: d.setOf(q.X), inY: d.setOf(q.Y), remaining: make([]int32, 4*d.size())}
	l.edgeRows, l.openers = rowsOf(d.size(), edges), d.openers(d.definiteParents, q.Z)
	var queue []walkEnd
	for _, y := range q.Y {
		for _, end := range walkEndsOfANode {
			if end.node = y; q.Kind == OpenPaths || end.biasing == (q.Kind == BiasingPaths) {
				*l.remainingAfter(end), queue = 1, append(queue, end)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, back := range l.at(queue[0].node) {
			for _, before := range walkEndsOfANode {
				before.node = back.to
				next, open := l.step(before, halfEdge{queue[0].node, back.mark.Reversed()})
				if open && next == queue[0] && *l.remainingAfter(before) == 0 && !l.inX[back.to] && !l.inY[back.to] {
					*l.remainingAfter(before), queue = *l.remainingAfter(next)+1, append(queue, before)
				}
			}
		}
	}
	return l
}

// step extends a walk by an edge, and reports whether that leaves it open.
func (l *pathLister) step(end walkEnd, half halfEdge) (next walkEnd, open bool) {
	back, chain := half.mark.From == graph.Arrowhead, l.openers[end.node].chain
	next = walkEnd{half.to, half.mark.To == graph.Arrowhead, end.biasing || back}
	if end.arrowhead && back {
		return next, chain > 0
	}
	return next, chain != 1
}

// pathStep is the last step of a path that is being built.
type pathStep struct {
	walkEnd
	mark graph.EdgeMark
	// tried counts the edges of the node that the path has gone on by.
	tried int
}

// each yields the paths, the shorter first, until yield returns false. It reports false if it has run out of steps.
func (l *pathLister) each(ctx context.Context, yield func(*Path) bool) (finished bool) {
	onPath := l.setOf()
	for length, longer := 1, 0; length < math.MaxInt; length = longer {
		longer = math.MaxInt
		for _, x := range l.X {
			for path := []pathStep{{walkEnd: walkEnd{node: x}}}; len(path) > 0; {
				if l.MaxSteps--; l.MaxSteps < 0 || l.MaxSteps%stepsPerCheck == 0 && ctx.Err() != nil {
					return false
				}
				last := &path[len(path)-1]
				if last.tried == len(l.at(last.node)) {
					onPath[last.node], path = false, path[:len(path)-1]
					continue
				}
				half := l.at(last.node)[last.tried]
				last.tried++
				next, open := l.step(last.walkEnd, half)
				least := len(path) + int(*l.remainingAfter(next)) - 1
				switch {
				case !open || least < len(path) || onPath[half.to] || !l.isDefinite(path, half):
				case least > length:
					longer = min(longer, least)
				case !l.inY[half.to]:
					onPath[half.to], path = true, append(path, pathStep{walkEnd: next, mark: half.mark})
				case least == length && !yield(l.pathOf(path, half)):
					return true
				}
			}
		}
	}
	return true
}

// stepsPerCheck makes a look at the context cheap beside the steps.
const stepsPerCheck = 1024

// isDefinite reports whether one more edge makes the last node of a path a collider in all members, or in none.
func (l *pathLister) isDefinite(path []pathStep, half halfEdge) bool {
	if len(path) == 1 || l.mixed == nil {
		return true
	}
	in, out := path[len(path)-1].mark, half.mark
	return collide(in, out) || in != graph.Line && in.To == graph.Tail || out != graph.Line && out.From == graph.Tail ||
		in.To != graph.Arrowhead && out.From != graph.Arrowhead && l.mixed.apart(path[len(path)-2].node, half.to)
}

func (l *pathLister) pathOf(steps []pathStep, last halfEdge) *Path {
	l.MaxSteps -= len(steps)
	path := &Path{}
	for _, step := range steps {
		path.Nodes, path.Edges = append(path.Nodes, step.node), append(path.Edges, step.mark)
	}
	path.Nodes, path.Edges = append(path.Nodes, last.to), append(path.Edges[1:], last.mark)
	return path.withColliders(l.openers)
}
