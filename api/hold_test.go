package api_test

import (
	"context"
	"net/http"
	"sync"
	"testing"

	"collider/api/apitest"
	"collider/cypher"
)

const (
	shortChain = "from,to\na,b\nb,c\n"
	longChain  = "from,to\na,b\nb,c\nc,d\n"
)

// holdLock takes a graph's write lock, so that whatever would replace the graph
// waits in Neo4j until release.
func holdLock(t *testing.T, s *apitest.Server, name string) (release func()) {
	t.Helper()
	locked, released, ended := make(chan struct{}), make(chan struct{}), make(chan error, 1)
	go func() {
		ctx := context.WithoutCancel(t.Context())
		ended <- s.DB.Write(ctx, "test/hold", func(tx *cypher.Tx) error {
			_, err := tx.LockEntry(ctx, name)
			if err == nil {
				close(locked)
				<-released
			}
			return err
		})
	}()
	select {
	case <-locked:
	case err := <-ended:
		t.Fatal(err)
	}
	release = sync.OnceFunc(func() {
		close(released)
		<-ended
	})
	t.Cleanup(release)
	return release
}

// transactionsOf returns the names of the transactions that Neo4j has for a request.
func transactionsOf(s *apitest.Server, request string) (names []any) {
	const query = "SHOW TRANSACTIONS YIELD metaData WHERE metaData.request = $request RETURN metaData.query"
	for _, row := range s.Cypher(query, cypher.Params{"request": request}) {
		names = append(names, row[0])
	}
	return names
}

// startHeldImport starts a run that replaces a locked graph, and waits until it is stuck.
func startHeldImport(t *testing.T, s *apitest.Server, name string) string {
	t.Helper()
	id := s.StartRun(http.MethodPut, "/v1/graphs/"+name, longChain).ID
	apitest.Eventually(t, "the run is about to publish", func() bool {
		run := s.Run(id)
		if run.Status != "running" {
			t.Fatalf("the run ended: %+v, %v", run, run.Error)
		}
		return run.Progress.Phase == "publish"
	})
	return id
}

func wantNodes(t *testing.T, s *apitest.Server, name string, want int) {
	t.Helper()
	if got := len(s.Export(name).Nodes); got != want {
		t.Errorf("the graph has %d nodes, want %d", got, want)
	}
}
