// Package formula builds and prints expressions in the probabilities of observed nodes. Start with
// [Factor]. A [Builder] (simplify.go) does the algebra, and shortens what the independencies
// of a diagram allow. A [Notation] (print.go) writes the result.
package formula

import "slices"

// Factor is a distribution of some nodes given others. It is immutable, and may be part of many. It is one of:
//
//	P(Of | Given)                                  if Of is set
//	the sum of the product Parts over Summed       if Summed is set
//	the product Parts over the product Divisors    otherwise
//
// Sets of nodes are sorted.
type Factor struct {
	Of, Given, Summed []int32
	Parts, Divisors   Product

	// heads are the nodes over which the factor sums to 1, and free all on which its value may depend.
	heads, free []int32
	size        int
}

// Product is a product of factors with no head in common. The empty one is 1.
type Product []*Factor

// Probability returns P(of | given).
func Probability(of, given []int32) *Factor {
	of, given = union(of), union(given)
	return &Factor{Of: of, Given: given, heads: of, free: union(of, given), size: len(of) + len(given)}
}

func newSum(summed []int32, parts Product) *Factor {
	return &Factor{
		Summed: summed, Parts: parts, size: len(summed) + parts.Size(),
		heads: minus(parts.heads(), summed), free: minus(parts.Free(), summed),
	}
}

func newRatio(heads []int32, parts, divisors Product) *Factor {
	return &Factor{
		Parts: parts, Divisors: divisors, size: parts.Size() + divisors.Size(),
		heads: heads, free: union(parts.Free(), divisors.Free()),
	}
}

// Size counts the names that the product has when it is written out.
func (p Product) Size() (size int) {
	for _, f := range p {
		size += f.size
	}
	return size
}

// Free returns the nodes that no sum binds.
func (p Product) Free() []int32 { return p.collect(func(f *Factor) []int32 { return f.free }) }

func (p Product) heads() []int32 { return p.collect(func(f *Factor) []int32 { return f.heads }) }

func (p Product) collect(of func(*Factor) []int32) []int32 {
	var nodes []int32
	for _, f := range p {
		nodes = append(nodes, of(f)...)
	}
	return union(nodes)
}

// split returns the factors that depend on any of the nodes, and the others.
func (p Product) split(nodes ...int32) (with, without Product) {
	for _, f := range p {
		if meet(nodes, f.free) {
			with = append(with, f)
		} else {
			without = append(without, f)
		}
	}
	return with, without
}

func union(sets ...[]int32) []int32 {
	nodes := slices.Concat(sets...)
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func has(sorted []int32, v int32) bool {
	_, found := slices.BinarySearch(sorted, v)
	return found
}

func meet(nodes, sorted []int32) bool {
	return slices.ContainsFunc(nodes, func(v int32) bool { return has(sorted, v) })
}

func minus(nodes, sorted []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return has(sorted, v) })
}

func among(nodes, sorted []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return !has(sorted, v) })
}
