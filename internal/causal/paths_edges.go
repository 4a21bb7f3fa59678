package causal

import (
	"slices"

	"collider/internal/graph"
)

// edgesOnPaths returns every edge on the paths that a query asks for, in O(nodes + edges). Unless exact is true there may be
// others among them: in a PDAG or PAG, and where biasing paths can begin like causal ones because Z descends from a mediator.
func (d *Diagram) edgesOnPaths(q PathQuery) (edges []Edge, exact bool) {
	for _, arc := range d.arcsOnOpenPaths(q) {
		if edge, ok := d.edgeOf(arc.From, arc.To); ok && d.mixed != nil {
			edges = append(edges, d.mixed.edge(edge.From, *d.mixed.between(edge.From, edge.To)))
		} else if ok {
			edges = append(edges, edge)
		}
	}
	exact = d.Class != graph.PDAG && d.Class != graph.PAG
	if q.Kind == OpenPaths {
		return edges, exact
	}
	barred := d.setOf(q.X, q.Y, q.Z)
	fromX, toY := d.possibleDescendants(q.X, barred), d.possibleAncestors(q.Y, barred)
	if q.Kind == BiasingPaths {
		return edges, exact && len(fromX.among(toY.among(d.where(d.ancestors(q.Z).has)))) == 0
	}
	leadsOn := func(e Edge) bool { return e.Mark.From != graph.Arrowhead && fromX[e.From] && toY[e.To] }
	return slices.DeleteFunc(edges, func(e Edge) bool { return !leadsOn(e) && !leadsOn(e.reversed()) }), exact
}

// arcsOnOpenPaths returns the arcs on the open paths of a query. For BiasingPaths it leaves out the paths
// whose first step shows that they are causal. It follows Textor and Liśkiewicz, "Adjustment criteria in
// causal diagrams: an algorithmic perspective", 2011.
//
// An open path is a top, from which disjoint directed paths lead down to X and to Y. The top is a fork, or a
// path among X, Y and the ancestors of Z, where directions do not matter once the arcs that leave Z are gone.
// Two nodes have such paths unless they have the same bottleneck. So if each bottleneck is joined to a new
// root, the tops are the cycles through that root. Every arc from a top down toward X or Y is on some path.
func (d *DAG) arcsOnOpenPaths(q PathQuery) (arcs []graph.Arc) {
	opened, inX, inY, inZ := d.ancestors(q.Z), d.setOf(q.X), d.setOf(q.Y), d.setOf(q.Z)
	upper := slices.Clone(opened)
	upper.add(slices.Concat(q.X, q.Y))
	point, root := d.bottlenecks(q.X, q.Y, upper), int32(d.size())

	joins := []graph.Arc{{From: root, To: point[q.X[0]]}, {From: root, To: point[q.Y[0]]}}
	var tops []graph.Arc
	below := d.setOf()
	for v := range root {
		if !upper[v] && point[v] == v {
			below[v], joins = true, append(joins, graph.Arc{From: root, To: v})
		}
		for _, child := range d.children(v) {
			skipped := q.Kind == BiasingPaths && inX[v] && (!opened[child] || inY[child])
			if upper[v] && !inZ[v] && point[child] != none && point[child] != point[v] && !skipped {
				tops, joins = append(tops, graph.Arc{From: v, To: child}), append(joins, graph.Arc{From: point[v], To: point[child]})
			}
		}
	}
	block := blocksAt(root, joins)
	for _, arc := range tops {
		if block[point[arc.From]] && block[point[arc.To]] {
			below[arc.To], arcs = true, append(arcs, arc)
		}
	}
	for _, v := range d.order {
		for _, child := range d.children(v) {
			if below[v] && !upper[v] && point[child] != none {
				below[child], arcs = true, append(arcs, graph.Arc{From: v, To: child})
			}
		}
	}
	return arcs
}

// bottlenecks gives each node outside upper the last one that all its directed paths to x and y pass,
// or none if it has no such path. The first node of x stands for them all, as does that of y. The other
// nodes of upper stand for themselves.
func (d *DAG) bottlenecks(x, y []int32, upper nodeSet) []int32 {
	point := slices.Repeat([]int32{none}, d.size())
	for _, ends := range [][]int32{x, y} {
		for _, v := range ends {
			point[v] = ends[0]
		}
	}
	for _, v := range slices.Backward(d.order) {
		if upper[v] {
			if point[v] == none {
				point[v] = v
			}
			continue
		}
		for _, child := range d.children(v) {
			if point[v] == none {
				point[v] = point[child]
			} else if point[child] != none && point[child] != point[v] {
				point[v] = v
			}
		}
	}
	return point
}

// blocksAt returns the nodes that share a biconnected component with root, which is the highest
// node of an undirected graph (Hopcroft and Tarjan, 1973). It keeps its own stack, so a graph may be of any depth.
func blocksAt(root int32, edges []graph.Arc) nodeSet {
	var both graph.Adjacency
	both.Offsets, both.Targets = graph.CompressRows(int(root)+1, func(rows *graph.RowBuilder[int32]) {
		for _, edge := range edges {
			rows.Add(edge.From, edge.To)
			rows.Add(edge.To, edge.From)
		}
	})
	// depth is 0 for a node not yet found. lowest is the least depth that an edge leads to from a node's subtree.
	depth, lowest, parent := make([]int32, root+1), make([]int32, root+1), make([]int32, root+1)
	next := slices.Clone(both.Offsets)
	depth[root], parent[root] = 1, none
	var found []int32
	for v := root; v != none; {
		if next[v] == both.Offsets[v+1] {
			if v != root {
				lowest[parent[v]] = min(lowest[parent[v]], lowest[v])
			}
			v = parent[v]
			continue
		}
		w := both.Targets[next[v]]
		next[v]++
		if depth[w] == 0 {
			depth[w], lowest[w], parent[w] = depth[v]+1, depth[v], v
			v, found = w, append(found, w)
		} else {
			lowest[v] = min(lowest[v], depth[w])
		}
	}
	block := make(nodeSet, root+1)
	for _, v := range found {
		block[v] = parent[v] == root || block[parent[v]] && lowest[v] < depth[parent[v]]
	}
	return block
}
