package similarity_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/testdb"
)

// BenchmarkServerMemory gives the peak resident memory of the real program while
// it imports the four-area data and answers by every measure, and the same with
// ten times the authors and papers. There the matrix of all pairs of authors
// would take 20 GB.
func BenchmarkServerMemory(b *testing.B) {
	const budgetMiB = 512
	g, program := public.FourArea(b), filepath.Join(b.TempDir(), "collider")
	if output, err := exec.Command("go", "build", "-o", program, "collider/cmd/collider").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	peaks := map[int]float64{}
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint(copies, "x"), func(b *testing.B) {
			larger, name := multiply(g, copies), apitest.Start(b).Name()
			var file bytes.Buffer
			if err := format.Write(b.Context(), &file, "json", larger.Send); err != nil {
				b.Fatal(err)
			}
			s, pid := serve(b, program)
			s.Do(http.MethodPut, "/v1/graphs/"+name, file.Bytes()).OK()
			b.ReportMetric(peakMiB(b, pid), "MiB-import")
			for _, middle := range middles {
				for score, queries := range map[string]int{"relsim": 200, "hetesim": 5, "rwr": 2, "simrank": 1} {
					for _, id := range authors(g, queries) {
						if len(similar(s, name, fields{"node": id, "pattern": through(middle), "measure": score}).Results) != 10 {
							b.Fatalf("%s found too few results for %s", score, id)
						}
					}
				}
			}
			peaks[copies] = peakMiB(b, pid)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(larger.Edges)), "edges")
			if copies == 1 {
				measure.AtMost(b, budgetMiB, peaks[1], "MiB")
				return
			}
			b.ReportMetric(peaks[copies], "MiB")
			if peaks[1] > 0 {
				measure.AtMost(b, float64(copies), peaks[copies]/peaks[1], "x-memory")
			}
		})
	}
}

// multiply copies the authors, the papers and all edges. Venues and terms are shared.
func multiply(g *graph.Graph, copies int) *graph.Graph {
	larger := &graph.Graph{Nodes: slices.Clone(g.Nodes), Edges: slices.Clone(g.Edges)}
	for round := 1; round < copies; round++ {
		places := make([]int32, len(g.Nodes))
		for i, node := range g.Nodes {
			places[i] = int32(i)
			if node.Labels[0] == "Author" || node.Labels[0] == "Paper" {
				node.ID = fmt.Sprint(node.ID, "-", round)
				places[i], larger.Nodes = int32(len(larger.Nodes)), append(larger.Nodes, node)
			}
		}
		for _, edge := range g.Edges {
			larger.Edges = append(larger.Edges, graph.Edge{From: places[edge.From], To: places[edge.To], Type: edge.Type})
		}
	}
	return larger
}

// serve runs the program until the benchmark ends.
func serve(b *testing.B, program string) (s *apitest.Server, pid int) {
	neo4j := testdb.Get(b)
	command := exec.CommandContext(b.Context(), program, "serve", "--listen=127.0.0.1:0", "--timeout=30m", "--collect-every=1h")
	command.Env = []string{"NEO4J_URI=" + neo4j.URI, "NEO4J_USERNAME=" + neo4j.Username, "NEO4J_PASSWORD=" + neo4j.Password}
	output, err := command.StdoutPipe()
	if err == nil {
		command.Stderr = command.Stdout
		err = command.Start()
	}
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = command.Wait() })
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if _, address, ready := strings.Cut(lines.Text(), "Collider is ready at "); ready {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return apitest.At(b, strings.Fields(address)[0]), command.Process.Pid
		}
	}
	b.Fatal("the server ended before it was ready")
	return nil, 0
}

func peakMiB(b *testing.B, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kiB float64
	if _, scanErr := fmt.Sscan(line, &kiB); scanErr != nil {
		b.Fatal(err, scanErr)
	}
	return kiB / 1024
}
