package api_test

import (
	"errors"
	"net/http"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
)

// amidCommit gets a path while Neo4j shows only part of a commit: the node n that
// match finds lacks some properties, until the transaction that has the lock on
// the node locked ends.
func amidCommit[Reply any](t *testing.T, s *apitest.Server, path, match, key string, missing ...string) Reply {
	t.Helper()
	whole := s.Cypher(match+" RETURN properties(n)", cypher.Params{"key": key})[0][0]
	s.Cypher(match+" FOREACH (name IN $missing | REMOVE n[name])", cypher.Params{"key": key, "missing": missing})

	var reader errgroup.Group
	var response apitest.Response
	answered := make(chan struct{})
	request := s.Name()
	err := s.DB.Write(t.Context(), "test/commit", func(tx *cypher.Tx) error {
		rest := cypher.Statement{
			Text:   match + " SET locked.lock = true REMOVE locked.lock SET n = $whole",
			Params: cypher.Params{"key": key, "whole": whole},
		}
		if err := tx.Run(t.Context(), rest, nil); err != nil {
			return err
		}
		reader.Go(func() (err error) {
			defer close(answered)
			response, err = s.Try(t.Context(), http.MethodGet, path, nil, "X-Request-Id", request)
			return err
		})
		apitest.Eventually(t, "the reader waits or is answered", func() bool {
			select {
			case <-answered:
				return true
			default:
				const blocked = "SHOW TRANSACTIONS YIELD metaData, status WHERE metaData.request = $request AND status STARTS WITH 'Blocked'"
				return len(s.Cypher(blocked, cypher.Params{"request": request})) > 0
			}
		})
		return nil
	})
	if err := errors.Join(err, reader.Wait()); err != nil {
		t.Fatal(err)
	}
	return apitest.Decode[Reply](response)
}

func TestARunIsNotSeenHalfEnded(t *testing.T) {
	const match = "MATCH (n:_ColliderRun {id: $key}) WITH n, n AS locked"
	s := apitest.Start(t)
	id := s.Await(s.StartRun(http.MethodPost, "/v1/graphs/"+s.Import(shortChain)+"/dsep", `{"x": ["a"], "z": ["b"]}`).ID).ID
	for _, missing := range [][]string{{"result", "result_bytes"}, {"finished"}, {"status", "expires"}} {
		listed := amidCommit[api.RunList](t, s, "/v1/runs", match, id, missing...).Runs
		listed = slices.DeleteFunc(listed, func(run api.Run) bool { return run.ID != id })
		if len(listed) != 1 {
			t.Fatalf("without %v, the run is listed %d times", missing, len(listed))
		}
		for _, run := range append(listed, amidCommit[api.Run](t, s, "/v1/runs/"+id, match, id, missing...)) {
			if answer := resultOf[api.DsepReply](t, run); !slices.Equal(answer.SeparatedNodes, []string{"c"}) {
				t.Errorf("without %v, got %+v", missing, answer)
			}
			if run.Expires.IsZero() {
				t.Errorf("without %v, the run has no expiry", missing)
			}
		}
	}
}

func TestAGraphIsNotSeenHalfPublished(t *testing.T) {
	const match = "MATCH (locked:_ColliderGraph {name: $key}) MATCH (n:_ColliderGeneration {id: locked.generation})"
	s := apitest.Start(t)
	name := s.Import(shortChain)
	for _, missing := range [][]string{{"settled", "version"}, {"settled", "version", "summary"}} {
		if g := amidCommit[api.GraphDetail](t, s, "/v1/graphs/"+name, match, name, missing...); g.Version != 1 || g.Nodes != 3 {
			t.Errorf("without %v, got %+v", missing, g)
		}
		var listed bool
		for _, g := range amidCommit[api.GraphList](t, s, "/v1/graphs", match, name, missing...).Graphs {
			listed = listed || g.Name == name && g.Version == 1 && g.Nodes == 3
		}
		if !listed {
			t.Errorf("without %v, the graph is not listed whole", missing)
		}
	}
}
