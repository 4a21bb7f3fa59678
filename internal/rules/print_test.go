package rules_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
)

func TestRandomRulesSurvivePrinting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		checkRoundTrip(t, ruletest.RandomRule(random, "r"))
	}
}

func TestAnyNameAndConstantSurvivePrinting(t *testing.T) {
	keywords := rapid.SampledFrom(strings.Fields("true FALSE where REQUIRE and or rule for null date lower jaccard"))
	names := rapid.OneOf(keywords, rapid.Map(rapid.StringN(1, 6, -1), graph.Normalize))
	constants := rapid.OneOf(rapid.String().AsAny(), rapid.Int64().AsAny(), rapid.Float64().AsAny()).Filter(rules.IsConstant)
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SliceOfNDistinct(names, 5, 5, rapid.ID).Draw(t, "names")
		where := []rules.Constraint{
			rules.Equality(rules.Property(n[0], n[1]), rules.Constant(constants.Draw(t, "constant"))),
			rules.Equality(rules.Variable(n[2]), rules.Variable(n[2])),
		}
		source := rules.Pattern{Nodes: []rules.Node{{Var: n[0], Labels: n[3:]}}, Edges: []rules.Edge{{Var: n[2], Type: n[3]}}, Where: where}
		checkRoundTrip(t, rules.Rule{Name: n[4], Source: source, Target: rules.Pattern{Where: where}})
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
