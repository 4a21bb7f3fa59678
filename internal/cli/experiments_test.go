package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/internal/cli/console"
	"collider/internal/study/robustness"
)

func TestBenchDsepWritesItsResults(t *testing.T) {
	s, folder := apitest.Start(t), t.TempDir()
	// The share rounds down to no node, and 8 do not fit beside X.
	flags := "--generate BA:8 --x-sizes 1%,1 --z-sizes 25%,2,8 --repeats 2 --time-limit 10m"
	if output, status := executeLine(t, fmt.Sprintf("bench dsep --server %s --out %s %s", s.URL, folder, flags)); status != 0 {
		t.Fatal(output)
	}
	read := func(name string) *bytes.Reader {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return bytes.NewReader(content)
	}
	rows, err := csv.NewReader(read("results.csv")).ReadAll()
	var cells []string
	for _, row := range rows {
		if row[6] == "total" {
			cells = append(cells, strings.Join(row[3:6], " "))
		}
	}
	want := []string{"1 2 cypher", "1 2 memory", "1 2 materialize", "1 2 in_place", "1 2 path_enumeration"}
	if err != nil || !slices.Equal(cells, want) {
		t.Errorf("the cells are %q, %v", cells, err)
	}
	for _, plot := range []string{"methods.png", "BA-8-by-x.png", "BA-8-by-z.png"} {
		if _, err := png.DecodeConfig(read(plot)); err != nil {
			t.Errorf("%s: %v", plot, err)
		}
	}
}

func TestBenchRobustnessFindsRelSimUnmoved(t *testing.T) {
	folder := t.TempDir()
	var output, notes bytes.Buffer
	line := []string{"bench", "robustness", "--server", apitest.Start(t).URL, "--scale=0.2", "--queries=5", "--json", "--out", folder}
	if status := run(t.Context(), line, "", &console.Console{Out: &output, Err: &notes}); status != 0 {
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
