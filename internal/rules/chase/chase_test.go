package chase_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/chase"
	"collider/internal/rules/join"
	"collider/internal/rules/ruletest"
)

var options = chase.Options{MaxRounds: 6, MaxChanges: 40, MaxListed: 3, IDPrefix: "new", Join: settings.Defaults[join.Limits]()}

// draw builds the graph that a pattern with equalities describes.
func draw(t *testing.T, text string) *graph.Graph {
	t.Helper()
	p, g := ruletest.Parse(t, "FOR "+text+" REQUIRE true")[0].Source, &graph.Graph{}
	properties := map[string]graph.Properties{}
	for _, variable := range p.Variables() {
		properties[variable] = graph.Properties{}
	}
	for _, c := range p.Where {
		properties[c.Left.Var][c.Left.Property] = c.Right.Value
	}
	for _, node := range p.Nodes {
		g.Nodes = append(g.Nodes, graph.Node{ID: node.Var, Labels: node.Labels, Properties: properties[node.Var]})
	}
	for _, edge := range p.Edges {
		g.Edges = append(g.Edges, graph.Edge{From: int32(edge.From), To: int32(edge.To), Type: edge.Type, Properties: properties[edge.Var]})
	}
	return g
}

// describe lists the changes, and then the failures.
func describe(g *graph.Graph, result chase.Result) string {
	var lines []string
	for _, change := range result.Changes {
		var name string
		var properties graph.Properties
		if change.IsEdge {
			edge := g.Edges[change.Position]
			name, properties = fmt.Sprintf("%s-%s-%s", g.Nodes[edge.From].ID, edge.Type, g.Nodes[edge.To].ID), edge.Properties
		} else {
			node := g.Nodes[change.Position]
			name, properties = strings.Join(append([]string{node.ID}, node.Labels...), ":"), node.Properties
		}
		for _, key := range slices.Sorted(maps.Keys(properties)) {
			if (change.Kind == chase.Create || key == change.Name) && key != chase.RuleProperty && key != chase.RunProperty {
				name += fmt.Sprintf(" %s=%v", key, properties[key])
			}
		}
		lines = append(lines, name)
	}
	for _, outcome := range result.Outcomes {
		for _, failure := range outcome.Failures {
			lines = append(lines, failure.Reason)
		}
	}
	return strings.Join(lines, "; ")
}

func TestWhatARepairAdds(t *testing.T) {
	const figure1 = `FOR (a:A) REQUIRE (a)-[:ABOUT]->(t:T) WHERE levenshtein(t.name, "human") <= 1`
	for _, c := range []struct{ graph, rules, want string }{
		{`(a:A), (b:A)`, figure1, "new1:T name=human; a-ABOUT-new1; b-ABOUT-new1"},
		{`(a:A)-[:ABOUT]->(u:T), (t:T) WHERE t.name = "humans"`, figure1, "a-ABOUT-t"},
		{`(a:A)-[:R]->(b), (a)-[:R]->(c)`, `FOR (x:A)-[:R]->() REQUIRE (x)-[:S]->(:N)`, "new1:N; a-S-new1"},
		{`(a:P)-[:AT]->(c)<-[:AT]-(b:P)`, `FOR (p)-[:AT]->(c) REQUIRE (p)-[:HAS]->(:K)-[:WITH]->(c)`,
			"new1:K; a-HAS-new1; new1-WITH-c; new2:K; b-HAS-new2; new2-WITH-c"},
		{`(p:P)-[:IN]->(c:C)`, `FOR (p:P) REQUIRE (p)-[:IN]->(:C)-[:IN]->(:K)`, "new1:K; c-IN-new1"},
		{`(p:P)-[:IN]->(c:C) WHERE p.zip = 7`, `FOR (p:P) REQUIRE (p)-[:IN]->(c:C) WHERE c.zip = p.zip`, "c:C zip=7"},
		{`(p:P)-[:IN]->(c:C) WHERE p.zip = 7 AND c.zip = 8`, `FOR (p:P) REQUIRE (p)-[:IN]->(c:C) WHERE c.zip = p.zip`, "new1:C zip=7; p-IN-new1"},
		{`(a)-[e:R]->(b)`, `FOR (x)-[:R]->(y) REQUIRE (x)-[r:R]->(y)-[s:S]->(x) WHERE r.w = s.w AND s.w = 2`, "b-S-a w=2; a-R-b w=2"},
		{`(a:O), (b:O) WHERE a.c = "X" AND b.c = "x"`, `FOR (o:O) REQUIRE (c:C) WHERE c.k = lower(o.c)`, "new1:C k=x"},
		{`(a:P), (b:P), (c:C)`, `FOR (p:P) REQUIRE (:C), (p)-[:R]->(p)`, "a-R-a; b-R-b"},
		{`(a:P)`, `FOR (p:P) REQUIRE (p:Q); FOR (q:Q) REQUIRE (q)-[:R]->(t) WHERE t = q`, "a:P:Q; a-R-a"},
		{`(a:P)`, `FOR (p:P) REQUIRE (p)-[:R]->(t:T), (p)-[:R]->(u:T) WHERE t <> u`, "new1:T; new2:T; a-R-new1; a-R-new2"},
		{`(a)-[:R]->(b)-[:R]->(c)-[:R]->(d)`, `FOR (x)-[:R]->()-[:R]->(z) REQUIRE (x)-[:R]->(z)`, "a-R-c; b-R-d; a-R-d"},
		{`(a:P)`, `FOR (p:P) REQUIRE p.x = p.y; FOR (p:P) REQUIRE p.y = 1`, "a:P y=1; a:P x=1"},
		{`(a:P) WHERE a.y = 2`, `FOR (p:P) REQUIRE p.x = 1 AND p.y = 1`, "p.y = 1 does not hold for 2 and 1, and a repair overwrites nothing"},
		{`(a:P)`, `FOR (p:P) REQUIRE difference(p.x, 1) < 2`, "p.x is missing, and difference(p.x, 1) < 2 does not fix its value"},
		{`(a:P)`, `FOR (p:P) REQUIRE (p)-[:R]->(t) WHERE t.x > 1`, "t.x is missing, and t.x > 1 does not fix its value"},
		{`(a:P)`, `FOR (p:P) REQUIRE (p)-->(t)`, "the edge from p to t has no type, so it cannot be created"},
		{`(a)-[:R]->(b)`, `FOR (x)-->(y) REQUIRE x = y`, "x = y does not hold, and a repair merges nothing"},
		{`(a)`, `FOR (x) REQUIRE false`, "the rule forbids this match, and a repair deletes nothing"},
	} {
		g := draw(t, c.graph)
		result, err := chase.Run(t.Context(), g, ruletest.Parse(t, c.rules), options)
		if got := describe(g, result); err != nil || result.Stop != nil || got != c.want {
			t.Errorf("%s on %s:\n got %s (%v, %v)\nwant %s", c.rules, c.graph, got, err, result.Stop, c.want)
		}
	}
}

// Neo4j stores a list of integers and floats as floats, and no float is 2^53 + 1.
func TestAListIsFilledInOnlyIfItCanBeStored(t *testing.T) {
	const list = "[9007199254740993, 0.5]"
	const reason = " is missing, and Neo4j cannot store " + list + " exactly, because the items of a stored list have one type"
	for target, want := range map[string]string{
		"p.x = " + list:                                 "p.x" + reason,
		list + " = p.x":                                 "p.x" + reason,
		"(p)-[e:R]->(p) WHERE e.x = " + list:            "e.x" + reason,
		"(t:T) WHERE euclidean(t.x, " + list + ") <= 1": "t.x" + reason,
		"p.x <> " + list:                                "p.x is missing, and p.x <> " + list + " does not fix its value",
		"p.x = [9007199254740992, 0.5]":                 "a:P x=[9.007199254740992e+15 0.5]",
		"p.x = [9007199254740993, 1]":                   "a:P x=[9007199254740993 1]",
	} {
		g := draw(t, "(a:P)")
		result, err := chase.Run(t.Context(), g, ruletest.Parse(t, "FOR (p:P) REQUIRE "+target), options)
		if got := describe(g, result); err != nil || got != want {
			t.Errorf("%s:\n got %s (%v)\nwant %s", target, got, err, want)
		}
	}
}

func TestNothingIsCreatedOutsideTheGraph(t *testing.T) {
	bounded := options
	bounded.Labels, bounded.Types, bounded.IDProperty = []string{"P", "T"}, []string{"R"}, "key"
	g := draw(t, "(a:P)")
	result, err := chase.Run(t.Context(), g, ruletest.Parse(t, `FOR (p:P) REQUIRE (p)-[:R]->(:U); FOR (p:P) REQUIRE (p)-[:S]->(p);
		FOR (p:P) REQUIRE (p)-[:R]->(:T); FOR (p:P) REQUIRE (t:T) WHERE t.key = 5`), bounded)
	want := `new1:T key=new1; a-R-new1; 5:T key=5; a new node _1 would lie outside the graph, whose labels are "P", "T"; ` +
		`a new S edge would lie outside the graph, whose edge types are "R"`
	if got := describe(g, result); err != nil || got != want {
		t.Errorf("got %s (%v)", got, err)
	}
}

func TestAnEndlessChaseIsStopped(t *testing.T) {
	ruleSet := ruletest.Parse(t, "FOR (p:Q) REQUIRE p.x = 1; FOR (p:P) REQUIRE (p)-[:PARENT]->(:P)")
	for want, rounds := range map[error]int{chase.ErrRounds: 5, chase.ErrChanges: 1000} {
		limited := options
		limited.MaxRounds = rounds
		result, err := chase.Run(t.Context(), draw(t, "(a:P:Q)"), ruleSet, limited)
		if err != nil || !errors.Is(result.Stop, want) || result.Changes != nil || result.Outcomes[0].Firing || !result.Outcomes[1].Firing {
			t.Errorf("got %+v and %v, want %v", result, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := chase.Run(ctx, draw(t, "(a:P)"), ruleSet, options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnUnfilteredTargetIsLimited(t *testing.T) {
	limited := options
	limited.Join.MaxPairs = 1000
	g := ruletest.RandomGraph(rand.New(rand.NewPCG(1, 1)), 100, 0)
	_, err := chase.Run(t.Context(), g, ruletest.Parse(t, "FOR (x) REQUIRE (y) WHERE y.number > x.text"), limited)
	if fault.CodeOf(err) != fault.LimitExceeded {
		t.Errorf("got %v", err)
	}
}

// Each word gets a Theme node unless an earlier one has a name near it, which a plain
// loop can tell too. The limits allow no scan, so the growing index has to find them.
func TestATargetWithADistanceIsFiltered(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 2)), &graph.Graph{}
	r := ruletest.Parse(t, "FOR (w:Word) REQUIRE (w)-[:IS]->(t:Theme) WHERE levenshtein(t.name, w.name) <= 1")
	var themes, want []string
	for range 600 {
		word := fmt.Sprint(random.IntN(10000))
		g.Nodes = append(g.Nodes, graph.Node{Labels: []string{"Word"}, Properties: graph.Properties{"name": word}})
		near := slices.IndexFunc(themes, func(theme string) bool { return r[0].Target.Where[0].Holds(theme, word) })
		if near < 0 {
			near, themes = len(themes), append(themes, word)
		}
		want = append(want, themes[near])
	}
	if _, err := chase.Run(t.Context(), g, r, chase.Options{MaxRounds: 1, MaxChanges: 2000, Join: join.Limits{MaxRows: 600}}); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, edge := range g.Edges {
		got = append(got, g.Nodes[edge.To].Properties["name"].(string))
	}
	if diff := cmp.Diff(want, got); diff != "" || len(g.Nodes) != 600+len(themes) {
		t.Errorf("%d themes, want %d\n%s", len(g.Nodes)-600, len(themes), diff)
	}
}

func TestRandomRepairsLeaveOnlyWhatTheyReport(t *testing.T) {
	changed := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 1))
		g, original := ruletest.RandomGraph(random, 5, 7), ruletest.RandomGraph(rand.New(rand.NewPCG(seed, 1)), 5, 7)
		ruleSet := []rules.Rule{ruletest.RandomRule(random, "r"), ruletest.RandomRule(random, "s")}
		result, err := chase.Run(t.Context(), g, ruleSet, options)
		if err != nil {
			t.Fatal(ruleSet, err)
		} else if result.Stop != nil {
			continue
		}
		changed += min(1, len(result.Changes))
		for i, r := range ruleSet {
			if matches, violations := ruletest.Count(g, r); matches != result.Outcomes[i].Matches || violations != result.Outcomes[i].Unrepairable {
				t.Fatalf("%v: rule %d has %d matches and %d violations, but the chase says %+v", ruleSet, i, matches, violations, result.Outcomes[i])
			}
		}
		if again, err := chase.Run(t.Context(), g, ruleSet, options); err != nil || again.Rounds != 0 {
			t.Fatalf("%v: a second repair gives %+v, %v", ruleSet, again, err)
		}
		if diff := cmp.Diff(original, without(g, result.Changes)); diff != "" {
			t.Fatalf("%v: the changes are not all that changed:\n%s", ruleSet, diff)
		}
	}
	if changed < 200 {
		t.Errorf("only %d repairs changed anything", changed)
	}
}

func without(g *graph.Graph, changes []chase.Change) *graph.Graph {
	for _, change := range slices.Backward(changes) {
		switch at := change.Position; {
		case change.Kind == chase.AddLabel:
			g.Nodes[at].Labels = slices.DeleteFunc(g.Nodes[at].Labels, func(label string) bool { return label == change.Name })
		case change.Kind == chase.Fill && change.IsEdge:
			delete(g.Edges[at].Properties, change.Name)
		case change.Kind == chase.Fill:
			delete(g.Nodes[at].Properties, change.Name)
		case change.IsEdge:
			g.Edges = slices.Delete(g.Edges, int(at), int(at)+1)
		default:
			g.Nodes = slices.Delete(g.Nodes, int(at), int(at)+1)
		}
	}
	return g
}
