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
	steps    []graph.Arc
	// untried[v] is the span of targets with the nodes to which the search has yet to step from v.
	untried []struct{ start, end uint32 }
	targets []int32
}

func (g *mixedGraph) newWalker(backward bool) *walker {
	n := g.size()
	return &walker{mixedGraph: g, backward: backward, reached: make(nodeSet, n), untried: make([]struct{ start, end uint32 }, n)}
}

// walk returns the steps of the walks from some sources that enter no barred node, which may be nil. A
// source is reached by a step from none. The list is valid until the next call.
func (w *walker) walk(sources []int32, barred nodeSet) []graph.Arc {
	for _, step := range w.steps {
		w.reached[step.To] = false
	}
	w.steps, w.targets = w.steps[:0], w.targets[:0]
	for _, v := range sources {
		w.steps = append(w.steps, graph.Arc{From: none, To: v})
	}
	for done := 0; done < len(w.steps); done++ {
		from, v := w.steps[done].From, w.steps[done].To
		if !w.reached[v] {
			w.enter(v, barred)
		}
		span := &w.untried[v]
		for i := span.start; i < span.end; i++ {
			if next := w.targets[i]; from == none || w.apart(from, next) {
				w.steps = append(w.steps, graph.Arc{From: v, To: next})
				w.targets[i] = w.targets[span.start]
				span.start++
			}
		}
	}
	return w.steps
}

// reach returns the nodes of those walks.
func (w *walker) reach(sources []int32, barred nodeSet) nodeSet {
	w.walk(sources, barred)
	return w.reached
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
