package graphstest

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/base/settings"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/testkit/dataset"
)

func content(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func unzipped(t *testing.T, path string) []byte {
	t.Helper()
	data := content(t, path)
	if text, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		data, _ = io.ReadAll(text)
	}
	return data
}

func table(t *testing.T, role, path string) part {
	return part{role, filepath.Base(path), string(content(t, dataset.Path(t, path)))}
}

// survey reads files as an import does, without the minutes that Neo4j would
// need to store all of them.
func survey(t *testing.T, parts ...part) *graph.Summary {
	t.Helper()
	var files []format.File
	for _, p := range parts {
		files = append(files, format.FileOf(p.name, p.role, p.content))
	}
	counts := graph.NewSurvey()
	if _, err := format.Read(t.Context(), files, format.Options{}, settings.Defaults[format.Limits](), counts); err != nil {
		t.Fatal(err)
	}
	return counts.Summary()
}

func checkCounts(t *testing.T, name string, nodes, edges, wantNodes, wantEdges int) {
	t.Helper()
	if nodes != wantNodes || edges != wantEdges {
		t.Errorf("%s: %d nodes and %d edges, want %d and %d", name, nodes, edges, wantNodes, wantEdges)
	}
}

// countPlainly counts a public file in a way that relies on how tidy it is.
func countPlainly(t *testing.T, path string) (nodes, edges int) {
	text := unzipped(t, path)
	switch filepath.Base(filepath.Dir(path)) {
	case "bif":
		for _, family := range regexp.MustCompile(`(?m)^probability.*\|.*`).FindAll(text, -1) {
			edges += 1 + bytes.Count(family, []byte(","))
		}
		return bytes.Count(text, []byte("\nvariable ")), edges
	case "nodelink":
		var file struct{ Nodes, Links, Edges []any }
		if err := json.Unmarshal(text, &file); err != nil {
			t.Fatal(err)
		}
		return len(file.Nodes), len(file.Links) + len(file.Edges)
	}
	ids, rows := map[string]bool{}, bufio.NewScanner(bytes.NewReader(text))
	for rows.Scan(); rows.Scan(); edges++ {
		from, to, _ := strings.Cut(rows.Text(), ",")
		ids[from], ids[to] = true, true
	}
	return len(ids), edges
}

func TestPublicCausalGraphs(t *testing.T) {
	for _, folder := range []string{"bif", "nodelink", "synthetic"} {
		for _, path := range dataset.Glob(t, "causal/"+folder+"/*") {
			got := survey(t, part{"", path, string(content(t, path))})
			nodes, edges := countPlainly(t, path)
			checkCounts(t, path, got.Nodes, got.Edges, nodes, edges)
			if len(got.Cycle) > 0 {
				t.Errorf("%s has the cycle %q", path, got.Cycle)
			}
		}
	}
	s := apitest.Start(t)
	for path, want := range map[string][2]int{"bif/asia.bif": {8, 8}, "bif/munin.bif.gz": {1041, 1397}, "dagitty/covid19.txt": {27, 84}} {
		got := s.Export(s.ImportFile(dataset.Path(t, "causal/"+path)))
		checkCounts(t, path, len(got.Nodes), len(got.Edges), want[0], want[1])
	}
}

func TestPublicDiagrams(t *testing.T) {
	var diagrams []struct {
		File                                          string
		Nodes, Edges, Bidirected                      int
		Exposure, Outcome, Adjusted, Latent, Selected []string
	}
	if err := json.Unmarshal(content(t, dataset.Path(t, "causal/dagitty/expected.json")), &diagrams); err != nil || len(diagrams) != 12 {
		t.Fatalf("%d diagrams, error %v", len(diagrams), err)
	}
	s := apitest.Start(t)
	for _, want := range diagrams {
		name := s.ImportFile(dataset.Path(t, "causal/dagitty/"+want.File))
		got := apitest.Decode[api.GraphDetail](s.Do(http.MethodGet, "/v1/graphs/"+name, nil))
		checkCounts(t, want.File, got.Nodes, got.Edges, want.Nodes, want.Edges)
		if got.EdgeTypes[graph.SharesCause] != want.Bidirected {
			t.Errorf("%s: the edges are %v, want %d bidirected", want.File, got.EdgeTypes, want.Bidirected)
		}
		for i, nodes := range [][]string{want.Exposure, want.Outcome, want.Adjusted, want.Latent, want.Selected} {
			if role := graph.Roles[i]; !slices.Equal(got.Marks[role], slices.Sorted(slices.Values(nodes))) {
				t.Errorf("%s: %s is %q, want %q", want.File, role, got.Marks[role], nodes)
			}
		}
	}
}

func TestPublicPropertyGraphs(t *testing.T) {
	var ldbc []part
	for _, path := range dataset.Glob(t, "ldbc/*") {
		words := strings.Split(strings.TrimSuffix(filepath.Base(path), ".csv.gz"), "_")
		role := "nodes:" + words[0]
		if len(words) > 1 {
			role = "relationships:" + words[1]
		}
		ldbc = append(ldbc, table(t, role, "ldbc/"+filepath.Base(path)))
	}
	for name, c := range map[string]struct {
		parts        []part
		nodes, edges int
	}{
		"ldbc": {ldbc, 34735, 70842},
		"four-area": {[]part{
			table(t, "nodes:Author", "four-area/author.csv.gz"), table(t, "nodes:Paper", "four-area/paper.csv.gz"),
			table(t, "nodes:Venue", "four-area/venue.csv.gz"), table(t, "nodes:Term", "four-area/term.csv.gz"),
			table(t, "relationships:WRITES", "four-area/writes.csv.gz"), table(t, "relationships:HAS_TERM", "four-area/has_term.csv.gz"),
			table(t, "relationships:PUBLISHED_IN", "four-area/published_in.csv.gz"),
		}, 5000 + 28569 + 20 + 13245, 301434},
		"dblp-acm": {[]part{
			table(t, "nodes:DBLP", "dblp-acm/dblp.csv"), table(t, "nodes:ACM", "dblp-acm/acm.csv"),
			table(t, "relationships:SAME", "dblp-acm/matches.csv"),
		}, 2616 + 2294, 2224},
		"restaurants": {[]part{
			table(t, "nodes:Fodors", "restaurants/fodors.csv"), table(t, "nodes:Zagats", "restaurants/zagats.csv"),
			table(t, "relationships:SAME", "restaurants/matches.csv"),
		}, 533 + 331, 112},
		"categories": {[]part{table(t, "nodes:Category", "northwind/categories.csv")}, 8, 0},
		"products":   {[]part{table(t, "nodes:Product", "northwind/products.csv")}, 77, 0},
	} {
		got := survey(t, c.parts...)
		checkCounts(t, name, got.Nodes, got.Edges, c.nodes, c.edges)
	}

	s := apitest.Start(t)
	name := s.Name()
	putForm(s, name, table(t, "relationships", "citeseer/relationships.csv"), table(t, "file", "citeseer/nodes.csv")).OK()
	got := apitest.Decode[api.GraphDetail](s.Do(http.MethodGet, "/v1/graphs/"+name, nil))
	checkCounts(t, "citeseer", got.Nodes, got.Edges, 3312, 4591)
	if len(got.Labels) != 6 {
		t.Errorf("citeseer has the labels %q", slices.Collect(maps.Keys(got.Labels)))
	}
}

func TestPublicTablesAsTheyAre(t *testing.T) {
	for _, c := range []struct {
		paths []string
		nodes int
		// types has some columns of the first table, each with its type and the number of its values.
		types map[string]string
	}{
		{[]string{"hospital/dirty.csv"}, 1000, map[string]string{"ZipCode": "string 1000", "Score": "string 833", "Address2": "string 0"}},
		{[]string{"abt-buy/abt.csv", "abt-buy/buy.csv"}, 2152, map[string]string{"id": "integer 1076", "price": "float 416"}},
		{[]string{"studies/nhefs.csv"}, 1629, map[string]string{"sex": "integer 1629", "wt82_71": "float 1566"}},
	} {
		files := lists.Map(c.paths, func(path string) format.File { return format.FileAt(dataset.Path(t, path), "") })
		counts := graph.NewSurvey()
		report, err := format.Read(t.Context(), files, format.Options{}, settings.Defaults[format.Limits](), counts)
		got := counts.Summary()
		if err != nil || got.Nodes != c.nodes {
			t.Fatalf("%s: %d nodes, error %v", c.paths, got.Nodes, err)
		}
		values := got.Labels[strings.TrimSuffix(filepath.Base(c.paths[0]), ".csv")].Properties
		for name, want := range c.types {
			column := report.Columns[slices.IndexFunc(report.Columns, func(column format.Column) bool { return column.Name == name })]
			if found := fmt.Sprint(column.Type, " ", values[name]); found != want {
				t.Errorf("%s, %s: got %s, want %s", c.paths, name, found, want)
			}
		}
	}
}

func TestRaggedPublicTablesAreRefusedByLine(t *testing.T) {
	s := apitest.Start(t)
	for file, line := range map[string]int{"orders.csv": 4, "suppliers.csv": 8} {
		problem := putForm(s, s.Name(), table(t, "nodes", "northwind/"+file)).Problem(fault.InvalidFile)
		if problem.File != file || problem.Line != line || !strings.Contains(problem.Detail, "columns") {
			t.Errorf("got %+v, want line %d of %s", problem, line, file)
		}
	}
}
