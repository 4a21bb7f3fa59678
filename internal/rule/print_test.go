package rule_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"collider/internal/graph"
	"collider/internal/rule"
	"collider/internal/rule/ruletest"
)

func TestRandomRulesSurvivePrinting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		checkRoundTrip(t, ruletest.RandomRule(random, "r"))
	}
}

func TestAnyNameAndConstantSurvivePrinting(t *testing.T) {
	keywords := rapid.SampledFrom([]string{"true", "FALSE", "where", "REQUIRE", "and", "or", "rule", "for", "null", "date", "lower", "jaccard"})
	names := rapid.OneOf(keywords, rapid.Map(rapid.StringN(1, 6, -1), graph.Normalize))
	constants := rapid.OneOf(rapid.String().AsAny(), rapid.Int64().AsAny(), rapid.Float64().AsAny()).Filter(rule.IsConstant)
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SliceOfNDistinct(names, 5, 5, rapid.ID).Draw(t, "names")
		where := []rule.Constraint{
			rule.Equality(rule.Property(n[0], n[1]), rule.Constant(constants.Draw(t, "constant"))),
			rule.Equality(rule.Variable(n[2]), rule.Variable(n[2])),
		}
		source := rule.Pattern{Nodes: []rule.Node{{Var: n[0], Labels: n[3:]}}, Edges: []rule.Edge{{Var: n[2], Type: n[3]}}, Where: where}
		checkRoundTrip(t, rule.Rule{Name: n[4], Source: source, Target: rule.Pattern{Where: where}})
	})
}

// An anonymous node can be written only once, so the printer must chain through it.
func TestPathsWithAnonymousNodesSurvivePrinting(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	nodes, links := []string{"(a)", "(b)", "(c)", "()", "(:L)"}, []string{"-->", "<--", "-->", "<--", ", "}
	for range 5000 {
		var text []string
		for range 1 + random.IntN(7) {
			text = append(text, links[random.IntN(len(links))], nodes[random.IntN(len(nodes))])
		}
		checkRoundTrip(t, ruletest.Parse(t, strings.Join(slices.Concat([]string{"FOR "}, text[1:], []string{" REQUIRE true"}), ""))[0])
	}
}
