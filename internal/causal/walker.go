package causal

import "collider/internal/graph"

// walker follows the possibly directed walks of a mixed graph that are unshielded: no node on
// them is adjacent to the next but one. A shortest directed path of a member is such a walk, and each such
// walk is directed in some member (Perković, Kalisch and Maathuis, "Interpreting and using CPDAGs with
// background knowledge", 2017). A search takes each edge once, and passes over it once for each of its triangles.
type walker struct {
	*mixedGraph
	backward bool
	reached  nodeSet
	// untried[v] is the span of targets with the nodes to which the search has yet to step from v.
	untried []struct{ start, end uint32 }
	targets []int32
}

func (g *mixedGraph) newWalker(backward bool) *walker {
	n := g.size()
	return &walker{mixedGraph: g, backward: backward, reached: make(nodeSet, n), untried: make([]struct{ start, end uint32 }, n)}
}

// reach returns the sources, and the nodes that walks lead to from them without entering a barred
// node. The walks have come from previous, unless that is none. barred may be nil.
func (w *walker) reach(previous int32, sources []int32, barred nodeSet) (nodes []int32) {
	type step struct{ from, to int32 }
	queue := make([]step, len(sources))
	for i, v := range sources {
		queue[i] = step{previous, v}
	}
	w.targets = w.targets[:0]
	for ; len(queue) > 0; queue = queue[1:] {
		from, v := queue[0].from, queue[0].to
		if !w.reached[v] {
			w.enter(v, barred)
			nodes = append(nodes, v)
		}
		span := &w.untried[v]
		for i := span.start; i < span.end; i++ {
			if next := w.targets[i]; from == none || w.apart(from, next) {
				queue = append(queue, step{v, next})
				w.targets[i] = w.targets[span.start]
				span.start++
			}
		}
	}
	for _, v := range nodes {
		w.reached[v] = false
	}
	return nodes
}

func (w *walker) enter(v int32, barred nodeSet) {
	w.reached[v] = true
	w.untried[v].start = uint32(len(w.targets))
	for _, half := range w.at(v) {
		earlier := half.mark.From
		if w.backward {
			earlier = half.mark.To
		}
		if earlier != graph.Arrowhead && (barred == nil || !barred[half.to]) {
			w.targets = append(w.targets, half.to)
		}
	}
	w.untried[v].end = uint32(len(w.targets))
}
