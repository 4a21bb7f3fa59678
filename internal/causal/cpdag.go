package causal

import (
	"context"
	"slices"

	"collider/internal/graph"
)

// pattern is a DAG in which some arrows are compelled. The others stand for undirected edges.
type pattern struct {
	*DAG
	// compelled has a flag for each entry of parentsByRank.
	compelled []bool
}

func (d *DAG) newPattern() pattern { return pattern{d, make([]bool, len(d.parentsByRank.Targets))} }

// into returns the parents of v, and whether the arrow from each is compelled.
func (p pattern) into(v int32) (parents []int32, compelled []bool) {
	start, end := p.parentsByRank.Offsets[p.rank[v]], p.parentsByRank.Offsets[p.rank[v]+1]
	return p.parentsByRank.Targets[start:end], p.compelled[start:end]
}

// edge reports whether two nodes are adjacent, and whether by a compelled arrow in either direction.
func (p pattern) edge(a, b int32) (adjacent, compelled bool) {
	if p.rank[a] > p.rank[b] {
		a, b = b, a
	}
	parents, flags := p.into(b)
	i, adjacent := slices.BinarySearch(parents, a)
	return adjacent, adjacent && flags[i]
}

// cpdag returns the edges of the DAG's equivalence class (Chickering, "A transformational characterization of
// equivalent Bayesian network structures", 1995), in about O(nodes + edges). The DAG must have no hidden nodes.
func (d *DAG) cpdag() []Edge {
	p := d.newPattern()
	edges := make([]Edge, 0, len(p.compelled))
	for _, y := range d.order {
		parents, compelled := p.into(y)
		all := len(parents) > 0 && p.inheritCompelled(parents, compelled)
		for i, parent := range parents {
			if compelled[i] = compelled[i] || all; compelled[i] {
				edges = append(edges, Edge{parent, y, graph.Arrow})
			} else {
				edges = append(edges, Edge{parent, y, graph.Line}.normal())
			}
		}
	}
	return edges
}

// inheritCompelled flags those of a node's parents that have a compelled arrow
// into its latest parent. It reports whether all its arrows are compelled instead.
func (p pattern) inheritCompelled(parents []int32, compelled []bool) (all bool) {
	latest := slices.MaxFunc(parents, func(a, b int32) int { return int(p.rank[a] - p.rank[b]) })
	grandparents, inherited := p.into(latest)
	shared := 0
	for i, w := range grandparents {
		if at, found := slices.BinarySearch(parents, w); found {
			compelled[at] = inherited[i]
			shared++
		} else if inherited[i] {
			return true
		}
	}
	return shared < len(parents)-1
}

// closePDAG finds a member, and closes the diagram under Meek's rules ("Causal inference and causal
// explanation with background knowledge", 1995). The rules direct an edge only as the member does, and
// for the edges into one node they look only at those and at earlier ones. So one sweep is enough.
func (d *Diagram) closePDAG(ctx context.Context) (err error) {
	if d.DAG, err = d.mixed.extend(ctx); err != nil {
		return err
	}
	p := d.newPattern()
	for _, b := range d.order {
		if err := ctx.Err(); err != nil {
			return err
		}
		parents, compelled := p.into(b)
		// Both lists are sorted.
		row := d.mixed.at(b)
		for i, a := range parents {
			for row[0].to != a {
				row = row[1:]
			}
			compelled[i] = row[0].mark != graph.Circles
		}
		for changed := true; changed; {
			changed = false
			for i, a := range parents {
				if !compelled[i] && p.meekCompels(a, b) {
					compelled[i], changed = true, true
					d.mixed.set(a, graph.Arrow, b)
					d.Implied = append(d.Implied, Edge{a, b, graph.Arrow})
				}
			}
		}
	}
	return nil
}

// meekCompels reports whether one of the four rules turns a -- b into a -> b. Since that
// makes no new collider, a is adjacent to every other parent of b.
func (p pattern) meekCompels(a, b int32) bool {
	apart := func(v, w int32) bool {
		adjacent, _ := p.edge(v, w)
		return !adjacent
	}
	undirectedToA := func(v int32) bool {
		adjacent, compelled := p.edge(a, v)
		return adjacent && !compelled
	}
	var beside []int32
	return p.anyCompelledParent(a, func(c int32) bool { return apart(c, b) }) || // 1: c -> a -- b
		p.anyCompelledParent(b, func(c int32) bool {
			if undirectedToA(c) {
				if slices.ContainsFunc(beside, func(d int32) bool { return apart(c, d) }) {
					return true // 3: a -- c -> b <- d -- a
				}
				beside = append(beside, c)
			} else if p.rank[a] < p.rank[c] {
				return true // 2: a -> c -> b
			}
			return p.anyCompelledParent(c, func(d int32) bool { return undirectedToA(d) && apart(d, b) }) // 4: a -- d -> c -> b
		})
}

func (p pattern) anyCompelledParent(v int32, test func(parent int32) bool) bool {
	parents, compelled := p.into(v)
	for i, parent := range parents {
		if compelled[i] && test(parent) {
			return true
		}
	}
	return false
}
