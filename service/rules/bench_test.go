package rules_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/peer"
)

// race runs the contenders in turn, so that all meet the same machine, and
// returns the median milliseconds of each.
func race(repeats int, contenders ...func()) []float64 {
	times := make([][]float64, len(contenders))
	for range repeats {
		for i, run := range contenders {
			times[i] = append(times[i], measure.Milliseconds(measure.Time(run)))
		}
	}
	medians := make([]float64, len(contenders))
	for i := range times {
		medians[i] = warmMedian(times[i])
	}
	return medians
}

// warmMedian leaves out the first third of the times, which warms Neo4j up.
func warmMedian(times []float64) float64 {
	return measure.Median(times[len(times)/3:])
}

// ldbcRules have, beside each rule, the ways in which one might write it by hand.
// Those bind bad and ids, and choose the graph at one node, marked by OWN.
var ldbcRules = []struct {
	name, rule string
	byHand     []string
}{
	{
		"reply_follows_post", `FOR (c:Comment)-[:REPLY_OF]->(p:Post) REQUIRE c.creationDate >= p.creationDate`,
		[]string{`MATCH (c:Comment {OWN})-[:REPLY_OF]->(p:Post)
			WITH NOT coalesce(c.creationDate >= p.creationDate, false) AS bad, c AS a, p AS b`},
	},
	{
		"tag_has_class", `FOR (t:Tag) REQUIRE (t)-[:HAS_TYPE]->(:TagClass)`,
		[]string{
			`MATCH (t:Tag {OWN}) WITH NOT (t)-[:HAS_TYPE]->(:TagClass) AS bad, t AS a, t AS b`,
			`MATCH (t:Tag {OWN}) OPTIONAL MATCH (t)-[:HAS_TYPE]->(c:TagClass) WITH t, count(c) AS n WITH n = 0 AS bad, t AS a, t AS b`,
		},
	},
	{
		"poster_is_member", `FOR (f:Forum)-[:CONTAINER_OF]->(m:Post)-[:HAS_CREATOR]->(p:Person) REQUIRE (f)-[:HAS_MEMBER]->(p)`,
		[]string{
			`MATCH (f:Forum {OWN})-[:CONTAINER_OF]->(m:Post)-[:HAS_CREATOR]->(p:Person) WITH NOT (f)-[:HAS_MEMBER]->(p) AS bad, f AS a, m AS b`,
			`MATCH (f:Forum)-[:CONTAINER_OF]->(m:Post)-[:HAS_CREATOR]->(p:Person {OWN}) WITH NOT (f)-[:HAS_MEMBER]->(p) AS bad, f AS a, m AS b`,
			`MATCH (f:Forum {OWN}) WITH f, [(f)-[:HAS_MEMBER]->(p) | p] AS members
			 MATCH (f)-[:CONTAINER_OF]->(m:Post)-[:HAS_CREATOR]->(p:Person) WITH NOT p IN members AS bad, f AS a, m AS b`,
		},
	},
	{
		"posted_at_home", `FOR (p:Person)<-[:HAS_CREATOR]-(m:Post)-[:IS_LOCATED_IN]->(c:Place)
			REQUIRE (p)-[:IS_LOCATED_IN]->(:Place)-[:IS_PART_OF]->(c)`,
		[]string{
			`MATCH (p:Person {OWN})<-[:HAS_CREATOR]-(m:Post)-[:IS_LOCATED_IN]->(c:Place)
			 WITH NOT (p)-[:IS_LOCATED_IN]->(:Place)-[:IS_PART_OF]->(c) AS bad, p AS a, m AS b`,
			`MATCH (p:Person {OWN}) WITH p, [(p)-[:IS_LOCATED_IN]->(:Place)-[:IS_PART_OF]->(c) | c] AS homes
			 MATCH (p)<-[:HAS_CREATOR]-(m:Post)-[:IS_LOCATED_IN]->(c:Place) WITH NOT c IN homes AS bad, p AS a, m AS b`,
		},
	},
	{
		"one_name_per_place", `FOR (x:Organisation)-[:IS_LOCATED_IN]->(c:city)<-[:IS_LOCATED_IN]-(y:Organisation)
			 WHERE x.name = y.name REQUIRE x = y`,
		[]string{`MATCH (x:Organisation)-[:IS_LOCATED_IN]->(c:city {OWN}) MATCH (c)<-[:IS_LOCATED_IN]-(y:Organisation)
			 WHERE x.name = y.name WITH x <> y AS bad, x AS a, y AS b`},
	},
	{
		"members_share_a_tag", `FOR (p:Person)<-[:HAS_MEMBER]-(f:Forum)-[:HAS_TAG]->(t:Tag) REQUIRE (p)-[:HAS_INTEREST]->(t)`,
		[]string{
			`MATCH (p:Person)<-[:HAS_MEMBER]-(f:Forum {OWN})-[:HAS_TAG]->(t:Tag) WITH NOT (p)-[:HAS_INTEREST]->(t) AS bad, p AS a, t AS b`,
			`MATCH (p:Person {OWN}) WITH p, [(p)-[:HAS_INTEREST]->(t) | t] AS interests
			 MATCH (p)<-[:HAS_MEMBER]-(:Forum)-[:HAS_TAG]->(t:Tag) WITH NOT t IN interests AS bad, p AS a, t AS b`,
		},
	},
}

// BenchmarkBesideHandWrittenCypher times a whole HTTP request against the fastest
// hand-written statement, sent straight to Neo4j, for both counts and ten examples.
func BenchmarkBesideHandWrittenCypher(b *testing.B) {
	s := start(b)
	name := s.Store(public.LDBC(b).Send)
	entry, err := cypher.GetEntry(b.Context(), s.DB, name)
	if err != nil {
		b.Fatal(err)
	}
	byHand := func(b *testing.B, text string, want api.RuleVerdict) {
		text = strings.Replace(text, "OWN", "_collider_generation: $g", 1)
		statement := cypher.Statement{Params: cypher.Params{"g": entry.Scope.Generation}, Text: text + `
			WITH count(*) AS matches, collect(CASE WHEN bad THEN [a, b] END) AS found
			RETURN matches, size(found), [pair IN found[..10] | [n IN pair | n._collider_id]]`}
		if err := s.DB.Run(b.Context(), statement, func(row cypher.Row) error {
			if row[0] != want.Matches || row[1] != want.Violations {
				return fmt.Errorf("by hand %v, but validation has %d and %d", row[:2], want.Matches, want.Violations)
			}
			return nil
		}); err != nil {
			b.Fatal(err)
		}
	}
	// Each way has a statement for each of the rules. compare returns the fastest way.
	compare := func(b *testing.B, ruleSet string, ways ...[]string) []string {
		var reply api.ValidateReply
		var inCypher []float64
		contenders := []func(){func() {
			reply = validate(s.With(b), name, api.ValidateRequest{Rules: ruleSet})
			inCypher = append(inCypher, reply.TimingsMS["match"]+reply.TimingsMS["examples"])
		}}
		for _, texts := range ways {
			contenders = append(contenders, func() {
				for i, text := range texts {
					byHand(b, text, reply.Rules[i])
				}
			})
		}
		ms := race(45, contenders...)
		best := slices.Min(ms[1:])
		b.ReportMetric(ms[0], "ms")
		b.ReportMetric(warmMedian(inCypher), "ms-in-cypher")
		b.ReportMetric(best, "ms-by-hand")
		measure.AtMost(b, 1.2, ms[0]/best, "x-time")
		return ways[slices.Index(ms[1:], best)]
	}
	measure.WarmUp(func() {
		for _, c := range ldbcRules {
			verdict := validate(s, name, api.ValidateRequest{Rules: c.rule}).Rules[0]
			for _, text := range c.byHand {
				byHand(b, text, verdict)
			}
			// These are the quick statements that each request has beside its rules.
			for range 50 {
				validate(s, name, api.ValidateRequest{Rules: "FOR (c:continent) REQUIRE c.name <> ''"})
			}
		}
	})
	var all string
	var fastest []string
	for _, c := range ldbcRules {
		b.Run(c.name, func(b *testing.B) {
			all, fastest = all+c.rule+";", append(fastest, compare(b, c.rule, slices.Collect(slices.Chunk(c.byHand, 1))...)...)
		})
	}
	b.Run("all", func(b *testing.B) { compare(b, all, fastest) })
}

// layered has nodes of the labels A to D, and 4.5 times as many edges, each within
// a region of 400 nodes. No two labels are joined twice and none to itself, so
// undirected and injective matching finds the same matches as Collider's.
func layered(nodes int) *graph.Graph {
	const perLabel = 100
	g, random, taken := &graph.Graph{}, rand.New(rand.NewPCG(1, 9)), map[[2]int32]bool{}
	for i := range nodes {
		g.Nodes = append(g.Nodes, node(fmt.Sprint(i), string("ABCD"[i/perLabel%4]), graph.Properties{
			"region": fmt.Sprint("r", i/(4*perLabel)), "tier": fmt.Sprint("t", random.IntN(2)),
		}))
	}
	for len(g.Edges) < nodes*9/2 {
		kind, region := []string{"AB", "AC", "AD", "BC", "CD"}[len(g.Edges)%5], random.IntN(nodes/(4*perLabel))
		end := func(label byte) int32 { return int32((4*region+int(label-'A'))*perLabel + random.IntN(perLabel)) }
		if ends := [2]int32{end(kind[0]), end(kind[1])}; !taken[ends] {
			taken[ends], g.Edges = true, append(g.Edges, graph.Edge{From: ends[0], To: ends[1], Type: kind})
		}
	}
	return g
}

var shapes = []struct{ name, source string }{
	{"star", "(a:A)-[:AB]->(b:B), (a)-[:AC]->(c:C), (a)-[:AD]->(d:D) WHERE b.tier = d.tier"},
	{"triangle", "(a:A)-[:AB]->(b:B)-[:BC]->(c:C)<-[:AC]-(a) WHERE a.tier = b.tier"},
	{"path", "(a:A)-[:AB]->(b:B)-[:BC]->(c:C)-[:CD]->(d:D) WHERE a.tier = d.tier"},
}

func shapeRule(source, property string) string {
	return fmt.Sprintf("FOR %s REQUIRE b.%s = c.%[2]s;", source, property)
}

func dotOf(g *graph.Graph) string {
	var text strings.Builder
	for i, n := range g.Nodes {
		fmt.Fprintf(&text, "%d[label=%s", i, n.Labels[0])
		for name, value := range n.Properties {
			fmt.Fprintf(&text, " %s=%s", name, value)
		}
		text.WriteString("];\n")
	}
	for _, e := range g.Edges {
		fmt.Fprintf(&text, "%d--%d [label=%s];\n", e.From, e.To, e.Type)
	}
	return "graph G {\n" + text.String() + "}\n"
}

// gfdOf spells, in Desbordante's format, a rule with one equality on each side.
func gfdOf(r rules.Rule) (text string) {
	for _, c := range []rules.Constraint{r.Source.Where[0], r.Target.Where[0]} {
		left, right := r.Source.NodeIndex(c.Left.Var), r.Source.NodeIndex(c.Right.Var)
		text += fmt.Sprintf("%d.%s=%d.%s\n", left, c.Left.Property, right, c.Right.Property)
	}
	pattern := &graph.Graph{}
	for _, n := range r.Source.Nodes {
		pattern.Nodes = append(pattern.Nodes, graph.Node{Labels: n.Labels})
	}
	for _, e := range r.Source.Edges {
		pattern.Edges = append(pattern.Edges, graph.Edge{From: int32(e.From), To: int32(e.To), Type: e.Type})
	}
	return text + dotOf(pattern)
}

// BenchmarkBesideDesbordante times rules that hold, since Desbordante stops at the
// first violation and counts nothing. A rule that fails checks the verdicts.
func BenchmarkBesideDesbordante(b *testing.B) {
	s, g := start(b), layered(20000)
	name := s.Store(g.Send)
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			holding, failing := shapeRule(shape.source, "region"), shapeRule(shape.source, "tier")
			var reply api.ValidateReply
			ms := race(90, func() { reply = validate(s.With(b), name, api.ValidateRequest{Rules: holding}) })[0]
			theirs := peer.Run[[]struct {
				Validator string
				Seconds   float64
				Holds     bool
			}](b, "gfd.py", map[string]any{
				"graph": dotOf(g), "seconds": 30,
				"rules": []string{gfdOf(ruletest.Parse(b, holding)[0]), gfdOf(ruletest.Parse(b, failing)[0])},
			})
			broken := validate(s.With(b), name, api.ValidateRequest{Rules: failing})
			if !reply.Satisfied || !theirs[0].Holds || broken.Satisfied || theirs[1].Holds {
				b.Fatalf("the verdicts differ: %+v", theirs)
			}
			b.ReportMetric(float64(reply.Rules[0].Matches), "matches")
			b.ReportMetric(ms, "ms")
			b.ReportMetric(theirs[0].Seconds*1000, "ms-"+theirs[0].Validator)
			measure.AtMost(b, 1, ms/(theirs[0].Seconds*1000), "x-time")
		})
	}
}

func BenchmarkTenNodes(b *testing.B) {
	s := start(b)
	request := api.ValidateRequest{Nodes: api.IDs{"0", "1", "2", "100", "101", "200", "201", "202", "300", "301"}}
	for _, shape := range shapes {
		request.Rules += shapeRule(shape.source, "tier")
	}
	small, large := s.Store(layered(8000).Send), s.Store(layered(80000).Send)
	ms := race(90, func() { validate(s, small, request) }, func() { validate(s, large, request) })
	b.ReportMetric(ms[0], "ms-small")
	b.ReportMetric(ms[1], "ms-large")
	b.ReportMetric(ms[1]/ms[0], "x-time")
}
