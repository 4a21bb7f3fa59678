package causal

import (
	"cmp"
	"context"
	"slices"
)

// Kind says which sets a query wants.
type Kind string

// Minimal asks for one set from which no node can be dropped, the included ones aside,
// and All for every such set. Smallest asks for one with the fewest nodes. Canonical
// asks for all the ancestors of X, Y and the included nodes that a set may hold, and
// Optimal for those of them that are nearest to Y.
const (
	Minimal   Kind = "minimal"
	Smallest  Kind = "smallest"
	All       Kind = "all"
	Canonical Kind = "canonical"
	Optimal   Kind = "optimal"
)

// Query asks for sets between X and Y that hold Include, and no node that is
// latent or in Exclude.
type Query struct {
	X, Y, Include, Exclude []int32
	Kind                   Kind
	// Limit applies only to the kind All.
	Limit Limit
}

// Obstacle says why no set exists, or why a given set fails. It has an open
// path, or nodes that the set may not hold, or both: then those nodes are the
// ones that would have blocked the path.
type Obstacle struct {
	Path                        *Path
	Latent, Forbidden, Excluded []int32
	// Selected are the selected nodes at fault. The path then leads to one of them.
	Selected []int32
	// Edge, if it is set, is all of the obstacle: the edge from X that keeps the diagram from being amenable.
	Edge *Edge
}

// Sets is the answer to a Query: sets, the smaller first, or an obstacle.
type Sets struct {
	List[[]int32]
	Obstacle *Obstacle
	// Detour says that the Optimal set is not the plain O-set, since that has a node that no set may hold.
	Detour bool
}

// Separators finds sets that d-separate X from Y (van der Zander, Liśkiewicz and
// Textor, "Separators and adjustment sets in causal graphs", 2019). A minimal
// or canonical one takes O(nodes + edges), the smallest a maximum flow, and all
// minimal ones O(nodes + edges) for each node of each set that is listed.
func (d *DAG) Separators(ctx context.Context, q Query) (Sets, error) {
	return d.separators(ctx, q, d.setOf(), nil)
}

// separators is Separators with two additions: no set holds a forbidden node, and the
// selected nodes are conditioned on without being listed.
func (d *DAG) separators(ctx context.Context, q Query, forbidden nodeSet, selected []int32) (found Sets, err error) {
	if obstacle := d.unusable(q.Include, forbidden); obstacle != nil {
		return Sets{Obstacle: obstacle}, nil
	}
	given := union(q.Include, selected)
	m := d.moralize(d.ancestors(q.X, q.Y, given), d.unobserved(q.X, q.Y, q.Exclude, d.where(forbidden.has)), given)
	canonical := func() []int32 { return m.ancestral.among(d.where(m.cuttable)) }
	cut, exists := m.nearestCut(q.X, q.Y)
	if !exists {
		// The canonical set separates if any set does, so the path that it leaves open shows why none does.
		path := d.OpenPath(q.X, q.Y, union(canonical(), given))
		return Sets{Obstacle: d.unblockable(path, q.Exclude, forbidden)}, nil
	}

	isSelected := d.setOf(selected)
	setFor := func(cut []int32) []int32 { return isSelected.outside(union(cut, q.Include)) }
	switch q.Kind {
	case Minimal:
		found.Items = [][]int32{setFor(cut)}
	case Canonical:
		found.Items = [][]int32{setFor(canonical())}
	case Optimal:
		// The search passes the forbidden nodes, and so stops at the other parents of those on causal paths: at the
		// O-set of Henckel, Perković and Maathuis (2022). Going on past a parent that no set may hold gives the set of
		// Smucler, Sapienza and Rotnitzky (2022), which is the best of those that hold only ancestors.
		found.Items = [][]int32{setFor(m.boundary(q.Y, m.cuttable))}
		passable := d.setOf(q.Y, given, d.where(forbidden.has))
		for v, reached := range m.reached {
			found.Detour = found.Detour || reached && m.uncuttable[v] && !passable[v]
		}
	case Smallest:
		cut, err = m.smallestCut(ctx, q.X, q.Y)
		found.Items = [][]int32{setFor(cut)}
	case All:
		err = m.eachMinimalCut(ctx, q.X, q.Y, cut, func(cut []int32) bool {
			set := setFor(cut)
			return found.add(set, len(set), &q.Limit)
		})
	}
	if err != nil {
		return Sets{}, err
	}
	slices.SortFunc(found.Items, smallerFirst)
	return found, nil
}

func smallerFirst(a, b []int32) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b))
}

// unusable returns, as an obstacle, those of the nodes that are latent or forbidden.
// It returns nil when there are none.
func (d *DAG) unusable(nodes []int32, forbidden nodeSet) *Obstacle {
	latent := d.unobserved()
	obstacle := &Obstacle{Latent: latent.among(nodes), Forbidden: forbidden.among(latent.outside(nodes))}
	if len(obstacle.Latent)+len(obstacle.Forbidden) == 0 {
		return nil
	}
	return obstacle
}

// unblockable returns an open path as an obstacle, with one reason for each of its
// non-colliders why a set may not hold it.
func (d *DAG) unblockable(path *Path, exclude []int32, forbidden nodeSet) *Obstacle {
	nonColliders := path.NonColliders()
	obstacle := cmp.Or(d.unusable(nonColliders, forbidden), &Obstacle{})
	obstacle.Path = path
	obstacle.Excluded = d.setOf(obstacle.Latent, obstacle.Forbidden).outside(d.setOf(exclude).among(nonColliders))
	return obstacle
}

// Redundant takes a z that d-separates x from y, and returns nodes whose removal leaves
// a minimal separator. There are none exactly when z is minimal. It takes O(nodes + edges).
func (d *DAG) Redundant(x, y, z []int32) []int32 {
	m := d.moralize(d.ancestors(x, y), nil, nil)
	return d.setOf(m.reachedPart(y, m.reachedPart(x, z))).outside(z)
}
