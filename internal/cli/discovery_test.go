package cli

import (
	"strings"
	"testing"

	"collider/api"
	"collider/internal/cli/console"
	"collider/internal/rules/ruletest"
)

func TestPrintedRulesStayAFileAndKeepATerminalSafe(t *testing.T) {
	var out strings.Builder
	c := &console.Console{Out: &out}
	printDiscovered(c, api.DiscoveredRule{Text: "RULE kept\nFOR (x:A)\nREQUIRE x.a = 1;", Support: 9999, Exceptions: 1, Confidence: 0.9999})
	printDiscovered(c, api.DiscoveredRule{Text: "RULE shown\nFOR (x:`\x1b[2J`)\nREQUIRE x.a = 1;", Support: 10, Confidence: 1})
	ruleSet := ruletest.Parse(t, out.String())
	if len(ruleSet) != 1 || ruleSet[0].Name != "kept" ||
		strings.Contains(out.String(), "\x1b") || !strings.Contains(out.String(), "1 exception (99.9% hold)") {
		t.Errorf("got %q", out.String())
	}
}
