package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/internal/cli/console"
	"collider/internal/study/robustness"
)

func TestSimilarityCommands(t *testing.T) {
	s := apitest.Start(t)
	t.Setenv("COLLIDER_SERVER", s.URL)
	names := strings.NewReplacer("OLD", s.ImportFile("../../examples/library.json"), "NEW", s.Name(), "FILE", "../../examples/library")
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{"similar OLD south -p WRITES/^WRITES -k 1", "Most like South Lab (south), by relsim:\nrank  score     id    labels  name\n   1  0.285714  east  Lab     East Lab\n", 0},
		{"similar OLD p1 -p WRITES/^WRITES", "No node is like Joins without tears (p1)", 0},
		{"similar OLD db -p ^IN_AREA/IN_AREA --constraints FILE.rules", "sum over 13 patterns", 0},
		{"similar OLD south -p WRITES/WRITES", "did you mean \"^WRITES\"?\n  WRITES/WRITES\n         ↑\n", exitError},
		{"similar OLD south -p WRITES/^WRITES --constraints FILE.json", "library.json, line 1", exitError},
		{"transform OLD NEW --rules FILE-to-venues.rules --keep WRITES,PUBLISHED_IN --inverse FILE-to-papers.rules", "39 edges\nInvertible", 0},
		{"transform OLD NEW --keep WRITES", "exists", exitError},
		{"translate NEW -p ^IN_AREA --inverse FILE-to-papers.rules", "skip(^COVERS/^PUBLISHED_IN)\n", 0},
	} {
		var output bytes.Buffer
		status := run(t.Context(), strings.Fields(names.Replace(c.line)), &console.Console{Out: &output, Err: &output})
		if status != c.status || !strings.Contains(output.String(), c.want) {
			t.Errorf("%s: got status %d and\n%s\nwant %q", c.line, status, &output, c.want)
		}
	}
}

func TestBenchRobustnessFindsRelSimUnmoved(t *testing.T) {
	folder := t.TempDir()
	var output, notes bytes.Buffer
	line := []string{"bench", "robustness", "--server", apitest.Start(t).URL, "--scale=0.2", "--queries=5", "--json", "--out", folder}
	if status := run(t.Context(), line, &console.Console{Out: &output, Err: &notes}); status != 0 {
		t.Fatalf("status %d: %s", status, &notes)
	}
	var results robustness.Results
	if err := json.Unmarshal(output.Bytes(), &results); err != nil || len(results.Rows) != 19 {
		t.Fatalf("%v in %s", err, &output)
	}
	moved, lossy := map[string]float64{}, map[string]float64{}
	for _, row := range results.Rows {
		moved[row.Method] += row.Invertible.Top10 + float64(row.Invertible.Changed)
		lossy[row.Method] += row.Lossy.Top10
	}
	for method, distance := range moved {
		if robust := method == "RelSim" || strings.HasSuffix(method, "on pattern"); robust != (distance == 0) || lossy[method] == 0 {
			t.Errorf("%s moved by %v, and with edges lost by %v", method, distance, lossy[method])
		}
	}
	for _, name := range []string{"robustness.csv", "robustness-invertible.png", "robustness-lossy.png"} {
		if info, err := os.Stat(filepath.Join(folder, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", name, err)
		}
	}
}
