package similarity

import (
	"context"
	"math"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// A product is stored only if it has at most `growth` times the entries of its
// factors, and takes at most `effort` multiplications for each entry allowed. So
// author-venue is stored, and author-venue-author is not.
const (
	growth = 2
	effort = 32
)

// factor is a matrix with the names of itself and of its transpose.
type factor struct {
	sparse.Matrix
	name, transposedName string
}

func (f factor) transposed() factor {
	return factor{f.Transpose(), f.transposedName, f.name}
}

// named returns a cached matrix. Of a matrix and its transpose, one is kept.
func (x *index) named(ctx context.Context, name, transposedName string, build func() (sparse.Matrix, error)) (factor, error) {
	oriented := func(m sparse.Matrix, err error) (sparse.Matrix, error) {
		if m != nil && transposedName < name {
			m = m.Transpose()
		}
		return m, err
	}
	m, err := oriented(x.matrix(ctx, "matrix "+min(name, transposedName), func() (sparse.Matrix, error) { return oriented(build()) }))
	return factor{m, name, transposedName}, err
}

// counts returns the matrix that counts the instances of a pattern (section 4.3).
func (x *index) counts(ctx context.Context, p *pattern.Pattern) (factor, error) {
	name, transposedName := "("+p.String()+")", "("+p.Reverse().String()+")"
	switch p.Kind {
	case pattern.Step:
		return factor{x.step(p), name, transposedName}, nil
	case pattern.Sequence:
		factors, err := x.countsOfAll(ctx, p.Parts)
		if err != nil {
			return factor{}, err
		}
		product, err := x.multiply(ctx, factors)
		return factor{product, name, transposedName}, err
	}
	return x.named(ctx, name, transposedName, func() (sparse.Matrix, error) {
		parts, err := x.countsOfAll(ctx, p.Parts)
		if err != nil {
			return nil, err
		}
		return x.combine(ctx, p, parts)
	})
}

func (x *index) countsOfAll(ctx context.Context, patterns []*pattern.Pattern) (factors []factor, err error) {
	factors = make([]factor, len(patterns))
	for i, p := range patterns {
		if factors[i], err = x.counts(ctx, p); err != nil {
			return nil, err
		}
	}
	return factors, nil
}

// combine applies a pattern's outermost operator to the matrices of its parts.
func (x *index) combine(ctx context.Context, p *pattern.Pattern, parts []factor) (sparse.Matrix, error) {
	switch p.Kind {
	case pattern.Choice:
		return x.add(ctx, matrices(parts)...)
	case pattern.Skip:
		return x.storeIfItFits(ctx, sparse.Support(parts[0].Matrix))
	case pattern.Nest:
		sums, err := x.space.RowSums(ctx, parts[0].Matrix)
		defer sums.Release()
		return sparse.Diagonal(sums), err
	case pattern.Repeat:
		return x.powers(ctx, parts[0].Matrix, p.Times)
	default:
		return x.identity(), nil
	}
}

func (x *index) identity() sparse.Matrix {
	ones := x.space.Ones()
	defer ones.Release()
	return sparse.Diagonal(ones)
}

// powers returns I + m + … + m^times, as I + m(I + m(…)).
func (x *index) powers(ctx context.Context, m sparse.Matrix, times int) (sparse.Matrix, error) {
	identity := x.identity()
	sum := identity
	for range times {
		product, err := x.storeProduct(ctx, m, sum)
		if err != nil {
			return nil, err
		}
		if product == nil {
			product = sparse.Product(m, sum)
		}
		if sum, err = x.add(ctx, identity, product); err != nil {
			return nil, err
		}
	}
	return sum, nil
}

func (x *index) add(ctx context.Context, terms ...sparse.Matrix) (sparse.Matrix, error) {
	if !allStored(terms...) {
		return sparse.Sum(terms...), nil
	}
	return x.storeIfItFits(ctx, sparse.Sum(terms...))
}

func (x *index) storeIfItFits(ctx context.Context, expression sparse.Matrix) (sparse.Matrix, error) {
	stored, err := x.space.Store(ctx, expression, x.maxEntries())
	if stored == nil {
		return expression, err
	}
	return stored, nil
}

func (x *index) maxEntries() int64 { return int64(x.limits.MaxProduct) / sparse.EntryBytes }

// storeProduct returns the product as a stored matrix, or nil if it is too large.
func (x *index) storeProduct(ctx context.Context, left, right sparse.Matrix) (sparse.Matrix, error) {
	leftEntries, _ := sparse.Entries(left)
	rightEntries, _ := sparse.Entries(right)
	allowed := min(growth*(leftEntries+rightEntries), x.maxEntries())
	if !allStored(left, right) || sparse.Work(left, right) > effort*allowed {
		return nil, nil
	}
	return x.space.Store(ctx, sparse.Product(left, right), allowed)
}

// multiply returns the product of factors. It multiplies out neighbours, the
// cheapest first, for as long as that keeps them small.
func (x *index) multiply(ctx context.Context, factors []factor) (sparse.Matrix, error) {
	const never = math.MaxInt64
	factors = slices.Clone(factors)
	workAt := func(i int) int64 {
		if i < 0 || i+1 == len(factors) || !allStored(factors[i].Matrix, factors[i+1].Matrix) {
			return never
		}
		return sparse.Work(factors[i].Matrix, factors[i+1].Matrix)
	}
	work := make([]int64, len(factors))
	for i := range work {
		work[i] = workAt(i)
	}
	for least := slices.Min(work); least != never; least = slices.Min(work) {
		i := slices.Index(work, least)
		left, right := factors[i], factors[i+1]
		product, err := x.named(ctx, "{"+left.name+right.name+"}", "{"+right.transposedName+left.transposedName+"}",
			func() (sparse.Matrix, error) { return x.storeProduct(ctx, left.Matrix, right.Matrix) })
		if err != nil {
			return nil, err
		}
		if work[i] = never; product.Matrix != nil {
			factors, work = slices.Replace(factors, i, i+2, product), slices.Delete(work, i, i+1)
			for j := max(i-1, 0); j <= i; j++ {
				work[j] = workAt(j)
			}
		}
	}
	return sparse.Product(matrices(factors)...), nil
}

// normalizer returns the diagonal matrix that makes each row of f sum to 1.
func (x *index) normalizer(ctx context.Context, f factor) (factor, error) {
	name := "<" + f.name + ">"
	return x.named(ctx, name, name, func() (sparse.Matrix, error) {
		sums, err := x.space.RowSums(ctx, f.Matrix)
		defer sums.Release()
		sums.Map(func(_ int32, sum float64) float64 {
			if math.IsInf(sum, 1) {
				err = overflow()
			}
			return 1 / sum
		})
		return sparse.Diagonal(sums), err
	})
}

func overflow() error {
	return fault.New(fault.LimitExceeded, "the pattern has more than 1e308 instances, which no number holds; shorten it, or put a part in skip(…)")
}

func matrices(factors []factor) []sparse.Matrix {
	all := make([]sparse.Matrix, len(factors))
	for i, f := range factors {
		all[i] = f.Matrix
	}
	return all
}

func allStored(all ...sparse.Matrix) bool {
	return !slices.ContainsFunc(all, func(m sparse.Matrix) bool {
		_, stored := sparse.Entries(m)
		return !stored
	})
}
