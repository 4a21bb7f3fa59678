package causal

import (
	"cmp"
	"context"
	"slices"
)

// Kind says which sets a query wants.
type Kind string

// A set is minimal when no smaller part of it that holds the included nodes
// would do. The canonical set is every ancestor that a set may hold.
const (
	Minimal   Kind = "minimal"
	Smallest  Kind = "smallest"
	All       Kind = "all"
	Canonical Kind = "canonical"
)

// Query asks for sets between X and Y that hold Include, and no node that is
// latent or in Exclude.
type Query struct {
	X, Y, Include, Exclude []int32
	Kind                   Kind
	Limit                  Limit
}

// Obstacle says why no set exists, or why a given set fails. It has an open
// path, or nodes that the set may not hold, or both: then those nodes are the
// ones that would have closed the path.
type Obstacle struct {
	Path                        *Path
	Latent, Forbidden, Excluded []int32
	// Selected are the selected nodes at fault. The path then leads to one of them.
	Selected []int32
}

// Sets is the answer to a Query: sets, the smaller first, or an obstacle.
type Sets struct {
	Sets      [][]int32
	Truncated bool
	Obstacle  *Obstacle
}

// Separators finds sets that d-separate X from Y (van der Zander, Liśkiewicz and
// Textor, "Separators and adjustment sets in causal graphs", 2019). A minimal
// or canonical one takes O(nodes + edges), the smallest a maximum flow, and all
// minimal ones O(nodes + edges) for each node of each set that is listed.
func (d *DAG) Separators(ctx context.Context, q Query) (Sets, error) {
	return d.separators(ctx, q, d.setOf(), nil)
}

// separators also keeps forbidden nodes out of the sets, and conditions on the
// selected ones without listing them.
func (d *DAG) separators(ctx context.Context, q Query, forbidden nodeSet, selected []int32) (Sets, error) {
	if obstacle := d.refuse(q.Include, forbidden); obstacle != nil {
		return Sets{Obstacle: obstacle}, nil
	}
	given := union(q.Include, selected)
	barred := d.where(func(v int32) bool { return forbidden[v] })
	m := d.moralize(d.ancestors(q.X, q.Y, given), d.unobserved(q.X, q.Y, q.Exclude, barred), given)
	canonical := func() []int32 { return d.where(func(v int32) bool { return m.within[v] && m.cuttable(v) }) }
	nearest, exists := m.nearestCut(q.X, q.Y)
	if !exists {
		// If any set separates, the canonical one does.
		return Sets{Obstacle: d.blame(d.OpenPath(q.X, q.Y, union(canonical(), given)), q.Exclude, forbidden)}, nil
	}

	var answer Sets
	isSelected := d.setOf(selected)
	add := func(cut []int32) bool {
		set := isSelected.outside(union(cut, q.Include))
		if answer.Truncated = q.Kind == All && !q.Limit.admit(len(set)); !answer.Truncated {
			answer.Sets = append(answer.Sets, set)
		}
		return !answer.Truncated
	}
	var err error
	switch q.Kind {
	case Minimal:
		add(nearest)
	case Canonical:
		add(canonical())
	case Smallest:
		nearest, err = m.smallestCut(ctx, q.X, q.Y)
		add(nearest)
	case All:
		err = m.eachCut(ctx, q.X, q.Y, nearest, add)
	}
	if err != nil {
		return Sets{}, err
	}
	slices.SortFunc(answer.Sets, smallerFirst)
	return answer, nil
}

func smallerFirst(a, b []int32) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b))
}

// refuse returns the members that a set may not hold, or nil when there are none.
func (d *DAG) refuse(members []int32, forbidden nodeSet) *Obstacle {
	latent := d.unobserved()
	obstacle := &Obstacle{Latent: latent.among(members), Forbidden: forbidden.among(latent.outside(members))}
	if len(obstacle.Latent)+len(obstacle.Forbidden) == 0 {
		return nil
	}
	return obstacle
}

// blame says why each node that would close an open path is not to be had.
func (d *DAG) blame(path *Path, exclude []int32, forbidden nodeSet) *Obstacle {
	closers := path.NonColliders()
	obstacle := cmp.Or(d.refuse(closers, forbidden), &Obstacle{})
	obstacle.Path = path
	obstacle.Excluded = d.setOf(obstacle.Latent, obstacle.Forbidden).outside(d.setOf(exclude).among(closers))
	return obstacle
}

// Redundant returns, for a z that d-separates x from y, the nodes that a minimal
// separator within z does without: none exactly when z is minimal. It takes
// O(nodes + edges).
func (d *DAG) Redundant(x, y, z []int32) []int32 {
	m := d.moralize(d.ancestors(x, y), nil, nil)
	return d.setOf(m.facing(y, m.facing(x, z))).outside(z)
}
