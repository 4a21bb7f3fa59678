package causal

import (
	"context"
	"slices"

	"collider/internal/causal/formula"
	"collider/internal/graph"
)

// Hedge shows that an effect is not identifiable (Shpitser and Pearl, "Identification of joint interventional
// distributions in recursive semi-Markovian causal models", 2006). In the latent projection, <-> edges connect
// Forest, which meets X, and its part Subforest, which does not. Within each, every node has a directed
// path to one of Roots. Those are in Subforest, and have directed paths to Y that avoid X.
type Hedge struct {
	Forest, Subforest, Roots []int32
	// Path is a chain of <-> within Forest, from a node of X to one of its children.
	Path *Path
}

// projection is the latent projection of the ancestors of Y. Its lists of nodes are in topological order.
type projection struct {
	parents, spouses graph.Adjacency
	// unseen is scratch space, and all false between searches.
	unseen nodeSet
}

// id is the algorithm of Tian and Pearl ("A general identification condition for causal effects", 2002), which is
// complete. A district is a set that <-> edges connect, and Q[S] the distribution of S when all else is set. The effect
// is a sum of the product of Q[C] over the districts C of the nodes that reach Y without passing X. Deciding
// takes O(nodes × (nodes + edges)) for each, at worst. The formula can be exponential, so b may give up on it.
func (d *DAG) id(ctx context.Context, b *formula.Builder, q IdentifyQuery) (formula.Product, *Hedge, error) {
	nodes := d.ancestors(q.Y).among(d.unobserved().outside(d.order))
	p, err := d.project(ctx, nodes, q.MaxEdges)
	if err != nil {
		return nil, nil, err
	}
	affecting := p.reach(p.parents, q.Y, d.setOf(q.X).outside(nodes))
	districtOf := map[int32][]int32{}
	for _, district := range p.districts(nodes) {
		for _, v := range district {
			districtOf[v] = district
		}
	}
	var descents [][][]int32
	for _, c := range p.districts(affecting) {
		t := districtOf[c[0]]
		if len(t) > len(c) {
			// What is no ancestor of c would only have to be summed out again.
			t = p.reach(p.spouses, c, p.reach(p.parents, c, nodes))
		}
		descent := p.descend(c, t)
		if t = descent[len(descent)-1]; len(t) > len(c) || ctx.Err() != nil {
			return nil, p.hedge(c, t, d.setOf(q.X)), ctx.Err()
		}
		descents = append(descents, descent)
	}
	var product formula.Product
	for i := 0; i < len(descents) && b.Check(ctx, max(product.Size(), len(affecting))); i++ {
		product = append(product, p.districtFactor(ctx, b, descents[i])...)
	}
	return b.Sum(ctx, product, d.setOf(q.Y).outside(affecting)), nil, nil
}

func (d *DAG) project(ctx context.Context, nodes []int32, maxEdges int) (*projection, error) {
	var edges []Edge
	err := d.eachProjectedEdge(ctx, nodes, collector(&edges, maxEdges))
	var toParents, toSpouses []graph.Arc
	for _, e := range edges {
		if back := (graph.Arc{From: e.To, To: e.From}); e.Mark == graph.Arrow {
			toParents = append(toParents, back)
		} else {
			toSpouses = append(toSpouses, back, graph.Arc{From: e.From, To: e.To})
		}
	}
	return &projection{graph.NewAdjacency(d.size(), toParents), graph.NewAdjacency(d.size(), toSpouses), d.setOf()}, err
}

// spread returns the sources and the unseen nodes that edges lead to from them, which are then seen.
func (p *projection) spread(edges graph.Adjacency, sources []int32) []int32 {
	found := slices.Clone(sources)
	p.unseen.remove(found)
	for i := 0; i < len(found); i++ {
		for _, w := range edges.Of(found[i]) {
			if p.unseen[w] {
				p.unseen[w], found = false, append(found, w)
			}
		}
	}
	return found
}

// reach returns those of some nodes that the sources reach without leaving them.
func (p *projection) reach(edges graph.Adjacency, sources, within []int32) []int32 {
	p.unseen.add(within)
	defer p.unseen.remove(within)
	p.spread(edges, sources)
	return p.unseen.outside(within)
}

// districts splits some nodes into the districts of the graph among them.
func (p *projection) districts(nodes []int32) (districts [][]int32) {
	number := map[int32]int{}
	p.unseen.add(nodes)
	for _, v := range nodes {
		if p.unseen[v] {
			for _, w := range p.spread(p.spouses, []int32{v}) {
				number[w] = len(districts)
			}
			districts = append(districts, nil)
		}
		districts[number[v]] = append(districts[number[v]], v)
	}
	return districts
}

// descend shrinks the district t toward its part c, by turns to the ancestors of c and to the
// district of c. It returns t and each set after it. The last is c, unless the two form a hedge.
func (p *projection) descend(c, t []int32) (descent [][]int32) {
	for descent = [][]int32{t}; len(t) > len(c); {
		ancestors := p.reach(p.parents, c, t)
		if len(ancestors) == len(t) {
			break
		}
		t = p.reach(p.spouses, c, ancestors)
		descent = append(descent, ancestors, t)
	}
	return descent
}

// districtFactor returns Q of the last set of a descent.
func (p *projection) districtFactor(ctx context.Context, b *formula.Builder, descent [][]int32) (q formula.Product) {
	t := descent[0]
	for i := 0; i < len(t) && b.Check(ctx, q.Size()); i++ {
		// Among the nodes before it, a node depends only on its district and the parents of that.
		given := p.reach(p.spouses, t[i:i+1], t[:i])
		for _, v := range append(slices.Clone(given), t[i]) {
			given = append(given, p.parents.Of(v)...)
		}
		q = append(q, formula.Probability(t[i:i+1], given))
	}
	for ; len(descent) > 1 && b.Err == nil; descent = descent[2:] {
		ancestors, district := descent[1], graph.NewSet(len(p.unseen), descent[2]...)
		q = b.Sum(ctx, q, graph.NewSet(len(p.unseen), ancestors...).Absent(descent[0]))
		// Q of a district is the product of the conditionals of its nodes. Those of a run are taken at once.
		var next formula.Product
		for end := len(ancestors); len(district.Absent(ancestors[:end])) < end && b.Check(ctx, next.Size()); {
			start, inside := end-1, district.Has(ancestors[end-1])
			for start > 0 && district.Has(ancestors[start-1]) == inside {
				start--
			}
			if inside {
				next = append(next, b.Conditional(ctx, q, ancestors[start:end])...)
			}
			q, end = b.Sum(ctx, q, ancestors[start:end]), start
		}
		q = next.Cancelled()
	}
	return q
}

// hedge returns the hedge of a district t in which every node is an ancestor of its part c.
func (p *projection) hedge(c, t []int32, inX nodeSet) *Hedge {
	isParent := make(nodeSet, len(inX))
	for _, v := range c {
		isParent.add(p.parents.Of(v))
	}
	h := &Hedge{Forest: union(t), Subforest: union(c), Roots: union(isParent.outside(c))}
	var confounded []graph.Arc
	inT := graph.NewSet(len(inX), t...)
	for _, v := range t {
		for _, w := range p.spouses.Of(v) {
			if inT.Has(w) {
				confounded = append(confounded, graph.Arc{From: v, To: w})
			}
		}
	}
	for _, child := range inX.outside(t) {
		if i := slices.IndexFunc(p.parents.Of(child), func(v int32) bool { return inX[v] && inT.Has(v) }); i >= 0 {
			// With all else given, a chain of <-> is open.
			ends := []int32{p.parents.Of(child)[i], child}
			h.Path = New(len(inX), nil, confounded, Marks{}).OpenPath(ends[:1], ends[1:], graph.NewSet(len(inX), ends...).Absent(t))
			break
		}
	}
	return h
}
