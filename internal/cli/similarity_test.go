package cli

import (
	"strings"
	"testing"

	"collider/api/apitest"
)

func TestSimilarityCommands(t *testing.T) {
	s := apitest.Start(t)
	t.Setenv("COLLIDER_SERVER", s.URL)
	names := strings.NewReplacer("OLD", s.ImportFile("../../examples/library.json"), "NEW", s.Name(), "FILE", "../../examples/library")
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{
			"similar OLD south -p WRITES/^WRITES -k 1",
			"Most like South Lab (south), by relsim:\nrank  score     id    labels  name\n   1  0.285714  east  Lab     East Lab\n", 0,
		},
		{"similar OLD p1 -p WRITES/^WRITES", "No node is like Joins without tears (p1)", 0},
		{"similar OLD db -p ^IN_AREA/IN_AREA --constraints FILE.rules", "sum over 13 patterns", 0},
		{"similar OLD south -p WRITES/WRITES", "did you mean \"^WRITES\"?\n  WRITES/WRITES\n         ↑\n", exitError},
		{"similar OLD south -p WRITES/^WRITES --constraints FILE.json", "library.json, line 1", exitError},
		{"transform OLD NEW --rules FILE-to-venues.rules --keep WRITES,PUBLISHED_IN --inverse FILE-to-papers.rules", "39 edges\nInvertible", 0},
		{"transform OLD NEW --keep WRITES", "exists", exitError},
		{"translate NEW -p ^IN_AREA --inverse FILE-to-papers.rules", "skip(^COVERS/^PUBLISHED_IN)\n", 0},
	} {
		output, status := executeLine(t, names.Replace(c.line))
		if status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%s: got status %d and\n%s\nwant %q", c.line, status, output, c.want)
		}
	}
}
