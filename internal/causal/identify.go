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
	// NoSet says that no adjustment set exists, which saves the search for one.
	NoSet bool
}

// Identification says how an effect is identified, or has the Hedge that shows that it is not.
type Identification struct {
	Strategy Strategy
	// Set is what to adjust for, or the mediators of the front door.
	Set []int32
	// Formula is nil if it is past its limit.
	Formula formula.Product
	Hedge   *Hedge
	// Zero says that no causal path leads from X to Y.
	Zero bool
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

func (d *Diagram) identify(ctx context.Context, b *formula.Builder, q IdentifyQuery) (found Identification, err error) {
	var sets Sets
	if !q.NoSet {
		if sets, err = d.AdjustmentSets(ctx, Total, Query{X: q.X, Y: q.Y, Kind: Smallest}); err != nil {
			return found, err
		}
	}
	// The effective exposures have a causal path to Y that passes no other. Setting the rest changes nothing.
	leadsToY := d.closure(d.parents, q.Y, d.setOf(q.X))
	effective := slices.DeleteFunc(slices.Clone(q.X), func(v int32) bool { return !slices.ContainsFunc(d.children(v), leadsToY.has) })
	found.Strategy, found.Zero = ByID, len(effective) == 0
	if len(sets.Items) > 0 {
		found.Strategy, found.Set = ByAdjustment, sets.Items[0]
	} else if !found.Zero {
		if found.Set = d.frontDoor(ctx, q.X, q.Y); found.Set != nil {
			found.Strategy = ByFrontDoor
		}
	}
	switch {
	case found.Zero:
		found.Formula = formula.Product{formula.Probability(q.Y, nil)}
	case !b.Check(ctx, len(found.Set)):
	case found.Strategy == ByAdjustment:
		found.Formula = adjusted(ctx, b, q.Y, q.X, found.Set)
	case found.Strategy == ByFrontDoor:
		mediated := append(formula.Product{b.Probability(found.Set, q.X)}, adjusted(ctx, b, q.Y, found.Set, q.X)...)
		found.Formula = b.Sum(ctx, mediated, found.Set)
	case len(effective) < len(q.X):
		q.X, q.NoSet = effective, false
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
