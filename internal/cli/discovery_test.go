package cli

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/internal/cli/console"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
)

func TestPrintedRulesStayAFileAndKeepATerminalSafe(t *testing.T) {
	var out strings.Builder
	c := &console.Console{Out: &out}
	printDiscovered(c, api.DiscoveredRule{Text: "RULE kept\nFOR (x:A)\nREQUIRE x.a = 1;", Support: 9999, Exceptions: 1, Confidence: 0.9999})
	printDiscovered(c, api.DiscoveredRule{Text: "RULE shown\nFOR (x:`\x1b[2J`)\nREQUIRE x.a = 1;", Support: 10, Confidence: 1})
	ruleSet := ruletest.Parse(t, out.String())
	if len(ruleSet) != 1 || ruleSet[0].Name != "kept" || strings.Contains(out.String(), "\x1b") || !strings.Contains(out.String(), "1 exception (99.9% hold)") {
		t.Errorf("got %q", out.String())
	}
}

func TestBlameFallsOnTheNodeThatIsMostOftenWrong(t *testing.T) {
	peers := map[string]int{"city": 2, "a": 50, "b": 50, "c": 50}
	for want, violations := range map[string][]map[string]string{
		"a b": {{"x": "city", "y": "a"}, {"x": "city", "y": "b"}},
		"c":   {{"x": "a", "y": "c"}, {"x": "c", "y": "a"}, {"x": "b", "y": "c"}, {"x": "c", "y": "b"}},
	} {
		blamed := map[string]bool{}
		for _, id := range blame(rules.Equality(rules.Property("x", "p"), rules.Property("y", "p")), violations, peers) {
			blamed[id] = true
		}
		if got := strings.Join(slices.Sorted(maps.Keys(blamed)), " "); got != want {
			t.Errorf("%v: blamed %s, want %s", violations, got, want)
		}
	}
}
