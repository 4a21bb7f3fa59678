package rules_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
	"collider/service/catalog"
)

var rounds = flag.Int("rounds", 3, "random graphs for each comparison with the brute-force evaluator")

// outcome is what the brute-force evaluator and the server must agree on.
type outcome struct {
	Matches, Violations int64
	Examples            [][]string
}

func expected(g *graph.Graph, r rules.Rule, request api.ValidateRequest) (want outcome) {
	for _, match := range ruletest.Evaluate(g, r) {
		var ids []string
		for _, position := range match.Nodes {
			ids = append(ids, g.Nodes[position].ID)
		}
		if request.Nodes != nil && !slices.ContainsFunc(ids, func(id string) bool { return slices.Contains(request.Nodes, id) }) {
			continue
		}
		want.Matches++
		if match.Violated {
			want.Violations++
			want.Examples = append(want.Examples, ids)
		}
	}
	slices.SortFunc(want.Examples, slices.Compare)
	want.Examples = want.Examples[:min(len(want.Examples), *request.Limit)]
	return want
}

func observed(verdict api.RuleVerdict) outcome {
	got := outcome{Matches: verdict.Matches, Violations: verdict.Violations}
	for _, example := range verdict.Examples {
		var ids []string
		for _, node := range verdict.Source.Nodes {
			ids = append(ids, example[node.Variable])
		}
		got.Examples = append(got.Examples, ids)
	}
	return got
}

// agree validates the rules, and returns how many of them some matches meet and others break.
func agree(t *testing.T, s *apitest.Server, name string, g *graph.Graph, ruleSet []rules.Rule, request api.ValidateRequest) (mixed int) {
	t.Helper()
	request.Rules = textOf(ruleSet...)
	for i, verdict := range validate(s, name, request).Rules {
		want := expected(g, ruleSet[i], request)
		if diff := cmp.Diff(want, observed(verdict), cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s\nat the nodes %v:\n%s", ruleSet[i], request.Nodes, diff)
		}
		if verdict.Truncated != (want.Violations > int64(*request.Limit)) || (want.Matches == 0 && len(verdict.Warnings) == 0) {
			t.Errorf("%s: truncated is %v, and the warnings are %q", ruleSet[i], verdict.Truncated, verdict.Warnings)
		}
		if 0 < want.Violations && want.Violations < want.Matches {
			mixed++
		}
	}
	return mixed
}

// randomRules favours rules that some matches meet and others break.
func randomRules(random *rand.Rand, g *graph.Graph, count int) (ruleSet []rules.Rule) {
	for len(ruleSet) < count {
		r := ruletest.RandomRule(random, fmt.Sprint("r", len(ruleSet)))
		if matches, violations := ruletest.Count(g, r); (0 < violations && violations < matches) || random.IntN(12) == 0 {
			ruleSet = append(ruleSet, r)
		}
	}
	return ruleSet
}

func TestCountsEqualBruteForce(t *testing.T) {
	s, mixed := start(t), 0
	for seed := range uint64(*rounds) {
		random := rand.New(rand.NewPCG(seed, 5))
		g := ruletest.RandomGraph(random, 7, 14)
		name, ruleSet := s.Store(g.Send), randomRules(random, g, 40)
		mixed += agree(t, s, name, g, ruleSet[:24], api.ValidateRequest{Limit: new(3)})
		mixed += agree(t, s, name, g, ruleSet[24:32], api.ValidateRequest{Limit: new(1000), Nodes: api.IDs{"n1", "n4", "n5"}})

		// The attachment leaves out a node and an edge type, which must then be invisible.
		data := copyOf(t, s, name)
		data.run(`MATCH (n:Own) CREATE (n)-[:OTHER]->(n), (n)-[:R]->(:A:B {of: n.key})-[:S]->(n)`)
		t.Cleanup(func() { data.run("MATCH (:Own)-->(n) WHERE n.of IS NOT NULL DETACH DELETE n") })
		attached := data.attach(false, "R", "S")
		mixed += agree(t, s, attached, g, ruleSet[32:37], api.ValidateRequest{Limit: new(3)})
		mixed += agree(t, s, attached, g, ruleSet[37:], api.ValidateRequest{Limit: new(3), Nodes: api.IDs{"n0", "n2"}})
	}
	if mixed < *rounds*15 {
		t.Errorf("only %d rules were both met and broken", mixed)
	}
}

// Validation compares values in Neo4j and repair does so in Go, so the two must
// agree on every pair of values, at the thresholds too.
func TestNeo4jComparesAsGoDoes(t *testing.T) {
	tagged := func(kind graph.Kind, text string) graph.Tagged {
		value, err := graph.ParseTagged(kind, text)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	values := []any{
		nil, true, false, "", "1", "a", "B", "\uffee", "😀",
		int64(0), int64(1), int64(-1), 1.0, 0.7, 1.3, 0.1 + 0.2, math.Copysign(0, -1), math.NaN(), math.Inf(1), 1e308, -1e308,
		int64(math.MaxInt64), int64(math.MinInt64), int64(1<<53 + 1), int64(1 << 53), float64(1 << 53),
		[]any{}, []any{int64(1)}, []any{1.0}, []any{1.0, 2.0}, []any{"a"}, []any{true},
		tagged(graph.Date, "2024-02-29"), tagged(graph.Date, "2024-03-01"), tagged(graph.Date, "1024-03-01"),
		tagged(graph.DateTime, "2024-03-01T00:00:00Z"), tagged(graph.DateTime, "2024-03-01T02:00:00+02:00"),
		tagged(graph.DateTime, "2024-03-01T07:12:00Z"), tagged(graph.DateTime, "2024-03-01T07:12:00.5Z"),
		tagged(graph.DateTime, "2024-03-30T12:00:00[Europe/Berlin]"), tagged(graph.DateTime, "2024-03-31T13:00:00[Europe/Berlin]"),
		tagged(graph.DateTime, "2024-03-30T12:00:00+01:00"),
		tagged(graph.LocalDateTime, "2024-03-01T00:00:00"), tagged(graph.LocalDateTime, "2024-03-02T00:00:00"),
		tagged(graph.Time, "10:00:00Z"), tagged(graph.Time, "11:00:00+01:00"), tagged(graph.Time, "00:30:00+02:00"),
		tagged(graph.LocalTime, "10:00:00"),
		tagged(graph.Duration, "P1D"), tagged(graph.Duration, "PT24H"), tagged(graph.Point, "{x: 1, y: 2}"), tagged(graph.Point, "{x: 2, y: 3}"),
	}
	g := &graph.Graph{}
	for i, value := range values {
		g.Nodes = append(g.Nodes, node(fmt.Sprintf("%02d", i), "Value", graph.Properties{}))
		if value != nil {
			g.Nodes[i].Properties["v"] = value
		}
		for j := range i + 1 {
			g.Edges = append(g.Edges, graph.Edge{From: int32(i), To: int32(j), Type: "WITH"})
		}
	}
	var text string
	for _, op := range rules.Ops {
		for _, form := range []string{"a.v %s b.v", "difference(a.v, b.v) %s 0.3", "difference(a.v, b.v) %s 1"} {
			text += "FOR (a)-->(b) WHERE " + fmt.Sprintf(form, op) + " REQUIRE false;"
		}
	}
	for _, constant := range []string{`"a"`, "true", "[1]", "1", `date("2024-03-01")`, `lower(1)`} {
		text += fmt.Sprintf("FOR (a) REQUIRE difference(%s, a.v) <= 1; FOR (a) REQUIRE %[1]s <= a.v;", constant)
	}
	s := start(t)
	agree(t, s, s.Store(g.Send), g, ruletest.Parse(t, text), api.ValidateRequest{Limit: new(len(g.Edges))})
}

func TestTheBrowserQueryShowsTheViolations(t *testing.T) {
	s, random := start(t), rand.New(rand.NewPCG(1, 6))
	g := ruletest.RandomGraph(random, 5, 9)
	const awkward = "a\\u0022 \"&#' \\ ` $generation\n😀"
	g.Nodes = append(g.Nodes, node(awkward, awkward, graph.Properties{awkward: awkward, "size": 1e21}))
	ruleSet := append(randomRules(random, g, 8), rules.Rule{Name: "awkward", Denial: true, Source: rules.Pattern{
		Nodes: []rules.Node{{Var: awkward, Labels: []string{awkward}}},
		Where: []rules.Constraint{
			rules.Equality(rules.Property(awkward, awkward), rules.Constant(awkward)),
			rules.Equality(rules.Property(awkward, "size"), rules.Constant(1e21)),
		},
	}})
	name := s.Store(g.Send)
	for i, verdict := range validate(s, name, api.ValidateRequest{Rules: textOf(ruleSet...), Limit: new(1000), Explain: true}).Rules {
		var columns string
		for j, node := range verdict.Source.Nodes {
			columns += fmt.Sprintf("%s%s._collider_id", []string{"", ", "}[min(j, 1)], cypher.Quote(node.Variable))
		}
		var got [][]string
		for _, row := range s.Cypher("CALL () {\n"+verdict.Cypher+"\n} RETURN "+columns, nil) {
			var ids []string
			for _, id := range row {
				ids = append(ids, id.(string))
			}
			got = append(got, ids)
		}
		slices.SortFunc(got, slices.Compare)
		want := expected(g, ruleSet[i], api.ValidateRequest{Limit: new(1000)}).Examples
		diff := cmp.Diff(slices.CompactFunc(want, slices.Equal), slices.CompactFunc(got, slices.Equal))
		if diff != "" || strings.ContainsAny(verdict.Cypher, "&#") {
			t.Errorf("%s\n%s\n%s", ruleSet[i], verdict.Cypher, diff)
		}
	}
}

func TestBindingsAreTheDistinctMatches(t *testing.T) {
	s, random := start(t), rand.New(rand.NewPCG(1, 7))
	g := ruletest.RandomGraph(random, 7, 14)
	name := s.Store(g.Send)
	for _, r := range randomRules(random, g, 10) {
		var got, want []string
		for _, match := range ruletest.Evaluate(g, r) {
			want = append(want, g.Nodes[match.Nodes[0]].ID)
		}
		_, err := catalog.Read(t.Context(), s.Services.Catalog, name, func(view *catalog.View) (any, error) {
			return nil, s.Services.Rules.Bindings(t.Context(), view, r, []string{"x"}, func(ids []string) error {
				got = append(got, ids[0])
				return nil
			})
		})
		slices.Sort(want)
		slices.Sort(got)
		if err != nil || !slices.Equal(got, slices.Compact(want)) {
			t.Errorf("%s: got %v and %v, want %v", r, got, err, want)
		}
	}
}
