package catalog_test

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

func checkCycleWarning(t *testing.T, warnings []string, want bool) {
	t.Helper()
	if got := strings.Contains(fmt.Sprint(warnings), "has a cycle"); got != want {
		t.Errorf("the warnings are %q; want one of a cycle: %v", warnings, want)
	}
}

// checkCyclic checks the reply that stored a graph with a cycle through the node a.
// With or without a warning, the cycle must be reported, and refused in a causal query.
func checkCyclic(t *testing.T, s *apitest.Server, response apitest.Response, wantWarning bool) {
	t.Helper()
	stored := apitest.Decode[api.StoredGraph](response)
	checkCycleWarning(t, stored.Warnings, wantWarning)
	described := apitest.Decode[struct{ Cycle []string }](s.Do(http.MethodGet, "/v1/graphs/"+stored.Name, nil))
	if stored.Acyclic || len(described.Cycle) != 3 {
		t.Errorf("acyclic is %v, and the cycle is %q", stored.Acyclic, described.Cycle)
	}
	s.Post(stored.Name, "dsep", `{"x": ["a"]}`).Problem(fault.CyclicGraph)
}

func TestOnlyAFileOfADiagramWarnsOfACycle(t *testing.T) {
	const (
		people  = `"nodes": [{"id": "a", "labels": ["Person"]}, {"id": "b", "labels": ["Person"]}]`
		bare    = `"nodes": [{"id": "a"}, {"id": "b"}]`
		knows   = `"edges": [{"from": "a", "to": "b", "type": "KNOWS"}, {"from": "b", "to": "a", "type": "KNOWS"}]`
		untyped = `"edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "a"}]`
		graphML = `<graphml><key id="labels" for="node" attr.name="labels"/><key id="label" for="edge" attr.name="label"/>
			<graph edgedefault="directed">
			<node id="a"><data key="labels">:Person</data></node><node id="b"><data key="labels">:Person</data></node>
			<edge source="a" target="b"><data key="label">KNOWS</data></edge><edge source="b" target="a"><data key="label">KNOWS</data></edge>
			</graph></graphml>`
	)
	server := apitest.Start(t)
	for _, c := range []struct {
		name, content string
		warns         bool
	}{
		{"dagitty", "dag { a -> b -> a; a <-> c }", true},
		{"DOT", "digraph { a -> b -> a }", true},
		{"an edge list", "from,to,weight\na,b,1\nb,a,2\n", true},
		{"a diagram in JSON", "{" + bare + "," + untyped + "}", true},
		{"people who know each other in JSON", "{" + people + "," + knows + "}", false},
		{"people with untyped edges", "{" + people + "," + untyped + "}", false},
		{"unlabelled nodes that know each other", "{" + bare + "," + knows + "}", false},
		{"people who know each other in GraphML", graphML, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := server.With(t)
			checkCyclic(t, s, s.Do(http.MethodPut, "/v1/graphs/"+s.Name(), c.content), c.warns)
			preview := apitest.Decode[api.PreviewReply](s.Do(http.MethodPost, "/v1/preview", api.PreviewRequest{Content: c.content}))
			checkCycleWarning(t, preview.Warnings, c.warns)
			if preview.Acyclic {
				t.Error("the preview is acyclic")
			}
		})
	}
}

func TestTablesOfPeopleDoNotWarnOfACycle(t *testing.T) {
	s := apitest.Start(t)
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, table := range [][2]string{{"nodes:Person", "id:ID\na\nb\n"}, {"relationships:KNOWS", ":START_ID,:END_ID\na,b\nb,a\n"}} {
		part, _ := form.CreateFormFile(table[0], "table.csv")
		_, _ = part.Write([]byte(table[1]))
	}
	_ = form.Close()
	checkCyclic(t, s, s.Do(http.MethodPut, "/v1/graphs/"+s.Name(), body.Bytes(), "Content-Type", form.FormDataContentType()), false)
}

func TestOnlyAnAttachedDiagramWarnsOfACycle(t *testing.T) {
	server := apitest.Start(t)
	for _, c := range []struct {
		label, edgeType string
		warns           bool
	}{
		{"Factor", "CAUSES", true},
		{"Variable", "AFFECTS", true},
		{"Member", "KNOWS", false},
	} {
		t.Run(c.label, func(t *testing.T) {
			s, own := server.With(t), "Own"+rand.Text()[:8]
			s.Cypher(fmt.Sprintf("CREATE (a:%s:%s {key: 'a'})-[:%s]->(:%[1]s:%[2]s {key: 'b'})-[:%[3]s]->(a)", own, c.label, c.edgeType), nil)
			defer s.Cypher("MATCH (n:"+own+") DETACH DELETE n", nil)
			attachment := api.Attachment{Labels: []string{own}, EdgeTypes: []string{c.edgeType}, IDProperty: "key"}
			checkCyclic(t, s, s.Do(http.MethodPut, "/v1/graphs/"+s.Name()+"/attachment", attachment), c.warns)
		})
	}
}
