package mining_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
	"collider/internal/rules/mining/miningtest"
	"collider/internal/rules/ruletest"
)

const fewMatches = 2

func exhaustive(kind mining.Kind, minConfidence float64) mining.Options {
	return miningtest.Options(func(o *mining.Options) {
		o.Kind, o.MinConfidence, o.MinMatches, o.Exhaustive = kind, minConfidence, fewMatches, true
	})
}

func TestCountsAreThoseOfThePrintedRules(t *testing.T) {
	for _, kind := range []mining.Kind{mining.GED, mining.GFD, mining.Key, mining.GGD} {
		var exact, near int
		for seed := range uint64(12) {
			g, minConfidence := randomGraph(seed, 10, 16), []float64{1, 0.7}[seed/2%2]
			if seed%3 == 0 {
				g.Nodes[0].Labels = nil
			}
			result := miningtest.Discover(t, miningtest.Load(t, g.Send), exhaustive(kind, minConfidence))
			for i, found := range result.Rules {
				support, exceptions := judge(g, ruletest.Parse(t, found.Rule.String())[0])
				if support != found.Support || exceptions != found.Exceptions || support < fewMatches || found.Confidence() < minConfidence {
					t.Fatalf("seed %d: reported %d for and %d against, but there are %d and %d:\n%s",
						seed, found.Support, found.Exceptions, support, exceptions, found.Rule)
				}
				if found.Rank < 0 || found.Rank > 1 || i > 0 && found.Rank < result.Rules[i-1].Rank {
					t.Fatalf("seed %d: rule %d has the rank %g", seed, i, found.Rank)
				}
				if exceptions == 0 {
					exact++
				} else {
					near++
				}
			}
		}
		if exact == 0 || near == 0 {
			t.Errorf("%s: checked %d exact and %d near rules", kind, exact, near)
		}
	}
}

// allLiterals returns every equality that can be written on a pattern.
func allLiterals(p rules.Pattern) (literals []rules.Constraint) {
	var cells []rules.Operand
	for i, n := range p.Nodes {
		for _, other := range p.Nodes[:i] {
			literals = append(literals, rules.Equality(rules.Variable(other.Var), rules.Variable(n.Var)))
		}
		for _, name := range properties {
			cell := rules.Property(n.Var, name)
			for _, value := range values {
				literals = append(literals, rules.Equality(cell, rules.Constant(value)))
			}
			for _, other := range cells {
				literals = append(literals, rules.Equality(other, cell))
			}
			cells = append(cells, cell)
		}
	}
	return literals
}

// minimalRules returns the rules of a kind, with up to two premises, that hold on a
// pattern and would not with a premise less.
func minimalRules(g *graph.Graph, p rules.Pattern, kind mining.Kind, literals []rules.Constraint) (ruleSet []rules.Rule) {
	met := make([][]ruletest.Match, len(literals))
	for i, l := range literals {
		met[i] = ruletest.Evaluate(g, rules.Rule{Source: p, Target: rules.Pattern{Where: []rules.Constraint{l}}})
	}
	for w, conclusion := range literals {
		if kind != mining.GED && conclusion.Left.IsVariable() != (kind == mining.Key) {
			continue
		}
		var distinct []int
		for i, l := range literals {
			if kind != mining.GED && l.Left.IsVariable() && i != w {
				distinct = append(distinct, i)
			}
		}
		holds := func(premises ...int) bool {
			support := 0
			for row, match := range met[w] {
				switch {
				case slices.ContainsFunc(premises, func(i int) bool { return met[i][row].Violated }):
				case slices.ContainsFunc(distinct, func(i int) bool { return !met[i][row].Violated }):
				case match.Violated:
					return false
				case !trueOfItself(p, conclusion, match):
					support++
				}
			}
			if support >= fewMatches {
				r := rules.Rule{Source: p, Target: rules.Pattern{Where: []rules.Constraint{conclusion}}}
				for _, i := range premises {
					r.Source.Where = append(r.Source.Where, literals[i])
				}
				ruleSet = append(ruleSet, r)
			}
			return true
		}
		var failed []int
		for i, always := 0, holds(); i < len(literals) && !always; i++ {
			if !holds(i) {
				for _, j := range failed {
					holds(j, i)
				}
				failed = append(failed, i)
			}
		}
	}
	return ruleSet
}

func TestCoverImpliesEveryRuleThatBruteForceFinds(t *testing.T) {
	for _, kind := range []mining.Kind{mining.GED, mining.GFD, mining.Key} {
		checked := 0
		for seed := range uint64(30) {
			g := randomGraph(seed, 9, 8+int(seed%5)*2)
			cover := miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, g.Send), exhaustive(kind, 1)))
			var ruleSet []rules.Rule
			for p := range maps.Values(allPatterns(g, 2)) {
				if imageSupport(g, p, nil) >= 2 {
					ruleSet = append(ruleSet, minimalRules(g, p, kind, allLiterals(p))...)
				}
			}
			for _, label := range labelsOf(g) {
				one := withNode(rules.Pattern{}, label)
				pair := withNode(one, label)
				mirrors := slices.DeleteFunc(allLiterals(pair), func(c rules.Constraint) bool {
					return c.Right.Var == "" || c.Left.Property != c.Right.Property
				})
				ruleSet = append(ruleSet, minimalRules(g, one, kind, allLiterals(one))...)
				hasNoPremise := func(r rules.Rule) bool { return len(r.Source.Where) == 0 }
				ruleSet = append(ruleSet, slices.DeleteFunc(minimalRules(g, pair, kind, mirrors), hasNoPremise)...)
			}
			for _, r := range ruleSet {
				if !implied(g, cover, r) {
					t.Fatalf("%s, seed %d: the cover of %d rules does not imply\n%s", kind, seed, len(cover), r)
				}
			}
			checked += len(ruleSet)
		}
		if checked < 50 {
			t.Errorf("%s: checked only %d rules", kind, checked)
		}
	}
}

func TestNoRuleOfTheCoverFollowsFromTheOthers(t *testing.T) {
	for _, kind := range []mining.Kind{mining.GED, mining.GFD} {
		for seed := range uint64(30) {
			g := randomGraph(seed, 10, 14)
			cover := miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, g.Send), exhaustive(kind, 1)))
			for i, r := range cover {
				if implied(g, slices.Delete(slices.Clone(cover), i, i+1), r) {
					t.Fatalf("%s, seed %d: the others imply\n%s", kind, seed, r)
				}
			}
		}
	}
}

func TestRequiredEdgesAreTheStrongestThatHold(t *testing.T) {
	for seed := uint64(0); seed < 20; seed += 2 {
		g := randomGraph(seed, 8, 24)
		var want, got []string
		for _, near := range labelsOf(g) {
			for _, arrow := range []string{"-[:R]->", "<-[:R]-", "-[:S]->", "<-[:S]-"} {
				before := len(want)
				for _, far := range []string{":A", ":B", ""} {
					r := ruletest.Parse(t, fmt.Sprintf("FOR (%[1]c:%[2]s) REQUIRE (%[1]c)%[3]s(%[4]s)", near[0]+'a'-'A', near, arrow, far))[0]
					if support, exceptions := judge(g, r); support >= fewMatches && exceptions == 0 && (far != "" || len(want) == before) {
						r.Name = ""
						want = append(want, r.String())
					}
				}
			}
		}
		for _, r := range miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, g.Send), exhaustive(mining.GGD, 1))) {
			got = append(got, r.String())
		}
		slices.Sort(want)
		if !slices.Equal(want, slices.Sorted(slices.Values(got))) {
			t.Errorf("seed %d: want %q, got %q", seed, want, got)
		}
	}
}

// games is the graph behind the paper's table 1.
func games() *graph.Graph {
	g := &graph.Graph{Nodes: []graph.Node{
		{ID: "1", Labels: []string{"Company"}, Properties: graph.Properties{"name": "GL"}},
		{ID: "3", Labels: []string{"Company"}, Properties: graph.Properties{"name": "EA"}},
	}}
	for i, row := range [][]any{
		{"AF9", "Racing", 2018}, {"AF11", "Racing", 2018}, {"F20", "Soccer", 2019}, {"F20", "Soccer", 2019}, {"F21", "Soccer", 2020},
	} {
		g.Nodes = append(g.Nodes, graph.Node{
			ID: fmt.Sprint(i + 4), Labels: []string{"Product"},
			Properties: graph.Properties{"name": row[0], "genre": row[1], "year": int64(row[2].(int))},
		})
		g.Edges = append(g.Edges, graph.Edge{From: int32(min(i/2, 1)), To: int32(i + 2), Type: "CREATES"})
	}
	return g
}

func TestThePapersExample(t *testing.T) {
	g, options := games(), exhaustive(mining.GED, 1)
	example := ruletest.Parse(t, `FOR (company:Company)-[:CREATES]->(product:Product)
		WHERE product.name = "F20" REQUIRE company.name = "EA"`)[0]
	// With all properties it follows by way of the genre, so the cover need not list it.
	if !implied(g, miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, g.Send), options)), example) {
		t.Errorf("the cover does not imply %s", example)
	}
	options.Properties, example.Name = []string{"name"}, "company_name_by_product_name"
	ruleSet := miningtest.Discover(t, miningtest.Load(t, g.Send), options).Rules
	i := slices.IndexFunc(ruleSet, func(f mining.Found) bool { return f.Rule.String() == example.String() })
	// It covers 2 of 5 matches, and names 2 of 4 attributes.
	if want := 0.55; i < 0 || ruleSet[i].Support != 2 || ruleSet[i].Rank != want {
		t.Errorf("want %s with the support 2 and the rank %g, got %v", example, want, ruleSet)
	}
}
