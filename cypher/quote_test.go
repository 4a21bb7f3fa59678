package cypher_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"collider/api/apitest"
	"collider/cypher"
)

// Neo4j names a map's keys by the same rule as labels and types, and storing
// nothing leaves no names behind in the database.
func TestNeo4jReadsAQuotedNameAsItWas(t *testing.T) {
	s := apitest.Start(t)
	pieces := rapid.SampledFrom([]string{
		"`", "``", `\`, `\\`, `\u0060`, `\u005C`, `\u`, "u0060", `\U00000060`, "'", `"`, "$x", "{{.}}", "//", "/*", "\n", "\r", " ",
		"}", ":", ")", "é", "😀", "\u2028", "a",
	})
	rapid.Check(t, func(t *rapid.T) {
		name := strings.Join(rapid.SliceOfN(pieces, 1, 6).Draw(t, "pieces"), "")
		if got := s.Cypher("RETURN keys({"+cypher.Quote(name)+": 1})[0]", nil)[0][0]; got != name {
			t.Fatalf("Neo4j reads %s as %q, want %q", cypher.Quote(name), got, name)
		}
	})
}
