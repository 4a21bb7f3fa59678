//go:build unix

package systemtest

import (
	"fmt"
	"net/http"
	"strings"

	"collider/api/apitest"
	"collider/internal/graph"
)

// knowsCauses is broken once by each pair of a fan, and repaired by an edge for each.
const knowsCauses = `{"rules": "RULE knows_causes FOR (a)-[:KNOWS]->(b) REQUIRE (a)-[:CAUSES]->(b);"}`

// chain returns the edge list of a path of nodes, named prefix0, prefix1 and so on.
func chain(prefix string, nodes int) string {
	var text strings.Builder
	text.WriteString("from,to\n")
	for i := 1; i < nodes; i++ {
		fmt.Fprintf(&text, "%s%d,%s%d\n", prefix, i-1, prefix, i)
	}
	return text.String()
}

// fan returns a graph in which root causes some nodes, each of which knows one more.
func fan(prefix string, pairs int) string {
	nodes, edges := []string{`{"id": "root"}`}, []string{}
	for i := range pairs {
		id := fmt.Sprint(prefix, i)
		nodes = append(nodes, fmt.Sprintf(`{"id": "%[1]s"}, {"id": "%[1]s-known"}`, id))
		edges = append(edges, fmt.Sprintf(`{"from": "root", "to": "%s", "type": "CAUSES"}`, id),
			fmt.Sprintf(`{"from": "%[1]s", "to": "%[1]s-known", "type": "KNOWS"}`, id))
	}
	return fmt.Sprintf(`{"nodes": [%s], "edges": [%s]}`, strings.Join(nodes, ", "), strings.Join(edges, ", "))
}

func put(s *apitest.Server, name, content string) {
	s.Do(http.MethodPut, "/v1/graphs/"+name, content).OK()
}

// shape describes a graph well enough to tell apart those of these tests, and their parts.
func shape(g *graph.Graph) string {
	types := map[string]int{}
	for _, edge := range g.Edges {
		types[edge.Type]++
	}
	return fmt.Sprintf("%d nodes, edges %v", len(g.Nodes), types)
}
