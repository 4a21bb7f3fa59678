package causal_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/formula"
	"collider/internal/causal/synth"
	"collider/internal/graph"
)

// binaryModel gives each node, and each hidden cause after them, a random table. A set of values is a bit for each node.
type binaryModel struct {
	model
	parents [][]int32
	tables  [][]float64
}

func newBinaryModel(random *rand.Rand, m model) binaryModel {
	b := binaryModel{model: m, parents: make([][]int32, m.Nodes+len(m.Bidirected))}
	for _, arc := range m.Directed {
		b.parents[arc.To] = append(b.parents[arc.To], arc.From)
	}
	for i, arc := range m.Bidirected {
		b.parents[arc.From], b.parents[arc.To] = append(b.parents[arc.From], int32(m.Nodes+i)), append(b.parents[arc.To], int32(m.Nodes+i))
	}
	for _, parents := range b.parents {
		table := make([]float64, 1<<len(parents))
		for i := range table {
			table[i] = 0.05 + 0.9*random.Float64()
		}
		b.tables = append(b.tables, table)
	}
	return b
}

// joint returns the distribution of the nodes, without the factors of those that are set.
func (b binaryModel) joint(set []int32) []float64 {
	joint := make([]float64, 1<<b.Nodes)
	for values := range 1 << len(b.parents) {
		p := 1.0
		for v, parents := range b.parents {
			row := 0
			for _, parent := range parents {
				row = row<<1 | values>>parent&1
			}
			if !slices.Contains(set, int32(v)) {
				p *= math.Abs(float64(values>>v&1) - b.tables[v][row])
			}
		}
		joint[values%len(joint)] += p
	}
	return joint
}

func maskOf(sets ...[]int32) (mask int) {
	for _, v := range slices.Concat(sets...) {
		mask |= 1 << v
	}
	return mask
}

// sumOver adds up a term over all values of the nodes in the mask.
func sumOver(mask, values int, term func(values int) float64) (sum float64) {
	for part := mask; ; part = (part - 1) & mask {
		if sum += term(values&^mask | part); part == 0 {
			return sum
		}
	}
}

func marginal(joint []float64, mask, values int) float64 {
	return sumOver((len(joint)-1)&^mask, values, func(values int) float64 { return joint[values] })
}

func evaluate(p formula.Product, joint []float64, values int) float64 {
	result := 1.0
	for _, f := range p {
		if f.Of != nil {
			result *= marginal(joint, maskOf(f.Of, f.Given), values) / marginal(joint, maskOf(f.Given), values)
		} else {
			result *= sumOver(maskOf(f.Summed), values, func(values int) float64 {
				return evaluate(f.Parts, joint, values) / evaluate(f.Divisors, joint, values)
			})
		}
	}
	return result
}

func mentioned(p formula.Product) (nodes []int32) {
	for _, f := range p {
		nodes = slices.Concat(nodes, f.Of, f.Given, f.Summed, mentioned(f.Parts), mentioned(f.Divisors))
	}
	return nodes
}

func identify(t testing.TB, d *causal.Diagram, x, y []int32) causal.Identification {
	t.Helper()
	found, err := d.Identify(t.Context(), causal.IdentifyQuery{X: x, Y: y, MaxSize: 1e5, MaxEdges: 1e6})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func (m model) checkFormula(t *testing.T, random *rand.Rand, p formula.Product, x, y []int32) {
	t.Helper()
	b := newBinaryModel(random, m)
	observed, intervened := b.joint(nil), b.joint(x)
	for range 4 {
		values := random.IntN(1 << m.Nodes)
		got, want := evaluate(p, observed, values), marginal(intervened, maskOf(x, y), values)
		if math.Abs(got-want) > 1e-9 || math.IsNaN(got) || meets(mentioned(p), m.Latent) {
			t.Fatalf("%+v: %s is %v, want %v", m, formula.Text.Equation(x, y, p, synth.DAG{Nodes: m.Nodes}.Names()), got, want)
		}
	}
}

// checkHedge checks the definition, in the latent projection.
func (m model) checkHedge(t *testing.T, h *causal.Hedge, x, y []int32) {
	t.Helper()
	projected := m.project()
	among := func(arcs []graph.Arc, nodes []int32) []graph.Arc {
		return slices.DeleteFunc(slices.Clone(arcs), func(arc graph.Arc) bool { return !holds(nodes, []int32{arc.From, arc.To}) })
	}
	allReach := func(from, to, within []int32) bool {
		part := causaltest.Graph{Directed: among(projected.Directed, within)}
		return !slices.ContainsFunc(from, func(v int32) bool { return !meets(part.Descendants(v), to) })
	}
	isForest := func(nodes []int32) bool {
		var links causaltest.Graph
		for _, arc := range among(projected.Bidirected, nodes) {
			links.Directed = append(links.Directed, arc, graph.Arc{From: arc.To, To: arc.From})
		}
		return holds(links.Descendants(nodes[0]), nodes) && holds(nodes, h.Roots) && allReach(nodes, h.Roots, nodes) && !meets(nodes, m.Latent)
	}
	path := h.Path.Nodes
	if !isForest(h.Forest) || !isForest(h.Subforest) || !holds(h.Forest, h.Subforest) || !meets(h.Forest, x) || meets(h.Subforest, x) ||
		!allReach(h.Roots, y, m.NodesExcept(x)) || !holds(x, path[:1]) || !projected.Has(path[0], "->", path[len(path)-1]) {
		t.Fatalf("%+v, %v on %v: %+v is no hedge", m, x, y, h)
	}
	model{Graph: projected}.checkPath(t, h.Path, path[:1], path[len(path)-1:])
}

// isFrontDoor is Pearl's criterion, by paths.
func (m model) isFrontDoor(x, y, z []int32) bool {
	openBackDoor := func(from, to, given []int32) bool {
		return slices.ContainsFunc(m.Paths(from, to), func(p causaltest.Path) bool { return p.Edges[0] != "->" && m.Open(p, given) })
	}
	bypassed := slices.ContainsFunc(m.Paths(x, y), func(p causaltest.Path) bool { return isCausal(p) && !meets(p.Nodes, z) })
	return !bypassed && !openBackDoor(x, z, nil) && !openBackDoor(z, y, x)
}

func TestEachFormulaIsRightAndEachRefusalHasAHedge(t *testing.T) {
	random, outcomes, hedges := rand.New(rand.NewPCG(1, 1)), map[causal.Strategy]int{}, 0
	for range 4000 * *effort {
		nodes := 4 + random.IntN(5)
		g := causaltest.Random(random, nodes, 0.25+0.25*random.Float64(), 0.1+0.3*random.Float64())
		g.Bidirected = slices.DeleteFunc(g.Bidirected, func(arc graph.Arc) bool { return slices.Contains(g.Directed, arc) && random.IntN(8) > 0 })
		sets := causaltest.Draw(random, nodes, 1+random.IntN(3)/2, 1+random.IntN(4)/3, random.IntN(4)/3)
		x, y, m := sets[0], sets[1], newModel(g, causal.Marks{Latent: sets[2]})
		affected := meets(g.Descendants(x...), y)
		if len(g.Bidirected) > 6 || !affected && random.IntN(10) > 0 {
			continue
		}
		found := identify(t, m.dag, x, y)
		if found.Hedge != nil {
			hedges++
			m.checkHedge(t, found.Hedge, x, y)
			continue
		}
		outcomes[found.Strategy]++
		m.checkFormula(t, random, found.Formula, x, y)
		want, usable := causal.ByID, m.NodesExcept(x, y, m.Latent)
		sets = subsets(usable, m.adjusts(causal.Total, x, y))
		if len(sets) > 0 {
			want = causal.ByAdjustment
		} else if sets = subsets(usable, func(z []int32) bool { return affected && m.isFrontDoor(x, y, z) }); len(sets) > 0 {
			want = causal.ByFrontDoor
		}
		if found.Strategy != want || want != causal.ByID && !listed(sets, found.Set) {
			t.Fatalf("%+v, %v on %v: %s with %v, want %s with any of %v", m, x, y, found.Strategy, found.Set, want, sets)
		}
	}
	if hedges < 100 || outcomes[causal.ByFrontDoor] < 20 || outcomes[causal.ByID] < 100 {
		t.Errorf("too few of some kind: %v, and %d hedges", outcomes, hedges)
	}
}

func hasRatio(p formula.Product) bool {
	return slices.ContainsFunc(p, func(f *formula.Factor) bool { return f.Divisors != nil || hasRatio(f.Parts) })
}

// Few effects need a ratio, as the napkin graph's does, so this looks for them in larger graphs.
func TestFormulasWithARatioAreRight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for checked := 0; checked < 40**effort; {
		g := causaltest.Random(random, 7+random.IntN(3), 0.35, 0.17)
		sets := causaltest.Draw(random, g.Nodes, 1+random.IntN(2), 1+random.IntN(2))
		m := newModel(g, causal.Marks{})
		if found := identify(t, m.dag, sets[0], sets[1]); hasRatio(found.Formula) && len(g.Bidirected) <= 7 {
			checked++
			m.checkFormula(t, random, found.Formula, sets[0], sets[1])
		}
	}
}

func TestALimitTakesTheFormulaAndLeavesTheVerdict(t *testing.T) {
	random, cut := rand.New(rand.NewPCG(1, 1)), 0
	for range 1000 * *effort {
		m := newModel(causaltest.Random(random, 25, 0.2, 0.06), causal.Marks{})
		sets := causaltest.Draw(random, m.Nodes, 1+random.IntN(3), 1+random.IntN(3))
		want, limit := identify(t, m.dag, sets[0], sets[1]), random.IntN(200)
		got, err := m.dag.Identify(t.Context(), causal.IdentifyQuery{X: sets[0], Y: sets[1], MaxSize: limit, MaxEdges: 1e6})
		if got.Formula == nil && want.Formula != nil {
			cut, want.Formula = cut+1, nil
		}
		if err != nil || !reflect.DeepEqual(got, want) || got.Formula.Size() > limit {
			t.Fatalf("%+v, %v within %d: got %+v, %v; want %+v", m, sets, limit, got, err, want)
		}
	}
	if cut < 50 {
		t.Errorf("only %d formulas were past their limit", cut)
	}
}

func TestKnownFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"x -> y":                       "P(y | x)",
		"y -> x":                       "P(y)",
		"x <- z -> y <- x":             "Σ_{z} P(z) P(y | x, z)",
		"x -> m -> y <-> x":            "Σ_{m} P(m | x) Σ_{x'} P(x') P(y | m, x')",
		"w -> z -> x -> y <-> w <-> x": "[Σ_{w} P(w) P(x | w, z) P(y | w, x, z)] / [Σ_{w} P(w) P(x | w, z)]",
		"x -> m -> n -> y <-> x; u -> c -> {x m y}": "Σ_{c, n} P(c) P(n | c, x) Σ_{x'} P(x' | c) P(y | c, n, x')",
	} {
		g, names := causaltest.Parse(t, text)
		x, _ := names.Resolve("x")
		y, _ := names.Resolve("y")
		m := newModel(g, causal.Marks{})
		found := identify(t, m.dag, x, y)
		m.checkFormula(t, rand.New(rand.NewPCG(1, 1)), found.Formula, x, y)
		if got := formula.Text.Equation(x, y, found.Formula, names); got != "P(y | do(x)) = "+want {
			t.Errorf("%s: %s", text, got)
		}
	}
}
