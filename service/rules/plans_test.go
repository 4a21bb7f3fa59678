package rules_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
)

// denseGraph has enough edges at each node that reading ahead pays. Its R edges
// all end at nodes labelled B, and its S edges do when they start at an A.
func denseGraph(random *rand.Rand) *graph.Graph {
	g := ruletest.RandomGraph(random, 6, 44)
	for i, labels := range [][]string{{"A"}, {"A"}, {"B"}, {"B"}, {"A", "B"}, nil} {
		g.Nodes[i].Labels = labels
	}
	for i, edge := range g.Edges {
		if edge.Type == "R" || slices.Contains(g.Nodes[edge.From].Labels, "A") {
			g.Edges[i].To = 2 + random.Int32N(2)
		}
	}
	return g
}

// connectedRule has a star, a path or a cycle as its source, and a short path
// between one or two of those nodes as its target.
func connectedRule(t *testing.T, random *rand.Rand, name string) rules.Rule {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	label := func() string { return pick("", "", ":A", ":B") }
	edge := func(variable string) string {
		return fmt.Sprintf(pick("-[%s]->", "<-[%s]-"), variable+pick(":R", ":R", ":S", ":S", ""))
	}
	operand := func() string { return pick("x", "y", "z", "w", "e") + ".number" }
	compare := func() string { return operand() + pick(" = ", " <= ", " <> ") + operand() }
	source := fmt.Sprintf("(x%s)%s(y%s), (%s)%s(z%s), (%s)%s(w%s)",
		label(), edge("e"), label(), pick("x", "y"), edge(""), label(), pick("x", "y", "z"), edge(""), label())
	if random.IntN(3) == 0 {
		source = fmt.Sprintf("(x%s)%s(y%s)%s(z%s)%s(x), (y)%s(w)", label(), edge("e"), label(), edge(""), label(), edge(""), edge(""))
	}
	from, to := "("+pick("x", "y", "z")+label()+")", "("+pick("x", "y", "w")+")"
	target := pick(compare(), compare(), from+edge("")+to, from+edge("")+"(t"+label()+")"+edge("")+to,
		from+edge("f")+"(t"+label()+") WHERE f.number < "+pick("t.number", operand()), from+edge("")+"(:B) WHERE "+compare())
	where := pick("", "WHERE "+compare(), "WHERE y <> w")
	return ruletest.Parse(t, fmt.Sprintf("RULE %s FOR %s %s REQUIRE %s", name, source, where, target))[0]
}

func TestReadingAheadChangesNoAnswer(t *testing.T) {
	unseen := map[string]*regexp.Regexp{
		"a property":            regexp.MustCompile("`number` AS v"),
		"the values at a leaf":  regexp.MustCompile(`UNWIND v\d`),
		"the end of a cycle":    regexp.MustCompile(`\nWHERE n\d IN v\d`),
		"the ends of a target":  regexp.MustCompile(`WHEN n\d IN v\d`),
		"the truth of a target": regexp.MustCompile(`WITH \*, EXISTS`),
	}
	var mutex sync.Mutex
	s := start(t, func(c *apitest.Config) {
		c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
			mutex.Lock()
			defer mutex.Unlock()
			maps.DeleteFunc(unseen, func(_ string, sign *regexp.Regexp) bool { return sign.MatchString(statement.Text) })
		}
	})
	for seed := range uint64(*rounds) {
		random := rand.New(rand.NewPCG(seed, 11))
		g := denseGraph(random)
		var ruleSet []rules.Rule
		for len(ruleSet) < 12 {
			r := connectedRule(t, random, fmt.Sprint("r", len(ruleSet)))
			if matches, violations := ruletest.Count(g, r); 0 < violations && violations < matches {
				ruleSet = append(ruleSet, r)
			}
		}
		name := s.Store(g.Send)
		agree(t, s, name, g, ruleSet, api.ValidateRequest{Limit: new(2 * int(seed%2))})
		agree(t, s, name, g, ruleSet[:2], api.ValidateRequest{Limit: new(0), Nodes: api.IDs{"n0", "n3"}})
	}
	for what := range unseen {
		t.Errorf("no statement read ahead %s", what)
	}
}

func TestASplitCountEqualsAWholeOne(t *testing.T) {
	var shares atomic.Int32
	whole := start(t, func(c *apitest.Config) { c.Services.Rules.Workers = 1 })
	split := start(t, func(c *apitest.Config) {
		c.Services.Rules.Workers = 3
		c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
			if strings.Contains(statement.Text, "% $shares") {
				shares.Add(1)
			}
		}
	})
	name := whole.Store(layered(2000).Send)
	// The second rule starts at b, so that the shares have first nodes in common.
	request := api.ValidateRequest{Limit: new(40), Rules: shapeRule(shapes[2].source, "tier") +
		`FOR (a)-->(b:B)-->(c)-->(d) REQUIRE a.tier = d.tier`}
	want, got := validate(whole, name, request).Rules, validate(split, name, request).Rules
	if diff := cmp.Diff(want, got); diff != "" || shares.Load() != 6 || len(got[1].Examples) != 40 {
		t.Errorf("%d shares\n%s", shares.Load(), diff)
	}
}
