package rules_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/rules"
)

var limits = settings.Defaults[rules.Limits]()

// printed holds texts as people write them, and as the printer spells them.
var printed = []struct{ text, want string }{
	{
		"// Figure 1\r\nrule theme for (a:Article)-[:MENTIONS]->(p:Person)\r\n" +
			"require (a)-[:IS_ABOUT]->(t:Theme) where LEVENSHTEIN(t.name, 'human') <= 0",
		"RULE theme\nFOR (a:Article)-[:MENTIONS]->(p:Person)\nREQUIRE (a)-[:IS_ABOUT]->(t:Theme) WHERE levenshtein(t.name, \"human\") <= 0;",
	},
	{
		"\uFEFFFOR (d:Dblp), (a:Acm) WHERE d.year = a.year AND .3 >= jaccard(d.title, lower(trim(a.title))) REQUIRE (d)-[:SAME_AS]->(a);",
		"RULE rule_1\nFOR (d:Dblp), (a:Acm) WHERE d.year = a.year AND jaccard(d.title, lower(trim(a.title))) <= 0.3\n" +
			"REQUIRE (d)-[:SAME_AS]->(a);",
	},
	{
		"RULE key FOR (x:Product)<-[:MAKES]-(b), (b:Brand)-[:MAKES]->(y:Product) WHERE x.name = y.name REQUIRE x = y",
		"RULE key\nFOR (x:Product)<-[:MAKES]-(b:Brand)-[:MAKES]->(y:Product) WHERE x.name = y.name\nREQUIRE x = y;",
	},
	{
		"RULE `a b` FOR (p:`Pe``rson`:B)-->(p)<--() REQUIRE FALSE",
		"RULE `a b`\nFOR (p:`Pe``rson`:B)-[]->(p)<-[]-()\nREQUIRE false;",
	},
	{
		`FOR (date)-[w]->(` + "`true`" + `) WHERE w.n<-1 AND date.at != date("2024-05-01") ` +
			`REQUIRE true = w.ok AND w.v = [1, 2.0, 1e21] AND w.s = 'it\'s'`,
		"RULE rule_1\nFOR (date)-[w]->(`true`) WHERE w.n < -1 AND date.at <> date(\"2024-05-01\")\n" +
			"REQUIRE true = w.ok AND w.v = [1, 2.0, 1e+21] AND w.s = \"it's\";",
	},
	{"FOR (Zoe\u0308) REQUIRE true", "RULE rule_1\nFOR (Zoë)\nREQUIRE true;"},
}

func TestParseThenPrint(t *testing.T) {
	for _, c := range printed {
		ruleSet, err := rules.Parse(c.text, limits)
		if err != nil {
			t.Fatalf("%s: %v", c.text, err)
		}
		if diff := cmp.Diff(c.want, ruleSet[0].String()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestParseBuildsTheTree(t *testing.T) {
	const text = `RULE r FOR (p:Person)<-[w:PAYS]-(c) REQUIRE (c)-[:IN]->(:City) WHERE w.sum = 2 RULE s FOR (x) REQUIRE false`
	got, err := rules.Parse(text, limits)
	want := []rules.Rule{{
		Name: "r",
		Source: rules.Pattern{
			Nodes: []rules.Node{{Var: "p", Labels: []string{"Person"}}, {Var: "c"}},
			Edges: []rules.Edge{{Var: "w", Type: "PAYS", From: 1, To: 0}},
		},
		Target: rules.Pattern{
			Nodes: []rules.Node{{Var: "c"}, {Labels: []string{"City"}}},
			Edges: []rules.Edge{{Type: "IN", From: 0, To: 1}},
			Where: []rules.Constraint{rules.Equality(rules.Property("w", "sum"), rules.Constant(int64(2)))},
		},
	}, {Name: "s", Source: rules.Pattern{Nodes: []rules.Node{{Var: "x"}}}, Denial: true}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"// nothing":                                   `line 1, column 11: expected "RULE" or "FOR", but found the end of the text`,
		"RULE r\rFOR (é:A\r\nREQUIRE false":            `line 3, column 1: expected ")", but found "REQUIRE"`,
		"FOR (é) x":                                    `line 1, column 9: expected an edge, ",", "WHERE" or "REQUIRE", but found "x"`,
		"FOR p:Person":                                 `column 5: expected a node such as (p:Person)`,
		"FOR (a)-[:T]-(b) REQUIRE false":               `column 8: an edge needs one direction`,
		"FOR (a)<-[:T]->(b) REQUIRE false":             `column 8: an edge needs one direction`,
		"FOR (a)-[:T*]->(b) REQUIRE false":             `column 12: an edge of a rule is one step`,
		"FOR (a {x: 1}) REQUIRE false":                 `column 8: a pattern holds no properties`,
		"FOR (a:A|B) REQUIRE false":                    `column 9: a pattern has no alternatives`,
		"FOR (a)-[a]->(b) REQUIRE false":               `column 10: "a" is in use already`,
		"FOR (a)-[e]->(e) REQUIRE false":               `column 15: "e" is an edge`,
		"FOR (a)-[e]->(b) REQUIRE a = e":               `column 28: a node cannot be compared with an edge`,
		"FOR (a), (b) REQUIRE a < b":                   `column 24: two variables can be compared only with = or <>`,
		"FOR (a) REQUIRE a = 1":                        `column 19: a variable can be compared only with another variable`,
		"FOR (a) WHERE t.x = 1 REQUIRE (a)-->(t)":      `column 15: the pattern has no variable "t"`,
		"FOR (a) REQUIRE jacard(a.x, a.y) < 1":         `did you mean "jaccard"?`,
		"FOR (a) REQUIRE jaccard(a.x, a.y) < a.z":      `column 37: expected a number to compare the distance with`,
		"FOR (a) REQUIRE jaccard(a, a.y) < 1":          `column 25: expected a property or a constant`,
		"FOR (a) REQUIRE lower(jaccard(a.x, a.y)) < 1": `column 23: a distance can be compared only with a number`,
		"FOR (a) REQUIRE a.x IS NOT NULL":              `column 21: expected a comparison`,
		"FOR (a) REQUIRE a.x <> null":                  `column 24: a rule has no null`,
		"FOR (a) REQUIRE NOT a.x = 1":                  `column 17: a rule has no NOT`,
		"FOR (a) REQUIRE a.x = 1 OR a.x = 2":           `column 25: constraints are joined by AND only`,
		"FOR (a) REQUIRE a.x = 1 a.y = 2":              `column 25: expected "AND" or ";"`,
		"FOR (a) REQUIRE a.x = \"open\n\"":             `column 23: this string has no closing "`,
		`FOR (a) REQUIRE a.x = "C:\data"`:              `column 23: this string has an unknown escape`,
		"FOR (a) REQUIRE a.x = “b”":                    `column 23: “ is a typographic quote`,
		"FOR (`a) REQUIRE false":                       `column 6: this name has no closing backtick`,
		"FOR (``) REQUIRE false":                       `column 6: a name cannot be empty`,
		"FOR (a) REQUIRE a.x = 9223372036854775808":    `column 23: the number "9223372036854775808" does not fit`,
		"FOR (a) REQUIRE a.x = [1, 'a']":               `column 27: the items of a list must be of one kind`,
		"FOR (a) REQUIRE a.x = date('1 May')":          `column 28: "1 May" is not a date`,

		"FOR (post) REQUIRE pots.x = 1": `column 20: the pattern has no variable "pots" (a string needs quotes); did you mean "post"?`,

		"RULE r FOR (a) REQUIRE true\nRULE r FOR (a) REQUIRE true": `line 2, column 1: the rule on line 1 is also called "r"`,
	} {
		_, err := rules.Parse(text, limits)
		if fault.CodeOf(err) != fault.InvalidRule || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestParseLimits(t *testing.T) {
	for text, setting := range map[string]string{
		strings.Repeat("FOR (a) REQUIRE true;", limits.MaxRules+1): "--max-rules",
		"FOR (a)" + strings.Repeat("-->()", limits.MaxElements):    "--max-rule-elements",
		"FOR (a) REQUIRE " + strings.Repeat("lower(", 1_000_000):   "--max-rule-elements",
	} {
		_, err := rules.Parse(text, limits)
		if refusal, ok := errors.AsType[*fault.Error](err); !ok || refusal.Setting != setting {
			t.Errorf("%.40q: got %v, want the limit %s", text, err, setting)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range printed {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		ruleSet, err := rules.Parse(text, limits)
		if refusal, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || refusal.Line == 0 || refusal.Column == 0) {
			t.Fatalf("the error has no place: %v", err)
		}
		for _, r := range ruleSet {
			checkRoundTrip(t, r)
		}
	})
}

func checkRoundTrip(t interface{ Fatalf(string, ...any) }, r rules.Rule) {
	again, err := rules.Parse(r.String(), limits)
	if diff := cmp.Diff([]rules.Rule{r}, again); err != nil || diff != "" {
		t.Fatalf("%s\n%v\n%s", r, err, diff)
	}
}
