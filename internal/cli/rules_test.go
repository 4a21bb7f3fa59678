package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"collider/api/apitest"
)

func TestRuleCommands(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(`{"nodes": [{"id": "a\u001b", "labels": ["Café"], "properties": {"code": 9007199254740993}}], "edges": []}`)
	file := filepath.Join(t.TempDir(), "my rules")
	t.Setenv("COLLIDER_SERVER", s.URL)
	var undo string
	for _, c := range []struct {
		command, rules, want string
		status               int
	}{
		{"validate", "FOR (c:Café) REQUIRE c.code > 0", "rule_1: holds for 1 match\n", 0},
		{"validate", "FOR (c:Caf\xe9) REQUIRE c.code > 0", "read as Windows-1252", 0},
		{"validate", "FOR (c:Cafe) REQUIRE true", `Warning: rule_1: the graph has no label "Cafe"; did you mean "Café"?`, 0},
		{"validate", "FOR (c) REQUIRE c.code = c.key", `c="a\x1b"  {c.code: 9007199254740993, c.key: missing}`, exitViolations},
		{"validate --json", "FOR (c) REQUIRE false", `"satisfied":false`, exitViolations},
		{"validate --explain", "FOR (c) REQUIRE false", "See them in Neo4j Browser: ", exitViolations},
		{"validate", "FOR (c)\nREQUIRE", "my rules, line 2, column 8: expected", exitError},
		{"repair --max-rounds 2", "FOR (c) REQUIRE (c)-[:R]->(:N)", "did not come to an end, so the graph is unchanged", exitError},
		{"repair --dry-run", "FOR (c) REQUIRE c.code = c.key", "{key: 9007199254740993}\nA repair would add 1 property.\n", 0},
		{"repair --limit 1", "FOR (c:Café) REQUIRE (c:Open)-[:R]->(:N)", "  and 2 more; see --limit\nAdded 1 node, 1 edge and 1 label.\n", 0},
	} {
		if err := os.WriteFile(file, []byte(c.rules), 0o600); err != nil {
			t.Fatal(err)
		}
		got, status := execute(t, "", append(strings.Fields(c.command), name, file)...)
		if !strings.Contains(got, c.want) || status != c.status {
			t.Errorf("%s %q: status %d, and no %q in:\n%s", c.command, c.rules, status, c.want, got)
		}
		undo = regexp.MustCompile(`undo \w+`).FindString(got)
	}
	got, status := executeLine(t, undo)
	if status != 0 || !strings.HasPrefix(got, "Removed 1 node, 1 edge and 1 label from ") {
		t.Errorf("%s: status %d:\n%s", undo, status, got)
	}
	got, status = execute(t, "FOR (c:Open) REQUIRE false", "validate", name, "-")
	if status != 0 || !strings.HasPrefix(got, "rule_1: no matches\n") {
		t.Errorf("status %d:\n%s", status, got)
	}
}
