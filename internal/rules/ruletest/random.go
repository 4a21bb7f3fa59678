package ruletest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
)

var (
	labels = []string{"A", "B"}
	types  = []string{"R", "S"}

	numbers = []any{int64(1), 1.0, int64(2), 1.3, int64(-1)}
	texts   = []any{"a b", "A b", " a b", "a c", "b1", "1", ""}
	others  = []any{
		true, false, []any{int64(1), int64(2)}, []any{1.0, 2.0}, []any{2.0, 0.5}, []any{"a b"},
		graph.Tagged{Kind: graph.Date, Text: "2024-02-29"}, graph.Tagged{Kind: graph.Date, Text: "2024-03-01"},
	}
	// domains gives each property its values; "mixed" has those of every kind.
	domains    = map[string][]any{"number": numbers, "text": texts, "mixed": slices.Concat(numbers[:2], texts[4:], others)}
	properties = []string{"number", "text", "mixed"}
	distances  = map[string][]string{
		"number": {"difference"},
		"text":   {"levenshtein", "jaccard", "jaro_winkler"},
		"mixed":  {"difference", "levenshtein", "euclidean", "cosine"},
	}
)

func pick[T any](random *rand.Rand, items []T) T {
	return items[random.IntN(len(items))]
}

func oneIn(random *rand.Rand, n int) bool {
	return random.IntN(n) == 0
}

// RandomGraph returns a multigraph with loops, parallel edges, nodes with no
// label or two, missing properties and values of mixed kinds.
func RandomGraph(random *rand.Rand, nodes, edges int) *graph.Graph {
	g := &graph.Graph{}
	for i := range nodes {
		nodeLabels := pick(random, [][]string{{}, {"A"}, {"A"}, {"B"}, {"B"}, {"A", "B"}})
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint("n", i), Labels: slices.Clone(nodeLabels), Properties: randomProperties(random)})
	}
	for i := range edges {
		edge := graph.Edge{From: random.Int32N(int32(nodes)), To: random.Int32N(int32(nodes)), Type: pick(random, types)}
		if i > 0 && oneIn(random, 6) {
			edge = g.Edges[i-1]
		}
		edge.Properties = randomProperties(random)
		g.Edges = append(g.Edges, edge)
	}
	return g
}

func randomProperties(random *rand.Rand) graph.Properties {
	values := graph.Properties{}
	for _, name := range properties {
		if !oneIn(random, 5) {
			values[name] = pick(random, domains[name])
		}
	}
	return values
}

// RandomRule returns a rule over the names of RandomGraph. Between them its
// results use every part of the language.
func RandomRule(random *rand.Rand, name string) rules.Rule {
	r := rules.Rule{Name: name}
	r.Source = randomPattern(random, []string{"x", "y", "z"}[:1+random.IntN(3)], "e")
	r.Source.Where = randomConstraints(random, r, random.IntN(3))
	switch random.IntN(10) {
	case 0:
		r.Denial = true
	case 1, 2, 3:
		r.Target.Where = randomConstraints(random, r, 1+random.IntN(2))
	default:
		variables := append(r.Source.Variables()[:len(r.Source.Nodes)], "t", "u")
		random.Shuffle(len(variables), func(i, j int) { variables[i], variables[j] = variables[j], variables[i] })
		r.Target = randomPattern(random, variables[:1+random.IntN(3)], "f")
		r.Target.Where = randomConstraints(random, r, random.IntN(3))
	}
	return r
}

func randomPattern(random *rand.Rand, variables []string, edgePrefix string) rules.Pattern {
	var p rules.Pattern
	for _, variable := range variables {
		nodeLabels := pick(random, [][]string{nil, nil, nil, nil, labels[:1], labels[:1], labels[1:], labels})
		p.Nodes = append(p.Nodes, rules.Node{Var: variable, Labels: nodeLabels})
	}
	for i := range random.IntN(len(variables) + 1) {
		edge := rules.Edge{From: random.IntN(len(variables)), To: i}
		if !oneIn(random, 5) {
			edge = rules.Edge{From: edge.From, To: (edge.From + 1) % len(variables), Type: pick(random, types)}
		}
		if oneIn(random, 2) {
			edge = rules.Edge{Var: fmt.Sprint(edgePrefix, i), Type: edge.Type, From: edge.To, To: edge.From}
		}
		p.Edges = append(p.Edges, edge)
	}
	return p
}

// randomConstraints draws identities, comparisons, distances, and equalities with and
// without functions.
func randomConstraints(random *rand.Rand, r rules.Rule, count int) (constraints []rules.Constraint) {
	variables := slices.Concat(r.Source.Variables(), r.Target.Variables())
	isNode := func(name string) bool { return r.Source.NodeIndex(name) >= 0 || r.Target.NodeIndex(name) >= 0 }
	for range count {
		left, right, property := pick(random, variables), pick(random, variables), pick(random, properties)
		c := rules.Equality(rules.Property(left, property), rules.Property(right, property))
		if oneIn(random, 3) {
			c.Right = rules.Constant(pick(random, domains[property]))
		}
		switch kind := random.IntN(10); {
		case kind == 0 && isNode(left) == isNode(right):
			c = rules.Constraint{Left: rules.Variable(left), Op: pick(random, rules.Ops[:2]), Right: rules.Variable(right)}
		case kind < 3:
			c.Op = pick(random, rules.Ops)
		case kind < 6:
			c.Distance, c.Threshold = pick(random, distances[property]), pick(random, []float64{0, 0.3, 2.0 / 3, 1, 2})
			c.Op = pick(random, append([]rules.Op{rules.LessOrEqual, rules.LessOrEqual, rules.LessOrEqual}, rules.Ops...))
		case kind == 6 && property != "number":
			c.Left.Functions = pick(random, [][]string{{"lower"}, {"trim", "lower"}, {"digits"}})
			c.Right.Functions = c.Left.Functions
		}
		constraints = append(constraints, c)
	}
	return constraints
}
