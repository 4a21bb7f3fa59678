package graphstest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/causal/synth"
	"collider/internal/cli/localdb"
	"collider/internal/graph"
	"collider/internal/testkit/measure"
)

// BenchmarkImport loads two million edges from a CSV file over HTTP, beside plain
// UNWIND batches of the same edges on one connection. It has a Neo4j of its own,
// because deleting what it wrote would take minutes.
func BenchmarkImport(b *testing.B) {
	s := ownServer(b)
	small, large := shuffled(20_000), shuffled(200_000)
	smallFile, largeFile, name := edgeList(b, small), edgeList(b, large), s.Name()
	// Neo4j compiles its hot code during the first writes of each kind.
	upload(b, s, s.Name(), smallFile, small)
	unwind(b, s, "WarmByID", small, false)
	unwind(b, s, "WarmByElement", small, true)
	upload(b, s, s.Name(), smallFile, small)

	for b.Loop() {
		tenth := upload(b, s, s.Name(), smallFile, small)
		var whole time.Duration
		peak := measure.PeakMiB(func() { whole = upload(b, s, name, largeFile, large) })
		byID, byElement := unwind(b, s, "ByID", large, false), unwind(b, s, "ByElement", large, true)
		replace := measure.Time(func() { s.Do(http.MethodPut, "/v1/graphs/"+name, "a -> b").OK() })
		doomed := s.Name()
		upload(b, s, doomed, smallFile, small)
		remove := measure.Time(func() { s.Do(http.MethodDelete, "/v1/graphs/"+doomed, nil).OK() })

		b.Logf("%d edges: import %v, UNWIND by id %v, by element id %v; a tenth: %v", len(large.Arcs), whole, byID, byElement, tenth)
		b.ReportMetric(float64(len(large.Arcs))/whole.Seconds(), "edges/s")
		measure.AtLeast(b, 1.5, byID.Seconds()/whole.Seconds(), "x-unwind-by-id")
		measure.AtLeast(b, 1.5, byElement.Seconds()/whole.Seconds(), "x-unwind-by-element")
		measure.AtMost(b, 15, whole.Seconds()/tenth.Seconds(), "x-time-of-a-tenth")
		measure.AtMost(b, 1024, peak, "peak-MiB")
		b.ReportMetric(float64(replace.Milliseconds()), "replace-ms")
		b.ReportMetric(float64(remove.Milliseconds()), "delete-ms")
	}
}

func ownServer(b *testing.B) *apitest.Server {
	neo4j, err := localdb.Start(b.Context(), localdb.Config{DataDir: b.TempDir(), Limits: localdb.Limits{PageCache: 1 << 30}})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		neo4j.Kill()
		neo4j.Stop()
	})
	return apitest.Start(b, func(c *apitest.Config) {
		c.Neo4j.URI, c.Neo4j.Username, c.Neo4j.Password = neo4j.URI, neo4j.Username, neo4j.Password
		c.API.Limits.Timeout = 10 * time.Minute
	})
}

// shuffled returns a random DAG with about ten edges a node, in no order.
func shuffled(nodes int) synth.DAG {
	dag := synth.ER(nodes, 20/float64(nodes), 1)
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(dag.Arcs), func(i, j int) { dag.Arcs[i], dag.Arcs[j] = dag.Arcs[j], dag.Arcs[i] })
	return dag
}

func edgeList(b *testing.B, dag synth.DAG) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "edges.csv"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, names := bufio.NewWriter(file), dag.Names()
	fmt.Fprintln(out, "from,to")
	for _, arc := range dag.Arcs {
		fmt.Fprintf(out, "%s,%s\n", names[arc.From], names[arc.To])
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}

// upload imports a file, and counts in Neo4j that its edges are there.
func upload(b *testing.B, s *apitest.Server, name, path string, dag synth.DAG) time.Duration {
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	request, _ := http.NewRequestWithContext(b.Context(), http.MethodPut, s.URL+"/v1/graphs/"+name, file)
	started := time.Now()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		b.Fatal(err)
	}
	defer response.Body.Close()
	took := time.Since(started)
	var stored api.StoredGraph
	if err := json.NewDecoder(response.Body).Decode(&stored); err != nil || stored.Edges != len(dag.Arcs) {
		b.Fatalf("%s: %d edges, error %v; want %d", response.Status, stored.Edges, err, len(dag.Arcs))
	}
	checkEdges(b, s, dag, `MATCH (g:_ColliderGraph {name: $name}) MATCH (n:_ColliderNode {_collider_generation: g.generation})
		WHERE n._collider_id IS NOT NULL`, name)
	return took
}

// checkEdges compares the number of edges, and a sum over their ends.
func checkEdges(b *testing.B, s *apitest.Server, dag synth.DAG, nodes, name string) {
	var sum int64
	for _, arc := range dag.Arcs {
		sum += (int64(arc.From) + 1) * int64(arc.To)
	}
	got := s.Cypher(nodes+` WITH n, toInteger(substring(n.name, 1)) + 1 AS from MATCH (n)-->(m)
		RETURN count(*), sum(from * toInteger(substring(m.name, 1)))`, cypher.Params{"name": name})[0]
	if got[0] != int64(len(dag.Arcs)) || got[1] != sum {
		b.Fatalf("Neo4j has %v edges with the sum %v; want %d and %d", got[0], got[1], len(dag.Arcs), sum)
	}
}

// unwind is the loader that people write: batches of rows that are in memory
// already, with the ends found by an index or, faster, by their element ids.
func unwind(b *testing.B, s *apitest.Server, label string, dag synth.DAG, byElement bool) time.Duration {
	const batchSize = 20000
	label += fmt.Sprint(rand.Uint32())
	s.Cypher("CREATE CONSTRAINT FOR (n:"+label+") REQUIRE n.name IS UNIQUE", nil)
	keys := []string(dag.Names())
	match := "MATCH (a:" + label + " {name: row[0]}) MATCH (b:" + label + " {name: row[1]})"
	if byElement {
		match = "MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]"
	}
	took := measure.Time(func() {
		for batch := range slices.Chunk(keys, batchSize) {
			create := "UNWIND $names AS name CREATE (n:" + label + " {name: name}) RETURN collect(elementId(n))"
			created := s.Cypher(create, cypher.Params{"names": batch})
			for i := 0; byElement && i < len(batch); i++ {
				batch[i] = created[0][0].([]any)[i].(string)
			}
		}
		for batch := range slices.Chunk(dag.Arcs, batchSize) {
			rows := make([]any, len(batch))
			for i, arc := range batch {
				rows[i] = []string{keys[arc.From], keys[arc.To]}
			}
			s.Cypher("UNWIND $rows AS row "+match+" CREATE (a)-[:"+graph.Causes+"]->(b)", cypher.Params{"rows": rows})
		}
	})
	checkEdges(b, s, dag, "MATCH (n:"+label+")", "")
	return took
}
