package sparse_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"collider/internal/graph"
	"collider/internal/similarity/sparse"
)

// All entries in these tests are small integers, so results must equal those of
// gonum's dense matrices exactly, whatever the order of the additions.

// twin is one matrix in both forms.
type twin struct {
	sparse sparse.Matrix
	dense  *mat.Dense
}

// generator draws matrices and vectors of one size.
type generator struct {
	*rand.Rand
	size  int
	space *sparse.Space
}

func newGenerator(seed uint64) generator {
	random := rand.New(rand.NewPCG(seed, 0))
	size := 1 + random.IntN(12)
	return generator{random, size, sparse.NewSpace(size)}
}

// forSeeds runs a check on many generators, and stops at the first that fails.
func forSeeds(t *testing.T, seeds uint64, check func(g generator)) {
	t.Helper()
	for seed := range seeds {
		check(newGenerator(seed))
		if t.Failed() {
			t.Fatalf("the seed is %d", seed)
		}
	}
}

func fromArcs(space *sparse.Space, size int, arcs []graph.Arc) twin {
	dense := mat.NewDense(size, size, nil)
	for _, arc := range arcs {
		dense.Set(int(arc.From), int(arc.To), dense.At(int(arc.From), int(arc.To))+1)
	}
	return twin{space.FromArcs(arcs), dense}
}

// stored draws a matrix with loops, parallel arcs and empty rows, or with no entry.
func (g generator) stored() twin {
	arcs := make([]graph.Arc, g.IntN(3*g.size))
	for i := range arcs {
		arcs[i] = graph.Arc{From: g.Int32N(int32(g.size)), To: g.Int32N(int32(g.size))}
	}
	return fromArcs(g.space, g.size, arcs)
}

// vector draws anything from no entry to all of them.
func (g generator) vector() (*sparse.Vector, []float64) {
	v, dense := g.space.Zero(), make([]float64, g.size)
	for range g.IntN(2 * g.size) {
		node := g.IntN(g.size)
		amount := float64(g.IntN(3))
		v.Add(int32(node), amount)
		dense[node] += amount
	}
	return v, dense
}

// expression draws a matrix from all constructors, nested at most so deep.
func (g generator) expression(depth int) twin {
	if depth == 0 {
		return g.stored()
	}
	a, b := g.expression(depth-1), g.expression(g.IntN(depth))
	dense := mat.NewDense(g.size, g.size, nil)
	switch g.IntN(6) {
	case 0, 1:
		dense.Mul(a.dense, b.dense)
		return twin{sparse.Product(a.sparse, b.sparse), dense}
	case 2:
		dense.Add(a.dense, b.dense)
		return twin{sparse.Sum(a.sparse, b.sparse), dense}
	case 3:
		dense.Apply(func(_, _ int, entry float64) float64 { return min(entry, 1) }, a.dense)
		return twin{sparse.Support(a.sparse), dense}
	case 4:
		dense.Copy(a.dense.T())
		return twin{a.sparse.Transpose(), dense}
	}
	v, diagonal := g.vector()
	dense.Mul(mat.NewDiagDense(g.size, diagonal), a.dense)
	return twin{sparse.Product(sparse.Diagonal(v), a.sparse), dense}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// checkVector compares the entries, and the list of those that are not zero. It
// then releases the vector, so that later checks get one that has been used.
func checkVector(t *testing.T, name string, got *sparse.Vector, want []float64) {
	t.Helper()
	var nonzero []int32
	for node, entry := range want {
		if got.At(int32(node)) != entry {
			t.Errorf("%s: entry %d is %v, want %v", name, node, got.At(int32(node)), entry)
		}
		if entry != 0 {
			nonzero = append(nonzero, int32(node))
		}
	}
	if listed := slices.Sorted(slices.Values(got.Nodes())); !slices.Equal(listed, nonzero) {
		t.Errorf("%s: the nodes are %v, want %v", name, listed, nonzero)
	}
	got.Release()
}

func checkMatrix(t *testing.T, space *sparse.Space, got sparse.Matrix, want *mat.Dense) {
	t.Helper()
	size, _ := want.Dims()
	for node := range size {
		checkVector(t, "row", must(space.Row(t.Context(), got, int32(node))), mat.Row(nil, node, want))
		checkVector(t, "column", must(space.Row(t.Context(), got.Transpose(), int32(node))), mat.Col(nil, node, want))
		if entry := must(got.DiagonalEntry(t.Context(), space, int32(node))); entry != want.At(node, node) {
			t.Errorf("diagonal entry %d is %v, want %v", node, entry, want.At(node, node))
		}
	}
}

func denseTimes(x []float64, m mat.Matrix) []float64 {
	var product mat.VecDense
	product.MulVec(m.T(), mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

func countNonzero(values []float64) (count int64) {
	for _, value := range values {
		if value != 0 {
			count++
		}
	}
	return count
}

func TestVectorsEqualDenseAlgebra(t *testing.T) {
	forSeeds(t, 200, func(g generator) {
		x, denseX := g.vector()
		y, denseY := g.vector()
		if got, want := x.Dot(y), mat.Dot(mat.NewVecDense(g.size, denseX), mat.NewVecDense(g.size, denseY)); got != want {
			t.Errorf("the inner product is %v, want %v", got, want)
		}

		factor := float64(g.IntN(3))
		sum, wantSum := x.Clone(), make([]float64, g.size)
		sum.AddScaled(factor, y)
		// Map must skip the zeros, which would otherwise become 1, and drop the even nodes.
		mapped, wantMapped := x.Clone(), make([]float64, g.size)
		mapped.Map(func(node int32, value float64) float64 { return float64(node%2) * (value + 1) })
		for node, value := range denseX {
			wantSum[node] = value + factor*denseY[node]
			if node%2 == 1 && value != 0 {
				wantMapped[node] = value + 1
			}
		}
		checkVector(t, "sum", sum, wantSum)
		checkVector(t, "mapped", mapped, wantMapped)
		checkVector(t, "original", x, denseX)

		checkVector(t, "ones", g.space.Ones(), slices.Repeat([]float64{1}, g.size))
		checkVector(t, "unit", g.space.Unit(int32(g.size-1)), append(make([]float64, g.size-1), 1))
		checkVector(t, "zero", g.space.Zero(), make([]float64, g.size))
	})
}

func TestMatricesEqualDenseAlgebra(t *testing.T) {
	forSeeds(t, 500, func(g generator) {
		m := g.expression(g.IntN(4))
		checkMatrix(t, g.space, m.sparse, m.dense)
		x, denseX := g.vector()
		checkVector(t, "product", must(x.Times(t.Context(), m.sparse)), denseTimes(denseX, m.dense))
		checkVector(t, "operand", x, denseX)
		ones := slices.Repeat([]float64{1}, g.size)
		checkVector(t, "row sums", must(g.space.RowSums(t.Context(), m.sparse)), denseTimes(ones, m.dense.T()))
	})
}

// A stored matrix multiplies the dense way from one multiplication for every two
// nonempty columns. Here those are 40, and each entry of the vector adds two
// multiplications, so the way changes at the tenth.
func TestSparseAndDenseProductsAgree(t *testing.T) {
	const size, columns = 50, 40
	var arcs []graph.Arc
	for node := range int32(columns) {
		arcs = append(arcs, graph.Arc{From: node, To: (node + 1) % columns}, graph.Arc{From: node, To: node})
	}
	space := sparse.NewSpace(size)
	m := fromArcs(space, size, arcs)
	var doubled mat.Dense
	doubled.Scale(2, m.dense)

	x, denseX := space.Zero(), make([]float64, size)
	for node := range size {
		denseX[node] = float64(node + 1)
		x.Add(int32(node), denseX[node])
		product := must(x.Times(t.Context(), m.sparse))
		// The ways differ only in the order of the nodes: row 0 has column 1 before column 0.
		if isDense, want := slices.IsSorted(product.Nodes()), node+1 >= 10; isDense != want {
			t.Errorf("with %d entries: the dense way is taken: %v, want %v", node+1, isDense, want)
		}
		checkVector(t, "product", product, denseTimes(denseX, m.dense))
		// The second term of a sum meets a result that has entries already.
		checkVector(t, "sum", must(x.Times(t.Context(), sparse.Sum(m.sparse, m.sparse))), denseTimes(denseX, &doubled))
	}
}

func TestMaterializeKeepsToItsLimit(t *testing.T) {
	forSeeds(t, 300, func(g generator) {
		m := g.expression(g.IntN(3))
		lazy := sparse.Sum(m.sparse)
		nonzero := countNonzero(m.dense.RawMatrix().Data)

		fits := must(g.space.Materialize(t.Context(), lazy, nonzero))
		if entries, stored := sparse.Entries(fits); !stored || entries != nonzero {
			t.Errorf("at the limit of %d: got %d entries, stored: %v", nonzero, entries, stored)
		}
		checkMatrix(t, g.space, fits, m.dense)

		tooLarge := must(g.space.Materialize(t.Context(), lazy, nonzero-1))
		if _, stored := sparse.Entries(tooLarge); stored {
			t.Errorf("%d entries are stored within a limit of %d", nonzero, nonzero-1)
		}
		checkMatrix(t, g.space, tooLarge, m.dense)
	})
}

func TestEntriesAndProductCost(t *testing.T) {
	forSeeds(t, 100, func(g generator) {
		a, b := g.stored(), g.stored()
		var entries, cost int64
		for node := range g.size {
			column, row := countNonzero(mat.Col(nil, node, a.dense)), countNonzero(mat.Row(nil, node, b.dense))
			entries += column + row
			cost += column * row
		}
		if got, stored := sparse.Entries(a.sparse, b.sparse); got != entries || !stored {
			t.Errorf("got %d entries (stored: %v), want %d", got, stored, entries)
		}
		if got := sparse.ProductCost(a.sparse, b.sparse); got != cost {
			t.Errorf("the product costs %d, want %d", got, cost)
		}
		lazy := sparse.Support(a.sparse)
		if sparse.ProductCost(lazy, b.sparse) != sparse.UnknownCost || sparse.ProductCost(b.sparse, lazy) != sparse.UnknownCost {
			t.Error("a product with a lazy matrix has a cost")
		}
	})
}

func TestBytesCountsSharedMatricesOnce(t *testing.T) {
	forSeeds(t, 50, func(g generator) {
		a, b := g.stored().sparse, g.stored().sparse
		if entries, _ := sparse.Entries(a); sparse.Bytes(a) < entries*sparse.EntryBytes {
			t.Errorf("%d entries take %d bytes", entries, sparse.Bytes(a))
		}
		lazy := sparse.Product(a, sparse.Sum(a.Transpose(), sparse.Support(b)))
		if got, want := sparse.Bytes(lazy, a), sparse.Bytes(a)+sparse.Bytes(b); got != want {
			t.Errorf("got %d bytes, want %d", got, want)
		}
	})
}

func TestGramFactor(t *testing.T) {
	forSeeds(t, 50, func(g generator) {
		h := g.stored()
		gram := sparse.Product(h.sparse, h.sparse.Transpose())
		rows := sparse.GramFactor(gram)
		if rows == nil {
			t.Fatal("H·Hᵀ has no factor")
		}
		for node := range g.size {
			row := g.space.Zero()
			columns, values := rows(int32(node))
			for i, column := range columns {
				row.Add(column, values[i])
			}
			checkVector(t, "row of H", row, mat.Row(nil, node, h.dense))
		}
		lazy := sparse.Sum(h.sparse, h.sparse)
		for name, m := range map[string]sparse.Matrix{
			"a stored matrix":     h.sparse,
			"a square":            sparse.Product(h.sparse, h.sparse),
			"three factors":       sparse.Product(gram, h.sparse),
			"a lazy H":            sparse.Product(lazy, lazy.Transpose()),
			"a lazy right factor": sparse.Product(h.sparse, lazy),
		} {
			if sparse.GramFactor(m) != nil {
				t.Errorf("%s has a Gram factor", name)
			}
		}
	})
}

func TestSamplerDrawsInProportion(t *testing.T) {
	const draws = 2000
	// By Hoeffding's inequality, one share is further off with a probability below 1e-8.
	const tolerance = 0.07
	forSeeds(t, 100, func(g generator) {
		m := g.expression(g.IntN(3))
		sampler := must(g.space.Sampler(t.Context(), m.sparse))
		for node := range g.size {
			drawn := map[int32]int{}
			for range draws {
				drawn[sampler(g.Rand, int32(node))]++
			}
			want := map[int32]float64{}
			for column, entry := range m.dense.RawRowView(node) {
				if entry > 0 {
					want[int32(column)] = entry / mat.Sum(m.dense.RowView(node))
				}
			}
			if len(want) == 0 {
				want[sparse.NoColumn] = 1
			}
			for column := sparse.NoColumn; int(column) < g.size; column++ {
				share := float64(drawn[column]) / draws
				if math.Abs(share-want[column]) > tolerance || share > 0 && want[column] == 0 {
					t.Errorf("row %d: column %d has the share %v, want %v", node, column, share, want[column])
				}
			}
		}
	})
}

func TestCancellation(t *testing.T) {
	space := sparse.NewSpace(2)
	swap := space.FromArcs([]graph.Arc{{From: 0, To: 1}, {From: 1, To: 0}})
	square := sparse.Product(swap, swap)
	ctx, cancel := context.WithCancel(t.Context())
	sampler := must(space.Sampler(ctx, sparse.Support(square)))
	cancel()

	if column := sampler(rand.New(rand.NewPCG(1, 0)), 0); column != sparse.NoColumn {
		t.Errorf("a sampler goes on computing rows, and draws %d", column)
	}
	for name, m := range map[string]sparse.Matrix{
		"product": square,
		"sum":     sparse.Sum(swap, square),
		"support": sparse.Product(swap, sparse.Support(square)),
	} {
		check := func(operation string, err error) {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("%s of a %s: got %v", operation, name, err)
			}
		}
		row, err := space.Row(ctx, m, 0)
		check("Row", err)
		row.Release()
		sums, err := space.RowSums(ctx, m)
		check("RowSums", err)
		sums.Release()
		_, err = m.DiagonalEntry(ctx, space, 0)
		check("DiagonalEntry", err)
		_, err = space.Materialize(ctx, m, 100)
		check("Materialize", err)
		_, err = space.Sampler(ctx, m)
		check("Sampler", err)
	}
	// What was left half done must not leak into later results.
	checkMatrix(t, space, square, mat.NewDense(2, 2, []float64{1, 0, 0, 1}))
}

func TestOverflowGivesInfinityAndNoNaN(t *testing.T) {
	space := sparse.NewSpace(2)
	double := space.FromArcs([]graph.Arc{{From: 0, To: 0}, {From: 0, To: 0}})
	power := func(exponent int) *sparse.Vector {
		return must(space.Row(t.Context(), sparse.Product(slices.Repeat([]sparse.Matrix{double}, exponent)...), 0))
	}
	checkVector(t, "past every integer type", power(100), []float64{0x1p100, 0})
	checkVector(t, "past float64", power(1024), []float64{math.Inf(1), 0})
	if got := power(1024).Dot(space.Unit(1)); got != 0 {
		t.Errorf("infinity times a missing entry is %v", got)
	}
}
