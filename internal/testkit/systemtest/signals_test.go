//go:build unix

package systemtest

import (
	"net/http"
	"path/filepath"
	"syscall"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/testkit/testdb"
)

// startImport runs the command that imports a chain of five nodes as the graph g.
func startImport(t *testing.T, to server, environment ...string) *process {
	t.Helper()
	file := filepath.Join(t.TempDir(), "chain.csv")
	writeFile(t, file, []byte(chain("n", 5)))
	return launch(t, environment, "import", "g", file, "--server", to.URL)
}

func onlyRun(t *testing.T, s *apitest.Server) api.Run {
	t.Helper()
	listed := apitest.Decode[api.RunList](s.Do(http.MethodGet, "/v1/runs", nil)).Runs
	if len(listed) != 1 {
		t.Fatalf("want one run, got %+v", listed)
	}
	return listed[0]
}

// whileLocked calls work while the graph g cannot be replaced. Work can wait
// until an import is stuck there.
func whileLocked(t *testing.T, s *apitest.Server, work func(awaitImport func())) {
	t.Helper()
	err := s.DB.Write(t.Context(), "test/hold", func(tx *cypher.Tx) error {
		_, err := tx.LockEntry(t.Context(), "g")
		work(func() {
			apitest.Eventually(t, "an import waits for the lock", func() bool {
				return len(s.Cypher("SHOW TRANSACTIONS YIELD metaData WHERE metaData.query = 'catalog/publish' RETURN 1", nil)) > 0
			})
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestCtrlCCancelsTheRun(t *testing.T) {
	s := emptyDatabase(t)
	put(s, "g", chain("n", 3))
	whileLocked(t, s, func(awaitImport func()) {
		target := serve(t)
		command := startImport(t, target)
		awaitImport()
		target.awaitOutput("status=202")
		command.signal(syscall.SIGINT)
		command.wantExit(2, "collider: cancelled")
	})
	if run, nodes := onlyRun(t, s), len(s.Export("g").Nodes); run.Status != "cancelled" || nodes != 3 {
		t.Errorf("the run is %s, and the graph has %d nodes", run.Status, nodes)
	}
	launch(t, nil, "runs", "--server", s.URL).wantExit(0, "import", "cancelled")
}

func TestAServerThatIsStoppedFinishesItsWork(t *testing.T) {
	s := emptyDatabase(t)
	put(s, "g", chain("n", 3))
	stopping, answered := serve(t, "--shutdown-grace=1h"), make(chan int, 1)
	whileLocked(t, s, func(awaitImport func()) {
		stopping.StartRun(http.MethodPut, "/v1/graphs/g", chain("n", 5))
		awaitImport()
		go func() {
			response, _ := stopping.Try(t.Context(), http.MethodPut, "/v1/graphs/g", chain("n", 5))
			answered <- response.Status
		}()
		apitest.Eventually(t, "both are at work", func() bool { return stopping.Metric(`collider_lane_working{lane="heavy"}`) == 2 })
		stopping.signal(syscall.SIGTERM)
		apitest.Eventually(t, "it is no longer ready", func() bool { return stopping.Do(http.MethodGet, "/readyz", nil).Status != http.StatusOK })
		stopping.Do(http.MethodPut, "/v1/graphs/h", chain("n", 2), "Prefer", api.RespondAsync).Problem(fault.Busy)
	})
	stopping.wantExit(0)
	if status, run := <-answered, onlyRun(t, s); status != http.StatusOK || run.Status != "succeeded" {
		t.Errorf("the request got %d, and the run is %s", status, run.Status)
	}
}

func TestWorkThatOutlastsTheGraceFails(t *testing.T) {
	s := emptyDatabase(t)
	put(s, "g", chain("n", 3))
	whileLocked(t, s, func(awaitImport func()) {
		stopping := serve(t, "--shutdown-grace=10ms", "--run-lease=5s")
		stopping.StartRun(http.MethodPut, "/v1/graphs/g", chain("n", 5))
		awaitImport()
		stopping.signal(syscall.SIGTERM)
		stopping.wantExit(0)
	})
	if run, nodes := s.Await(onlyRun(t, s).ID), len(s.Export("g").Nodes); run.Status != "failed" || nodes != 3 {
		t.Errorf("the run is %s, and the graph has %d nodes", run.Status, nodes)
	}
}

func TestServeRefusesBadSettings(t *testing.T) {
	own := "NEO4J_URI=" + testdb.Get(t).URI
	for _, c := range []struct{ variable, flag, want string }{
		{own, "--listen=0.0.0.0:0", "COLLIDER_TOKEN"},
		{own, "--listen=:0", "--insecure"},
		{own, "--listen=8080", "must look like"},
		{own, "--max-heavy=-1", "--max-heavy cannot be negative"},
		{own, "--run-lease=1s", "--run-heartbeat"},
		{own, "--neo4j-username=nobody", "NEO4J_PASSWORD"},
		{"NEO4J_URI=localhost", "--timeout=1s", "must look like"},
	} {
		launch(t, []string{c.variable, "COLLIDER_LISTEN=127.0.0.1:0"}, "serve", c.flag).wantExit(2, c.want)
	}
}
