package rules_test

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// start allows for a busy machine: Neo4j has to plan each rule that it has not seen.
func start(t testing.TB, adjust ...func(*apitest.Config)) *apitest.Server {
	return apitest.Start(t, append(adjust, func(c *apitest.Config) { c.API.Limits.Timeout = time.Hour })...)
}

func textOf(rules ...rules.Rule) string {
	var text strings.Builder
	for _, r := range rules {
		fmt.Fprintln(&text, r)
	}
	return text.String()
}

func validate(s *apitest.Server, name string, request api.ValidateRequest) api.ValidateReply {
	return apitest.Decode[api.ValidateReply](s.Post(name, "validate", request))
}

func repair(s *apitest.Server, name string, request api.RepairRequest) api.RepairReply {
	return apitest.Decode[api.RepairReply](s.Post(name, "repair", request))
}

func undo(s *apitest.Server, reply api.RepairReply) apitest.Response {
	return s.Do(http.MethodPost, "/v1/runs/"+*reply.Run+"/undo", nil)
}

func export(s *apitest.Server, name string) string {
	return string(s.Do(http.MethodGet, "/v1/graphs/"+name+"/export", nil).OK().Body)
}

// foreign is data in Neo4j that Collider did not import. Its nodes have a label
// of their own, and their ids in the property key.
type foreign struct {
	*apitest.Server
	label string
}

// createForeign runs a statement in which :Own stands for that label.
func createForeign(t testing.TB, s *apitest.Server, statement string) foreign {
	f := foreign{s, "Own" + rand.Text()[:10]}
	t.Cleanup(func() { f.run("MATCH (n:Own) DETACH DELETE n") })
	f.run(statement)
	return f
}

// copyOf makes foreign data of an imported graph.
func copyOf(t testing.TB, s *apitest.Server, name string) foreign {
	const nodes = `MATCH (g:_ColliderGraph {name: "%s"})
		MATCH (n:_ColliderNode {_collider_generation: g.generation}) WHERE n._collider_id IS NOT NULL `
	f := createForeign(t, s, fmt.Sprintf(nodes, name)+`CREATE (c:Own:$([l IN labels(n) WHERE l <> "_ColliderNode"]))
		SET c = n {.*, key: n._collider_id, _collider_id: null, _collider_generation: null}`)
	f.run(fmt.Sprintf(nodes, name) + `MATCH (n)-[e]->(m), (a:Own {key: n._collider_id}), (b:Own {key: m._collider_id})
		CREATE (a)-[c:$(type(e))]->(b) SET c = properties(e)`)
	return f
}

func (f foreign) own(text string) string {
	return strings.ReplaceAll(text, ":Own", ":"+f.label)
}

func (f foreign) run(statement string) []cypher.Row {
	return f.Cypher(f.own(statement), nil)
}

func (f foreign) attach(writable bool, edgeTypes ...string) string {
	name := f.Name()
	f.Do(http.MethodPut, "/v1/graphs/"+name+"/attachment", map[string]any{
		"labels": []string{f.label}, "edge_types": edgeTypes, "id_property": "key", "writable": writable,
	}).OK()
	return name
}

func node(id, label string, properties graph.Properties) graph.Node {
	return graph.Node{ID: id, Labels: []string{label}, Properties: properties}
}
