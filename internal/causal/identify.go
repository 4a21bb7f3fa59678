package causal

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"collider/internal/causal/formula"
)

// Strategy is how an effect is identified.
type Strategy string

// ByAdjustment and ByFrontDoor rest on a set of nodes. ByID is the general algorithm.
const (
	ByAdjustment Strategy = "adjustment"
	ByFrontDoor  Strategy = "front_door"
	ByID         Strategy = "id"
)

// IdentifyQuery asks for P(Y | do(X)) in terms of the nodes that are neither latent nor in Exclude. X and Y must be among those.
type IdentifyQuery struct {
	X, Y, Exclude []int32
	// MaxSize bounds the names in the formula, and MaxEdges the latent projection.
	MaxSize, MaxEdges int
}

// Identification says how an effect is identified, or has the Hedge that shows that it is not.
type Identification struct {
	Strategy Strategy
	// Set is what to adjust for, or the mediators of the front door.
	Set []int32
	// Formula is nil if it is past its limit.
	Formula formula.Product
	Hedge   *Hedge
}

// Identify takes the simplest strategy that works. It takes no account of selection, and the class must be DAG.
func (d *Diagram) Identify(ctx context.Context, q IdentifyQuery) (Identification, error) {
	observed := &Diagram{DAG: d.withMarks(Marks{Latent: union(d.Marks.Latent, q.Exclude)})}
	m := d.moralize(nil, nil, nil)
	b := &formula.Builder{Independent: d.Separated, Rank: d.rank, MaxSize: q.MaxSize, Relevant: func(x, given []int32) []int32 {
		m.ancestral = d.ancestors(x, given)
		return m.reachedPart(x, given)
	}}
	found, err := observed.identify(ctx, b, q)
	if b.Check(ctx, found.Formula.Size()); errors.Is(b.Err, formula.ErrTooLarge) {
		found.Formula, b.Err = nil, nil
	}
	return found, cmp.Or(err, b.Err)
}

func (d *Diagram) identify(ctx context.Context, b *formula.Builder, q IdentifyQuery) (found Identification, _ error) {
	sets, err := d.AdjustmentSets(ctx, Total, Query{X: q.X, Y: q.Y, Kind: Smallest})
	if err != nil {
		return found, err
	}
	// The effective exposures have a causal path to Y that passes no other. Setting the rest changes nothing.
	leadsToY := d.closure(d.parents, q.Y, d.setOf(q.X))
	effective := slices.DeleteFunc(slices.Clone(q.X), func(v int32) bool { return !slices.ContainsFunc(d.children(v), leadsToY.has) })
	if found.Strategy = ByID; sets.Obstacle == nil {
		found.Strategy, found.Set = ByAdjustment, sets.Items[0]
	} else if len(effective) > 0 {
		if found.Set = d.frontDoor(ctx, q.X, q.Y); found.Set != nil {
			found.Strategy = ByFrontDoor
		}
	}
	switch {
	case len(effective) == 0:
		found.Formula = formula.Product{formula.Probability(q.Y, nil)}
	case !b.Check(ctx, len(found.Set)):
	case found.Strategy == ByAdjustment:
		found.Formula = adjusted(ctx, b, q.Y, q.X, found.Set)
	case found.Strategy == ByFrontDoor:
		mediated := append(formula.Product{b.Probability(found.Set, q.X)}, adjusted(ctx, b, q.Y, found.Set, q.X)...)
		found.Formula = b.Sum(ctx, mediated, found.Set)
	case len(effective) < len(q.X):
		q.X = effective
		found, err = d.identify(ctx, b, q)
		found.Strategy, found.Set = ByID, nil
	default:
		found.Formula, found.Hedge, err = d.id(ctx, b, q)
	}
	return found, err
}

// withMarks returns the same graph with other marks.
func (d *DAG) withMarks(marks Marks) *DAG {
	return &DAG{
		Marks: marks, firstHidden: d.firstHidden, order: d.order, rank: d.rank,
		parentsByRank: d.parentsByRank, childrenByNode: d.childrenByNode, idleWorkspace: d.idleWorkspace,
	}
}

// adjusted returns the sum over z of P(y | x, z) P(z).
func adjusted(ctx context.Context, b *formula.Builder, y, x, z []int32) formula.Product {
	p := formula.Product{b.Probability(y, slices.Concat(x, z))}
	if len(z) > 0 {
		p = append(p, formula.Probability(z, nil))
	}
	return b.Sum(ctx, p, z)
}

// frontDoor returns a set that meets Pearl's front-door criterion, or nil: it meets every directed path from x to y, no
// back-door path to it from x is open, and x blocks every one from it to y. It first finds the largest set with the last
// two properties, and then takes from that what is needed (Wienöbst, van der Zander and Liśkiewicz, "Linear-time algorithms
// for front-door adjustment in causal graphs", 2024). Here each of the rounds, which are few, takes O(nodes + edges).
func (d *DAG) frontDoor(ctx context.Context, x, y []int32) []int32 {
	all := slices.Repeat(nodeSet{true}, d.size())
	withoutChildren := func(nodes []int32) *DAG { return d.withoutEdges(d.setOf(nodes), all) }
	largest := d.unobserved(y).outside(d.ancestors(y).among(withoutChildren(x).SeparatedNodes(x, nil)))
	// firstOn returns the first nodes of a set, or of y, on the directed paths from x.
	firstOn := func(set []int32) []int32 {
		stops := d.setOf(set, y)
		return stops.among(d.where(d.withoutEdges(stops, all).descendants(x).has))
	}
	for before := none; len(largest) != before && ctx.Err() == nil; {
		before, largest = len(largest), d.setOf(withoutChildren(largest).SeparatedNodes(y, x)).among(largest)
		if slices.ContainsFunc(firstOn(largest), d.setOf(y).has) {
			return nil
		}
	}
	// The nodes that are nearest to y on each directed path are enough.
	nearest := d.withoutEdges(all, d.setOf(largest, x)).ancestors(y).among(largest)
	set := firstOn(nearest)
	for len(set) > 0 && ctx.Err() == nil {
		path := withoutChildren(set).OpenPath(set, y, x)
		if path == nil {
			return set
		}
		set = union(set, d.setOf(nearest).among(path.Nodes))
	}
	return nil
}
