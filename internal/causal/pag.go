package causal

import (
	"context"
	"slices"

	"collider/internal/graph"
)

// The rules in this file are R1 to R4 and R8 to R10 of Zhang, "On the completeness of orientation rules for
// causal discovery in the presence of latent confounders and selection bias", 2008. The others are for selection.

// closeAncestral closes a MAG or PAG under the rules, and finds a member by Zhang's theorem 2.
func (d *Diagram) closeAncestral(ctx context.Context) (err error) {
	g, given := d.mixed, d.mixed.clone()
	// A flaw is easiest to see among the marks that were given.
	if flaw := g.cycleAmong(g.allEdges()); flaw != nil {
		return flaw
	}
	if err := g.orient(ctx, nil); err != nil {
		return err
	}
	if d.DAG, err = g.extend(ctx); err != nil {
		return err
	}
	mag := g.withMarksOf(d.DAG)
	if flaw := given.colliderNewIn(mag); flaw != nil {
		return flaw
	}
	if err := mag.checkMAG(ctx, d.DAG); err != nil || d.Class == graph.MAG {
		return err
	}
	for b, half := range g.each() {
		if half.mark.From == graph.Circle && g.isDiscriminated(b, half.to) {
			return newFlaw(undecided, g.edge(b, *half))
		}
	}
	pag, err := mag.pag(ctx)
	d.Implied, d.Assumed = g.changedFrom(given), g.changedFrom(pag)
	return err
}

// withMarksOf returns a copy with the marks of a member.
func (g *mixedGraph) withMarksOf(member *DAG) *mixedGraph {
	mag := g.clone()
	for v, half := range mag.each() {
		if member.hasArrow(v, half.to) {
			mag.set(v, graph.Arrow, half.to)
		}
	}
	return mag
}

// colliderNewIn returns an unshielded collider that the graph lacks, and a copy with more marks has.
func (g *mixedGraph) colliderNewIn(mag *mixedGraph) *Flaw {
	for v, half := range mag.each() {
		if half.mark.From == graph.Arrowhead && g.between(v, half.to).mark.From != graph.Arrowhead {
			if other := mag.unshieldedInto(v, half.to); other != none {
				return newFlaw(newCollider, mag.edge(v, *half), mag.edge(v, *mag.between(v, other)))
			}
		}
	}
	return nil
}

// unshieldedInto returns a node with an arrowhead at v that is apart from w, or none.
func (g *mixedGraph) unshieldedInto(v, w int32) int32 {
	return g.neighbour(v, func(half halfEdge) bool { return half.mark.From == graph.Arrowhead && g.apart(half.to, w) })
}

// neighbour returns the node at the first edge of v that passes a test, or none.
func (g *mixedGraph) neighbour(v int32, test func(halfEdge) bool) int32 {
	if i := slices.IndexFunc(g.at(v), test); i >= 0 {
		return g.at(v)[i].to
	}
	return none
}

// pag returns the PAG of a MAG. Each round of the rules takes about O(nodes × edges) at worst, and there are few.
func (g *mixedGraph) pag(ctx context.Context) (*mixedGraph, error) {
	pag := g.clone()
	pag.class = graph.PAG
	for _, half := range pag.each() {
		half.mark = graph.Circles
	}
	for v, half := range g.each() {
		if half.mark.From == graph.Arrowhead && g.unshieldedInto(v, half.to) != none {
			pag.set(v, graph.EdgeMark{From: graph.Arrowhead, To: pag.between(v, half.to).mark.To}, half.to)
		}
	}
	return pag, pag.orient(ctx, g)
}

// orient replaces circles until no rule applies. R4 takes its answers from a member, and is left out if that is nil.
func (g *mixedGraph) orient(ctx context.Context, mag *mixedGraph) error {
	for changed := true; changed && ctx.Err() == nil; {
		changed = false
		for b, half := range g.each() {
			if half.mark.From == graph.Circle && ctx.Err() == nil && g.orientEnd(b, *half, mag) {
				changed = true
			}
		}
		changed = changed || g.addTails(ctx)
	}
	return ctx.Err()
}

// orientEnd applies R1 to R4 and R8 to the circle at b on its edge to c, and reports whether one has replaced it.
func (g *mixedGraph) orientEnd(b int32, half halfEdge, mag *mixedGraph) bool {
	c := half.to
	mediates := func(toA halfEdge) bool { return toA.mark == graph.Arrow && g.has(toA.to, graph.Arrow, c) }
	switch {
	case g.unshieldedInto(b, c) != none, g.neighbour(b, mediates) != none: // R1, R8
		g.set(b, graph.Arrow, c)
	case g.needsArrowhead(b, c):
		g.set(b, graph.EdgeMark{From: graph.Arrowhead, To: half.mark.To}, c)
	case mag != nil && g.isDiscriminated(b, c): // R4
		g.set(b, mag.between(b, c).mark, c)
	default:
		return false
	}
	return true
}

// needsArrowhead reports whether R2 or R3 puts an arrowhead at b on its edge to c.
func (g *mixedGraph) needsArrowhead(b, c int32) bool {
	var withCircleAtC []int32
	for _, toA := range g.at(b) {
		a := toA.to
		fromC := g.between(c, a)
		switch {
		case toA.mark.From != graph.Arrowhead || fromC == nil:
		case fromC.mark == graph.Arrow, fromC.mark.To == graph.Arrowhead && toA.mark.To == graph.Tail:
			return true // R2: c -> a *-> b, or c *-> a -> b
		case fromC.mark.From != graph.Circle:
		case slices.ContainsFunc(withCircleAtC, func(other int32) bool { return g.apart(a, other) }):
			return true // R3: a *-> b <-* other, and a *-o c o-* other
		default:
			withCircleAtC = append(withCircleAtC, a)
		}
	}
	return false
}

// isDiscriminated reports whether a discriminating path for b ends in c. Up to the
// node before b, such a path is just what makes that node's arrow into c visible.
func (g *mixedGraph) isDiscriminated(b, c int32) bool {
	return slices.ContainsFunc(g.at(b), func(toA halfEdge) bool {
		return toA.mark.To == graph.Arrowhead && g.has(toA.to, graph.Arrow, c) && g.visible(toA.to, c)
	})
}

// addTails applies R9 and R10, and reports whether that changed a mark. Of two neighbours of a that are
// apart and have no arrowhead at it, one is its child. An unshielded, possibly directed walk that starts with
// an arrow is directed. So a o-> c is an arrow if such walks lead through both to c, or to a parent of c.
func (g *mixedGraph) addTails(ctx context.Context) (changed bool) {
	walker := g.newWalker(true)
	for c := int32(0); int(c) < g.size() && ctx.Err() == nil; c++ {
		open := g.neighbours(c, graph.CircleArrow.Reversed())
		if len(open) == 0 {
			continue
		}
		// One search backward finds the first steps of all those walks.
		firstSteps := make([][]int32, len(open))
		for _, step := range walker.walk(append(g.parents(c), c), nil) {
			a := step.To
			i, isOpen := slices.BinarySearch(open, a)
			if !isOpen || step.From == none || !g.has(a, graph.CircleArrow, c) {
				continue
			}
			if slices.ContainsFunc(firstSteps[i], func(other int32) bool { return g.apart(step.From, other) }) {
				g.set(a, graph.Arrow, c)
				changed = true
			}
			firstSteps[i] = append(firstSteps[i], step.From)
		}
	}
	return changed
}
