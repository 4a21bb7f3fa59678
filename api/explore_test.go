package api_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/graph"
)

// drawnEdges returns each edge of a picture as "from type to", sorted.
func drawnEdges(t *testing.T, svg string) (edges []string) {
	t.Helper()
	var picture struct {
		Groups []struct {
			From string `xml:"data-from,attr"`
			Type string `xml:"data-type,attr"`
			To   string `xml:"data-to,attr"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal([]byte(svg), &picture); err != nil {
		t.Fatal(err)
	}
	for _, group := range picture.Groups {
		if group.Type != "" {
			edges = append(edges, group.From+" "+group.Type+" "+group.To)
		}
	}
	slices.Sort(edges)
	return edges
}

func TestDrawingHoldsTheNearestNodesAndAllTheirEdges(t *testing.T) {
	const nodes, far = 60, 1000
	s := apitest.Start(t)
	random := rand.New(rand.NewPCG(1, 2))
	g := &graph.Graph{}
	for i := range nodes {
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint("n", i), Labels: []string{"N"}})
	}
	for range 90 {
		g.Edges = append(g.Edges, graph.Edge{From: random.Int32N(nodes), To: random.Int32N(nodes), Type: []string{"A", "A", "B"}[random.IntN(3)]})
	}
	name := s.Store(g.Send)

	for trial := range 8 {
		request := api.DrawingRequest{Size: 3 + random.IntN(20), EdgeTypes: []string{"A", "B"}[:1+trial%2]}
		distance := slices.Repeat([]int{far}, nodes)
		for _, node := range random.Perm(nodes)[:2] {
			request.Nodes = append(request.Nodes, g.Nodes[node].ID)
			distance[node] = 0
		}
		edges := slices.DeleteFunc(slices.Clone(g.Edges), func(e graph.Edge) bool { return !slices.Contains(request.EdgeTypes, e.Type) })
		for range nodes {
			for _, e := range edges {
				distance[e.From], distance[e.To] = min(distance[e.From], distance[e.To]+1), min(distance[e.To], distance[e.From]+1)
			}
		}

		reply := apitest.Decode[api.DrawingReply](s.Post(name, "drawing", request))
		drawn := func(node int32) bool { return slices.Contains(reply.Nodes, g.Nodes[node].ID) }
		farthestDrawn, nearestLeft := 0, far
		for node := range int32(nodes) {
			if drawn(node) {
				farthestDrawn = max(farthestDrawn, distance[node])
			} else {
				nearestLeft = min(nearestLeft, distance[node])
			}
		}
		full := len(reply.Nodes) == request.Size
		if farthestDrawn > nearestLeft || farthestDrawn == far || !full && nearestLeft < far || !reply.Truncated {
			t.Errorf("%+v: drew %q, as far as %d, and left a node at %d", request, reply.Nodes, farthestDrawn, nearestLeft)
		}
		var want []string
		for _, e := range edges {
			if drawn(e.From) && drawn(e.To) {
				want = append(want, g.Nodes[e.From].ID+" "+e.Type+" "+g.Nodes[e.To].ID)
			}
		}
		if got := drawnEdges(t, reply.SVG); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Errorf("%+v: drew the edges %q, want %q", request, got, want)
		}
	}
}

func TestDrawingChoosesItsPart(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import("dag { alone  hub -> {h1 h2 h3 h4 h5 h6}  p -> q }")
	for request, want := range map[string]string{
		`{}`:                                  "[alone h1 h2 h3 h4 h5 h6 hub p q] false",
		`{"size": 3}`:                         "[alone h1 hub] true",
		`{"nodes": ["hub", "p"], "size": 4}`:  "[h1 hub p q] true",
		`{"nodes": ["p"], "size": 9}`:         "[p q] true",
		`{"nodes": ["h1", "h2"], "size": 1}`:  "[h1 h2] true",
		`{"nodes": ["p", "p"], "size": 2000}`: "[alone h1 h2 h3 h4 h5 h6 hub p q] false",
	} {
		if reply := apitest.Decode[api.DrawingReply](s.Post(name, "drawing", request)); fmt.Sprint(reply.Nodes, reply.Truncated) != want {
			t.Errorf("%s: got %q and %t, want %s", request, reply.Nodes, reply.Truncated, want)
		}
	}
	s.Post(name, "drawing", `{"nodes": ["hup"]}`).Problem(fault.UnknownNode)
	s.Post(name, "drawing", `{"size": 2001}`).Problem(fault.LimitExceeded)

	// Of 30 nodes that are all joined, 13 are the most that have no more than 4 × 20 edges.
	var complete strings.Builder
	for i := range 30 {
		for j := range i {
			fmt.Fprintf(&complete, "n%d -> n%d\n", j, i)
		}
	}
	if reply := apitest.Decode[api.DrawingReply](s.Post(s.Import(complete.String()), "drawing", `{"size": 20}`)); len(reply.Nodes) != 13 {
		t.Errorf("drew %d nodes of a complete graph, want 13", len(reply.Nodes))
	}
}

func TestFindNodes(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(`{"nodes": [
		{"id": "1", "properties": {"name": "Old Zürich Road"}}, {"id": "2", "properties": {"name": "Zürich West"}},
		{"id": "3", "properties": {"title": "ZURICH"}}, {"id": "4", "properties": {"name": "Lake Zurich"}},
		{"id": "zurich-airport"}, {"id": "5", "properties": {"name": 7}}
	], "edges": []}`)
	for request, want := range map[string]string{
		`{"search": "zurich"}`:                  "[3 2 zurich-airport 4 1] false",
		`{"search": " ZÜRICH ", "limit": 2}`:    "[3 2] true",
		`{"search": "road zur"}`:                "[1] false",
		`{"search": "5"}`:                       "[5] false",
		`{"search": ".*"}`:                      "[] false",
		`{"limit": 3}`:                          "[1 2 3] true",
		`{"ids": [4, "1"]}`:                     "[1 4] false",
		`{"ids": ["4", "1"], "search": "lake"}`: "[4] false",
	} {
		reply := apitest.Decode[api.NodesReply](s.Post(name, "nodes", request))
		var ids []string
		for _, node := range reply.Nodes {
			ids = append(ids, node.ID)
		}
		if got := fmt.Sprint(ids, reply.Truncated); got != want {
			t.Errorf("%s: got %s, want %s", request, got, want)
		}
	}
	s.Post(name, "nodes", `{"ids": ["9"]}`).Problem(fault.UnknownNode)
}

func TestPreview(t *testing.T) {
	s := apitest.Start(t)
	preview := func(content string) apitest.Response {
		return s.Do(http.MethodPost, "/v1/preview", api.PreviewRequest{Content: content})
	}
	reply := apitest.Decode[api.PreviewReply](preview("digraph { a -> b -> a; c }"))
	got := fmt.Sprintln(reply.Format, reply.Nodes, reply.Edges, reply.Acyclic, len(reply.Warnings), drawnEdges(t, reply.SVG))
	if want := "dot 3 2 false 1 [a CAUSES b b CAUSES a]\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if problem := preview("dag {\n a -> b\n b -- c }").Problem(fault.InvalidFile); problem.Line != 3 {
		t.Errorf("the error is on line %d, want 3", problem.Line)
	}
	var chain strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&chain, "n%d -> n%d\n", i, i+1)
	}
	preview(chain.String()).Problem(fault.LimitExceeded)
}

func TestEveryRouteHasAnExample(t *testing.T) {
	type exemplified struct {
		Name, In string
		Example  json.RawMessage
		Schema   struct{ Examples []any }
	}
	document := apitest.Decode[struct {
		Paths map[string]map[string]struct {
			Parameters  []exemplified
			RequestBody struct{ Content map[string]exemplified }
		}
	}](apitest.Start(t).Do(http.MethodGet, "/openapi.json", nil))
	if len(document.Paths) < 20 {
		t.Fatalf("the document has only %d paths", len(document.Paths))
	}
	for path, operations := range document.Paths {
		for method, operation := range operations {
			for _, parameter := range operation.Parameters {
				if parameter.In == "path" && len(parameter.Schema.Examples) == 0 {
					t.Errorf("%s %s has no example of %s", method, path, parameter.Name)
				}
			}
			content := operation.RequestBody.Content
			if len(content) > 0 && content["application/json"].Example == nil && content["text/plain"].Example == nil {
				t.Errorf("%s %s has no example of its body", method, path)
			}
		}
	}
}
