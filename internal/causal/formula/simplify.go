package formula

import (
	"context"
	"errors"
	"reflect"
	"slices"
)

// ErrTooLarge says that a formula, or a step toward it, has more names than its limit.
var ErrTooLarge = errors.New("the formula is too large")

// Builder does algebra on the factors of one distribution, which must be positive. It keeps its
// first error, and from then on its results mean nothing.
type Builder struct {
	// Independent reports whether x is independent of y given z.
	Independent func(x, y, z []int32) bool
	// Relevant returns those of the given nodes on which x depends, given the others.
	Relevant func(x, given []int32) []int32
	// Rank gives each node its place in a topological order.
	Rank []int32
	// MaxSize bounds Product.Size.
	MaxSize int
	Err     error
}

// Check keeps the error of a product that is too large, or of a cancelled context, and reports whether all is well.
func (b *Builder) Check(ctx context.Context, size int) bool {
	if b.Err == nil {
		b.Err = ctx.Err()
	}
	if b.Err == nil && size > b.MaxSize {
		b.Err = ErrTooLarge
	}
	return b.Err == nil
}

// Probability returns P(of | given), without the given nodes that make no difference.
func (b *Builder) Probability(of, given []int32) *Factor {
	return Probability(of, b.Relevant(of, given))
}

// Sum returns the sum of a product over some of its heads. It removes the nodes that it can, as in
// Tikka and Karvanen, "Simplifying probabilistic expressions in causal inference", 2017. Each of the
// others is summed over no more factors than it must be.
func (b *Builder) Sum(ctx context.Context, p Product, nodes []int32) Product {
	nodes = slices.Clone(nodes)
	slices.SortFunc(nodes, func(v, w int32) int { return int(b.Rank[w] - b.Rank[v]) })
	for before := 0; before != len(nodes); {
		before = len(nodes)
		nodes = slices.DeleteFunc(nodes, func(v int32) bool {
			shorter, removed := b.remove(ctx, p, v)
			if removed {
				p = shorter
			}
			return removed
		})
	}
	for nodes = union(nodes); len(nodes) > 0 && b.Check(ctx, p.Size()); {
		var linked Product
		var summed []int32
		for more := nodes[:1]; len(more) > 0; more = among(linked.Free(), nodes) {
			summed, nodes = union(summed, more), minus(nodes, more)
			var with Product
			with, p = p.split(more...)
			linked = append(linked, with...)
		}
		// A sum over all the heads of its factors is 1.
		if sum := newSum(summed, b.Ordered(linked)); len(sum.heads) > 0 {
			p = append(p, sum)
		}
	}
	return b.Ordered(p)
}

// remove sums a product over one node, if that takes no new sum around several factors.
func (b *Builder) remove(ctx context.Context, p Product, v int32) (_ Product, removed bool) {
	if !b.Check(ctx, p.Size()) {
		return nil, false
	}
	with, without := p.split(v)
	if len(with) > 1 {
		joint, rest := b.join(with, without)
		if joint == nil {
			return nil, false
		}
		with, without = Product{joint}, rest
	}
	switch f := with[0]; {
	case len(f.heads) == 1:
		return without, true
	case f.Of != nil:
		return append(without, b.Probability(minus(f.Of, []int32{v}), f.Given)), true
	case f.Summed != nil:
		return append(without, b.Sum(ctx, f.Parts, append([]int32{v}, f.Summed...))...), true
	default:
		return append(without, newRatio(minus(f.heads, []int32{v}), b.Sum(ctx, f.Parts, []int32{v}), f.Divisors)), true
	}
}

// join writes a group of factors as one probability by the chain rule, or returns nil. That may take
// some of the other factors, whose nodes lie between those of the group. It returns the rest of them.
func (b *Builder) join(group, others Product) (joint *Factor, rest Product) {
	heads, needed := group.heads(), group.Free()
	for _, f := range b.Ordered(others) {
		if f.Of != nil && meet(f.Of, needed) && meet(f.Given, heads) {
			group, heads = append(group, f), union(heads, f.Of)
		} else {
			rest = append(rest, f)
		}
	}
	group = b.Ordered(group)
	if slices.ContainsFunc(group, func(f *Factor) bool { return f.Of == nil }) {
		return nil, nil
	}
	independent := func(x, y, z []int32) bool { return len(y) == 0 || b.Independent(x, y, z) }
	joint = group[0]
	for _, f := range group[1:] {
		// P(J | c) P(K | g) is P(J, K | c, g less J) if each can be given all that comes before it.
		extra := minus(f.Given, joint.free)
		if meet(f.Of, joint.free) || !independent(joint.Of, extra, joint.Given) || !independent(f.Of, minus(joint.free, f.Given), f.Given) {
			return nil, nil
		}
		joint = Probability(slices.Concat(joint.Of, f.Of), slices.Concat(joint.Given, extra))
	}
	return joint, rest
}

// Conditional returns the distribution that a product gives some of its heads, given all the others.
func (b *Builder) Conditional(ctx context.Context, p Product, nodes []int32) Product {
	nodes = union(nodes)
	p, _ = p.split(nodes...)
	if slices.Equal(p.heads(), nodes) || b.Err != nil {
		return p
	}
	if joint, _ := b.join(p, nil); joint != nil {
		return Product{b.Probability(nodes, minus(joint.free, nodes))}
	}
	return Product{newRatio(nodes, p, b.Sum(ctx, p, nodes))}
}

// Cancelled returns a product without the factors that are the divisors of another, and without those divisors.
func (p Product) Cancelled() Product {
	for i, ratio := range p {
		if ratio.Divisors == nil {
			continue
		}
		rest := slices.DeleteFunc(slices.Delete(slices.Clone(p), i, i+1), func(f *Factor) bool {
			return slices.ContainsFunc(ratio.Divisors, func(divisor *Factor) bool { return reflect.DeepEqual(f, divisor) })
		})
		if len(rest) == len(p)-1-len(ratio.Divisors) {
			return append(rest, ratio.Parts...).Cancelled()
		}
	}
	return p
}

// Ordered returns a product with its factors in the order of their first heads, so that causes come first.
func (b *Builder) Ordered(p Product) Product {
	first := func(f *Factor) int32 {
		return b.Rank[slices.MinFunc(f.heads, func(v, w int32) int { return int(b.Rank[v] - b.Rank[w]) })]
	}
	return slices.SortedFunc(slices.Values(p), func(f, g *Factor) int { return int(first(f) - first(g)) })
}
