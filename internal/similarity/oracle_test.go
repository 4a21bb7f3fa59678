package similarity_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"collider/internal/graph"
)

// The oracle follows the definitions with dense matrices. It draws a pattern's
// text together with its matrix, and so shares not even the parser.

var randomTypes = []string{"A", "B", "C"}

// randomGraph has loops, parallel edges, and nodes with no edge.
func randomGraph(random *rand.Rand) *graph.Graph {
	g := &graph.Graph{Nodes: make([]graph.Node, 3+random.IntN(10))}
	for _, edgeType := range randomTypes {
		for range 1 + random.IntN(2*len(g.Nodes)) {
			from, to := random.Int32N(int32(len(g.Nodes))), random.Int32N(int32(len(g.Nodes)-1))
			g.Edges = append(g.Edges, graph.Edge{From: from, To: to, Type: edgeType})
		}
	}
	return g
}

// term is the text of a pattern, with its commuting matrix.
type term struct {
	text   string
	counts *mat.Dense
}

func adjacency(g *graph.Graph, types ...string) *mat.Dense {
	m := mat.NewDense(len(g.Nodes), len(g.Nodes), nil)
	for _, edge := range g.Edges {
		if slices.Contains(types, edge.Type) {
			m.Set(int(edge.From), int(edge.To), m.At(int(edge.From), int(edge.To))+1)
		}
	}
	return m
}

func tabulate(rows, columns int, entry func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, m)
	return m
}

func identity(n int) *mat.Dense { return diagonal(n, func(int) float64 { return 1 }) }

func diagonal(n int, entry func(int) float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, entry(i))
	}
	return m
}

func times(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func plus(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Add(a, b)
	return &m
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

func stochastic(counts mat.Matrix) *mat.Dense {
	m := mat.DenseCopyOf(counts)
	rows, columns := m.Dims()
	return tabulate(rows, columns, func(i, j int) float64 { return ratio(m.At(i, j), mat.Sum(m.RowView(i))) })
}

func (t term) reversed() term { return term{"^(" + t.text + ")", mat.DenseCopyOf(t.counts.T())} }

func concatenate(factors ...term) term {
	whole := factors[0]
	for _, factor := range factors[1:] {
		whole = term{whole.text + "/" + factor.text, times(whole.counts, factor.counts)}
	}
	return whole
}

func randomFactors(random *rand.Rand, g *graph.Graph, depth int) []term {
	factors := make([]term, 1+random.IntN(3))
	for i := range factors {
		factors[i] = randomFactor(random, g, depth)
		if random.IntN(2) == 0 {
			factors[i] = factors[i].reversed()
		}
	}
	return factors
}

func randomFactor(random *rand.Rand, g *graph.Graph, depth int) term {
	n := len(g.Nodes)
	if depth == 0 || random.IntN(2) == 0 {
		edgeType := randomTypes[random.IntN(len(randomTypes))]
		return term{edgeType, adjacency(g, edgeType)}
	}
	p := concatenate(randomFactors(random, g, depth-1)...)
	switch random.IntN(5) {
	case 0:
		return term{"[" + p.text + "]", diagonal(n, func(i int) float64 { return mat.Sum(p.counts.RowView(i)) })}
	case 1:
		return term{"skip(" + p.text + ")", tabulate(n, n, func(i, j int) float64 { return min(p.counts.At(i, j), 1) })}
	case 2:
		repeats := random.IntN(3)
		power, sum := identity(n), identity(n)
		for range repeats {
			power = times(power, p.counts)
			sum = plus(sum, power)
		}
		return term{fmt.Sprintf("(%s)*%d", p.text, repeats), sum}
	case 3:
		return term{"(()|" + p.text + "/A)", plus(identity(n), times(p.counts, adjacency(g, "A")))}
	}
	// The different last steps keep the alternatives apart; the first comes twice.
	first := concatenate(p, term{"B", adjacency(g, "B")})
	second := concatenate(randomFactor(random, g, depth-1), term{"C", adjacency(g, "C")})
	return term{"(" + first.text + "|" + second.text + "|" + first.text + ")", plus(first.counts, second.counts)}
}

func denseRelSim(m *mat.Dense) *mat.Dense {
	n, _ := m.Dims()
	return tabulate(n, n, func(u, v int) float64 { return ratio(2*m.At(u, v), m.At(u, u)+m.At(v, v)) })
}

func denseHeteSim(factors []term) *mat.Dense {
	n, _ := factors[0].counts.Dims()
	var steps []mat.Matrix
	for i, factor := range factors {
		if len(factors)%2 == 0 || i != len(factors)/2 {
			steps = append(steps, factor.counts)
			continue
		}
		// A new node stands on each pair of ends, for all c instances between them.
		steps = append(steps,
			tabulate(n, n*n, func(a, pair int) float64 { return valueIf(a == pair/n, factor.counts.At(pair/n, pair%n)) }),
			tabulate(n*n, n, func(pair, b int) float64 { return valueIf(b == pair%n, factor.counts.At(pair/n, pair%n)) }))
	}
	left, right := identity(n), identity(n)
	for i := range len(steps) / 2 {
		left, right = times(left, stochastic(steps[i])), times(right, stochastic(steps[len(steps)-1-i].T()))
	}
	if len(factors)%2 == 1 {
		// In a cosine, c instances with the probability x/c each count as much as one with x/√c.
		middle := factors[len(factors)/2].counts
		spread := diagonal(n*n, func(pair int) float64 { return ratio(1, math.Sqrt(middle.At(pair/n, pair%n))) })
		left, right = times(left, spread), times(right, spread)
	}
	return tabulate(n, n, func(u, v int) float64 {
		return ratio(mat.Dot(left.RowView(u), right.RowView(v)), mat.Norm(left.RowView(u), 2)*mat.Norm(right.RowView(v), 2))
	})
}

// valueIf returns the value if the condition holds, and otherwise 0.
func valueIf(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

// denseRWR is 0.8·(I − 0.2·P)⁻¹.
func denseRWR(counts *mat.Dense) *mat.Dense {
	n, _ := counts.Dims()
	var scores mat.Dense
	scores.Scale(-0.2, stochastic(counts))
	if err := scores.Inverse(plus(identity(n), &scores)); err != nil {
		panic(err)
	}
	scores.Scale(0.8, &scores)
	return &scores
}

func denseSimRank(counts *mat.Dense) *mat.Dense {
	n, _ := counts.Dims()
	walk, scores := stochastic(counts), identity(n)
	for range 130 {
		scores = times(walk, scores, walk.T())
		scores.Scale(0.8, scores)
		for i := range n {
			scores.Set(i, i, 1)
		}
	}
	return scores
}
