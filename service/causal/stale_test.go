package causal_test

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
)

// expect asks every engine, and the toolkit, whether a and c are separated.
func expect(t *testing.T, s *apitest.Server, name string, separated bool) {
	t.Helper()
	for _, w := range engines {
		if got := w.answersAsText(t, s, name, nil, "a|c")[0]; got != fmt.Sprint(separated) {
			t.Errorf("%s: separated is %s", w.name, got)
		}
	}
	if got := apitest.Decode[api.SeparatorCheckReply](s.Post(name, "separators/check", parseQuestion("a|c"))); got.Separates != separated {
		t.Errorf("the toolkit: separated is %v", got.Separates)
	}
}

func TestNoAnswerIsStaleAfterAnotherServersImport(t *testing.T) {
	reader, writer := apitest.Start(t), apitest.Start(t)
	name := writer.Import("dag { a -> b <- c }")
	expect(t, reader, name, true)

	writer.Do(http.MethodPut, "/v1/graphs/"+name, "dag { a -> b -> c }").OK()
	expect(t, reader, name, false)

	// The version starts again from 1, with other edges than it had then.
	writer.Do(http.MethodDelete, "/v1/graphs/"+name, nil).OK()
	reader.Post(name, "dsep", api.DsepRequest{DsepQuestion: parseQuestion("a"), Engine: "memory"}).Problem(fault.NotFound)
	writer.Do(http.MethodPut, "/v1/graphs/"+name, "dag { a b c }").OK()
	writer.Do(http.MethodPut, "/v1/graphs/"+name, "dag { a -> b <- c }").OK()
	expect(t, reader, name, true)
}

func TestNoAnswerIsStaleAfterAnOutsideWrite(t *testing.T) {
	s := apitest.Start(t)
	label, name := "Cause"+rand.Text(), s.Name()
	outside := func(text string) { s.Cypher(fmt.Sprintf(text, label), nil) }
	t.Cleanup(func() { outside("MATCH (n:%s) OPTIONAL MATCH (n)--(m) DETACH DELETE n, m") })
	// The path through the node with no label is no part of the graph.
	outside("CREATE (a:%[1]s {key: 'a'})-[:LEADS]->(:%[1]s {key: 'b'})<-[:LEADS]-(c:%[1]s {key: 'c'}), (a)-[:LEADS]->()-[:LEADS]->(c)")
	attachment := api.Attachment{Labels: []string{label}, EdgeTypes: []string{"LEADS"}, IDProperty: "key"}
	s.Do(http.MethodPut, "/v1/graphs/"+name+"/attachment", attachment).OK()
	expect(t, s, name, true)

	// No count changes.
	outside("MATCH (b:%s {key: 'b'})<-[e]-(c {key: 'c'}) DELETE e CREATE (b)-[:LEADS]->(c)")
	expect(t, s, name, false)

	outside("MATCH (b:%s {key: 'b'}) SET b.latent = true")
	if got := apitest.Decode[api.SeparatorsReply](s.Post(name, "separators", parseQuestion("a|c"))); got.Exists {
		t.Errorf("a latent node was proposed: %v", got.Sets)
	}

	outside("MATCH (a:%[1]s {key: 'a'}), (c:%[1]s {key: 'c'}) CREATE (c)-[:LEADS]->(a)")
	s.Post(name, "dsep/batch", api.DsepBatchRequest{Queries: []api.DsepQuestion{parseQuestion("a")}}).Problem(fault.CyclicGraph)
}

func TestTheCopyIsKeptWhileItFits(t *testing.T) {
	for size, wantLoads := range map[int64]int{1 << 20: 1, 1: 3} {
		s := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.CacheSize = settings.Bytes(size) })
		name, loads := s.Import("dag { a -> b <- c }"), 0
		for range 3 {
			reply := apitest.Decode[api.DsepReply](s.Post(name, "dsep", api.DsepRequest{DsepQuestion: parseQuestion("a|c"), Engine: "memory"}))
			if _, loaded := reply.TimingsMS["load"]; loaded {
				loads++
			}
			if !*reply.Separated {
				t.Errorf("with a cache of %d bytes, a and c are connected", size)
			}
		}
		if loads != wantLoads {
			t.Errorf("with a cache of %d bytes, the graph was loaded %d times", size, loads)
		}
	}
}
