package causal

import (
	"context"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/graph"
)

// eachMAGEdge visits the edges of the MAG over the nodes that are neither latent nor selected, until visit fails
// (Richardson and Spirtes, "Ancestral graph Markov models", 2002). Two such nodes are adjacent when only unobserved
// nodes lie between them in the moral graph of the ancestors of both and of the selected nodes.
//
// A node takes O(nodes + edges) if it has an unobserved parent or a selected descendant, and otherwise
// keeps its parents. A pair takes as long if each descends from an unobserved neighbour of the other.
func (d *DAG) eachMAGEdge(ctx context.Context, visit func(Edge) error) error {
	unobserved, selected := d.unobserved(), d.Marks.Selected
	dropped, selecting := d.unobserved(selected), d.ancestors(selected)
	m := d.moralize(nil, unobserved, selected)
	// mayJoin has, for each node so far, those to which it may have a <->.
	mayJoin := map[int32]graph.Set{}
	var confounded []int32
	for i, v := range d.order {
		if err := ctx.Err(); err != nil {
			return err
		}
		if dropped[v] {
			continue
		}
		tails := d.parents(v)
		var spouses []int32
		if selecting[v] || slices.ContainsFunc(tails, unobserved.has) {
			trace.Advance(ctx, int64(i), int64(len(d.order)))
			m.ancestral = d.ancestors([]int32{v}, selected)
			tails = m.boundary([]int32{v}, m.cuttable)
			mayJoin[v] = m.belowUnobserved()
			spouses = slices.DeleteFunc(slices.Clone(confounded), func(w int32) bool {
				return !mayJoin[v].Has(w) || !mayJoin[w].Has(v) || ctx.Err() != nil || !m.inseparable(v, w)
			})
			confounded = append(confounded, v)
		}
		if err := visitFamily(v, dropped.outside(tails), spouses, selecting[v], visit); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// visitFamily visits the edges between v and the nodes with a tail or an arrowhead on them. Where v
// is an ancestor of a selected node, the former find v in their turn, and the edge has two tails.
func visitFamily(v int32, tails, spouses []int32, selecting bool, visit func(Edge) error) (err error) {
	for _, w := range tails {
		switch {
		case err != nil:
		case !selecting:
			err = visit(Edge{w, v, graph.Arrow})
		case w < v:
			err = visit(Edge{w, v, graph.Line})
		}
	}
	for i := 0; i < len(spouses) && err == nil; i++ {
		err = visit(Edge{spouses[i], v, graph.Bidirected}.normal())
	}
	return err
}

// belowUnobserved returns the nodes outside the ancestral set that descend from an unobserved node that the latest search reached.
func (m *moralGraph) belowUnobserved() graph.Set {
	var sources []int32
	for v, reached := range m.reached {
		if reached && m.uncuttable[v] {
			sources = append(sources, int32(v))
		}
	}
	return graph.NewSet(m.size(), m.ancestral.outside(m.where(m.descendants(sources).has))...)
}

// inseparable reports whether no set of cuttable nodes separates a from b. It changes the ancestral set.
func (m *moralGraph) inseparable(a, b int32) bool {
	m.ancestral = m.ancestors([]int32{a, b}, m.given)
	return slices.Contains(m.boundary([]int32{a}, m.cuttable), b)
}

// checkMAG returns a *Flaw unless the member of a mixed graph is ancestral and maximal, and so its own MAG.
func (g *mixedGraph) checkMAG(ctx context.Context, member *DAG) error {
	return member.eachMAGEdge(ctx, func(edge Edge) error {
		if edge.Mark == graph.Bidirected && g.apart(edge.From, edge.To) {
			return newFlaw(notMaximal, edge)
		}
		if edge.Mark == graph.Arrow && !member.hasArrow(edge.From, edge.To) {
			// A node gains a parent only by way of a <-> with one of its ancestors.
			spouse := member.ancestors([]int32{edge.To}).among(g.neighbours(edge.To, graph.Bidirected))[0]
			return newFlaw(notAncestral, Edge{spouse, edge.To, graph.Bidirected})
		}
		return nil
	})
}
