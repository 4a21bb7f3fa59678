package compile_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/cypher/compile"
	"collider/internal/graph"
	"collider/internal/rules/join"
	"collider/internal/rules/ruletest"
)

var update = flag.Bool("update", false, "rewrite the golden files in testdata")

// The files show what the compiler writes. That Neo4j gives the right answers to
// it is tested in service/rules.
func TestGolden(t *testing.T) {
	for _, c := range []struct {
		name, rule string
		write      func(*transcript, compile.Compiler)
	}{
		{"constants", `FOR (p:Person) WHERE p.age >= 18 AND 1 < 2 REQUIRE p.status = "adult"`, validation(nil)},
		{"denial", `FOR (x)-[e]->(x) REQUIRE false`, validation(nil)},
		{"difference", `FOR (p:Person)-[:WROTE]->(m:Post) REQUIRE difference(p.joined, m.created) <= 30`, validation(nil)},
		{"implied_labels", `FOR (p:Person) REQUIRE (p:Person)-[:WROTE]->(:Post)-[:IN]->(:City)`, validation(nil)},
		{"cycle", `FOR (a:Person)-[:KNOWS]->(b:Person)-[:KNOWS]->(c:Person), (a)-[:KNOWS]->(c) REQUIRE a.age <= c.age`, validation(nil)},
		{"counted_leaf", `FOR (a:Person)-[:KNOWS]->(b:Person)-[:LIKES]->(m:Post), (b)-[:WROTE]->(n:Post) WHERE a.age > 30
REQUIRE m.language = n.language`, validation(nil)},
		{"target_at_one_node", `FOR (a:Person)-[:LIKES]->(m:Post) REQUIRE (a)-[:IN]->(:City)`, validation(nil)},
		{"target_at_two_nodes", `FOR (a:Person)-[:KNOWS]->(b:Person)-[:KNOWS]->(c:Person) REQUIRE (a)-[:IN]->(:City)<-[:IN]-(c)`,
			validation(nil)},
		{"given_nodes", `FOR (a:Person)-[:KNOWS]->(b:Person) WHERE a <> b REQUIRE (b)-[:KNOWS]->(a)`, validation([]int64{11, 12})},
		{"odd_text", "FOR (`a b`:`x``y\\u0060`) WHERE `a b`.`$generation` = \"R&D #1 \\\\ \\\" \\n\" REQUIRE `a b`.size < 1e21", validation(nil)},
		{"checked_in_go", `FOR (a:Person)-[e:KNOWS]->(b:Person) REQUIRE (a)-[:WROTE]->(m:Post) WHERE m.year = e.since AND
jaccard(m.text, b.name) <= 0.5`, rowsForGo},
	} {
		t.Run(c.name, func(t *testing.T) {
			var out transcript
			fmt.Fprintln(&out, c.rule)
			for _, g := range graphs(t) {
				fmt.Fprintf(&out, "\n======== %s\n", g.name)
				c.write(&out, compile.Compiler{Scope: g.scope, Summary: g.summary, Rule: ruletest.Parse(t, c.rule)[0].Named()})
			}
			compareWithFile(t, filepath.Join("testdata", c.name+".golden"), out.String())
		})
	}
}

type testGraph struct {
	name    string
	scope   compile.Scope
	summary *graph.Summary
}

func graphs(t *testing.T) []testGraph {
	content, err := os.ReadFile("testdata/summary.json")
	if err != nil {
		t.Fatal(err)
	}
	var summary graph.Summary
	if err := json.Unmarshal(content, &summary); err != nil {
		t.Fatal(err)
	}
	imported := compile.Scope{Generation: 7}
	attached := compile.Scope{Generation: 7, Attachment: &compile.Attachment{
		Labels: []string{"Person", "Post"}, EdgeTypes: []string{"KNOWS", "LIKES", "WROTE"}, IDProperty: "key",
	}}
	return []testGraph{
		{"imported, with a summary", imported, &summary},
		{"imported", imported, nil},
		{"attached, with a summary", attached, &summary},
		{"attached", attached, nil},
	}
}

// validation writes the statements that validate a native rule, at these nodes or at all.
func validation(nodes []int64) func(*transcript, compile.Compiler) {
	return func(out *transcript, c compile.Compiler) {
		var ids []join.Column
		for _, node := range c.Rule.Source.Nodes {
			ids = append(ids, join.Column{Var: node.Var, ID: true})
		}
		out.add(c.Count(nodes, 5, 2)...)
		out.add(c.Examples(nodes, []int64{21, 22}, ids, 5))
		out.addBrowserQuery(c, nodes, nil)
	}
}

// rowsForGo writes the statements for a rule whose last constraint Neo4j cannot decide.
func rowsForGo(out *transcript, c compile.Compiler) {
	source := compile.Selection{Pattern: c.Rule.Source, Columns: join.ColumnsOf(c.Rule.Source.Variables(), nil)}
	target := compile.Selection{Pattern: c.Rule.Target, Columns: []join.Column{{Var: "m", Property: "text"}}}
	target.Pattern.Where = target.Pattern.Where[:1]
	out.add(c.Rows(source, nil, target))
	out.add(c.Extend(source.Columns, [][]any{{1, 2, 3}, {4, 5, 6}}, compile.Selection{Pattern: target.Pattern}))
	source.Distinct = true
	out.add(c.Rows(source, []int64{11}, compile.Selection{}))
	out.addBrowserQuery(c, nil, [][]string{{"ann", "42"}})
}

// transcript is the content of a golden file.
type transcript struct{ strings.Builder }

var leadingComment = regexp.MustCompile(`^(//.*\n)+`)

// add writes statements without their opening comments. A text that repeats the one before it is left out.
func (out *transcript) add(statements ...compile.Statement) {
	for i, statement := range statements {
		fmt.Fprintf(out, "\n---- %s\n", statement.Name)
		if i == 0 || statement.Text != statements[i-1].Text {
			out.WriteString(leadingComment.ReplaceAllString(statement.Text, ""))
		}
		for _, name := range slices.Sorted(maps.Keys(statement.Params)) {
			fmt.Fprintf(out, "  $%s = %#v\n", name, statement.Params[name])
		}
	}
}

func (out *transcript) addBrowserQuery(c compile.Compiler, nodes []int64, examples [][]string) {
	fmt.Fprintf(out, "\n---- Neo4j Browser\n%s\n", c.BrowserQuery(nodes, examples, 300))
}

func compareWithFile(t *testing.T, path, got string) {
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("%s differs; if that is meant, run go test ./cypher/compile -update:\n%s", path, diff)
	}
}
