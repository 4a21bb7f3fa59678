package similarity

import (
	"context"
	"math"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// A product of two matrices is materialized only if it is hardly larger than they
// are, and cheap to compute. In a bibliography, that takes in the matrix from
// authors to venues and leaves out the one from authors to authors. Both numbers
// are guesses.
const (
	// maxGrowth is the most entries in the product for each entry of its factors.
	maxGrowth = 2
	// maxCostPerEntry is the most multiplications for each entry that the product may have.
	maxCostPerEntry = 32
)

// factor is a matrix with the cache keys of itself and of its transpose. The key
// is (p) for a pattern's matrix, {ab} for a product and <a> for a normalizer.
type factor struct {
	sparse.Matrix
	key, transposedKey string
}

func (f factor) transposed() factor {
	return factor{f.Transpose(), f.transposedKey, f.key}
}

// cachedFactor builds a matrix, unless the cache has it or its transpose. The two
// share one item, which holds whichever has the lesser key.
func (e *evaluator) cachedFactor(ctx context.Context, key, transposedKey string, build func() (sparse.Matrix, error)) (factor, error) {
	orient := func(m sparse.Matrix, err error) (sparse.Matrix, error) {
		if m != nil && transposedKey < key {
			m = m.Transpose()
		}
		return m, err
	}
	m, err := orient(e.cachedMatrix(ctx, "matrix "+min(key, transposedKey), func() (sparse.Matrix, error) { return orient(build()) }))
	return factor{m, key, transposedKey}, err
}

// commutingMatrix returns the matrix that counts the instances of a pattern whose
// edge types are loaded (section 4.3).
func (e *evaluator) commutingMatrix(ctx context.Context, p *pattern.Pattern) (factor, error) {
	key, transposedKey := "("+p.String()+")", "("+p.Reverse().String()+")"
	build := func() (sparse.Matrix, error) { return e.applyOperator(ctx, p) }
	if p.Kind == pattern.Step || p.Kind == pattern.Concatenation {
		// All that these consist of is cached already, and would be charged twice.
		m, err := build()
		return factor{m, key, transposedKey}, err
	}
	return e.cachedFactor(ctx, key, transposedKey, build)
}

func (e *evaluator) commutingMatrices(ctx context.Context, patterns []*pattern.Pattern) (factors []factor, err error) {
	factors = make([]factor, len(patterns))
	for i, p := range patterns {
		if factors[i], err = e.commutingMatrix(ctx, p); err != nil {
			return nil, err
		}
	}
	return factors, nil
}

// applyOperator applies a pattern's outermost operator to the matrices of its parts.
func (e *evaluator) applyOperator(ctx context.Context, p *pattern.Pattern) (sparse.Matrix, error) {
	parts, err := e.commutingMatrices(ctx, p.Parts)
	if err != nil {
		return nil, err
	}
	switch p.Kind {
	case pattern.Step:
		return e.stepMatrix(p), nil
	case pattern.Disjunction:
		return e.add(ctx, matrices(parts)...)
	case pattern.Skip:
		return e.space.Materialize(ctx, sparse.Support(parts[0].Matrix), e.maxEntries())
	case pattern.Nested:
		sums, err := e.space.RowSums(ctx, parts[0].Matrix)
		defer sums.Release()
		return sparse.Diagonal(sums), err
	case pattern.Repeat:
		return e.sumOfPowers(ctx, parts[0].Matrix, p.Times)
	default: // A concatenation, or the identity, which has no parts.
		return e.multiplyChain(ctx, parts)
	}
}

func (e *evaluator) identity() sparse.Matrix {
	ones := e.space.Ones()
	defer ones.Release()
	return sparse.Diagonal(ones)
}

// sumOfPowers returns I + m + … + m^highest, by Horner's rule: I + m(I + m(…)).
func (e *evaluator) sumOfPowers(ctx context.Context, m sparse.Matrix, highest int) (sparse.Matrix, error) {
	identity := e.identity()
	sum := identity
	for range highest {
		product, err := e.multiply(ctx, m, sum)
		if err != nil {
			return nil, err
		}
		if sum, err = e.add(ctx, identity, product); err != nil {
			return nil, err
		}
	}
	return sum, nil
}

// maxEntries is the most entries that any matrix is materialized with.
func (e *evaluator) maxEntries() int64 { return int64(e.limits.MaxProduct) / sparse.EntryBytes }

// add returns a sum, which is materialized if its terms are and if it fits.
func (e *evaluator) add(ctx context.Context, terms ...sparse.Matrix) (sparse.Matrix, error) {
	if _, allStored := sparse.Entries(terms...); !allStored {
		return sparse.Sum(terms...), nil
	}
	return e.space.Materialize(ctx, sparse.Sum(terms...), e.maxEntries())
}

// multiply returns a product, which is materialized if its factors are and if it
// keeps within maxGrowth and maxCostPerEntry.
func (e *evaluator) multiply(ctx context.Context, left, right sparse.Matrix) (sparse.Matrix, error) {
	entries, allStored := sparse.Entries(left, right)
	allowed := min(maxGrowth*entries, e.maxEntries())
	if !allStored || sparse.ProductCost(left, right) > maxCostPerEntry*allowed {
		return sparse.Product(left, right), nil
	}
	return e.space.Materialize(ctx, sparse.Product(left, right), allowed)
}

// multiplyChain returns the product of any number of factors, and overwrites the
// slice. It greedily materializes the cheapest product of two neighbours, until
// every such product is too large. What is left stays lazy.
func (e *evaluator) multiplyChain(ctx context.Context, factors []factor) (sparse.Matrix, error) {
	if len(factors) == 0 {
		return e.identity(), nil
	}
	// costs[i] is the cost of factors[i] times the next, or never if that is not to be tried.
	const never = sparse.UnknownCost
	costs := slices.Repeat([]int64{never}, len(factors))
	updateCosts := func(first, last int) {
		for i := max(first, 0); i <= last && i+1 < len(factors); i++ {
			costs[i] = sparse.ProductCost(factors[i].Matrix, factors[i+1].Matrix)
		}
	}
	updateCosts(0, len(factors))
	for slices.Min(costs) != never {
		i := slices.Index(costs, slices.Min(costs))
		product, err := e.materializedProduct(ctx, factors[i], factors[i+1])
		if err != nil {
			return nil, err
		}
		costs[i] = never
		if product.Matrix != nil {
			factors = slices.Replace(factors, i, i+2, product)
			costs = slices.Delete(costs, i, i+1)
			updateCosts(i-1, i)
		}
	}
	return sparse.Product(matrices(factors)...), nil
}

// materializedProduct returns a factor with a nil matrix if the product is too
// large. That outcome is cached too, so that the next query does not try again.
func (e *evaluator) materializedProduct(ctx context.Context, left, right factor) (factor, error) {
	key, transposedKey := "{"+left.key+right.key+"}", "{"+right.transposedKey+left.transposedKey+"}"
	return e.cachedFactor(ctx, key, transposedKey, func() (sparse.Matrix, error) {
		product, err := e.multiply(ctx, left.Matrix, right.Matrix)
		if _, stored := sparse.Entries(product); !stored {
			return nil, err
		}
		return product, nil
	})
}

// normalizer returns the diagonal matrix D for which each row of D·f sums to 1,
// unless it is empty.
func (e *evaluator) normalizer(ctx context.Context, f factor) (factor, error) {
	key := "<" + f.key + ">"
	return e.cachedFactor(ctx, key, key, func() (sparse.Matrix, error) {
		sums, err := e.space.RowSums(ctx, f.Matrix)
		defer sums.Release()
		sums.Map(func(_ int32, sum float64) float64 {
			if math.IsInf(sum, 1) {
				err = tooManyInstances()
			}
			return 1 / sum
		})
		return sparse.Diagonal(sums), err
	})
}

func tooManyInstances() error {
	return fault.New(fault.LimitExceeded,
		"the pattern has more than 1e308 instances, which no number holds; shorten it, or put a part in skip(…)")
}

func matrices(factors []factor) []sparse.Matrix {
	all := make([]sparse.Matrix, len(factors))
	for i, f := range factors {
		all[i] = f.Matrix
	}
	return all
}
