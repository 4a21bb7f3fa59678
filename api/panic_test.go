package api_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
)

func TestAPanicFailsOneRequestOrRunAndReachesTheLog(t *testing.T) {
	var log bytes.Buffer
	// The server has stopped writing to its log once the subtest has ended.
	t.Run("requests", func(t *testing.T) {
		var broken atomic.Bool
		s := apitest.Start(t, func(c *apitest.Config) {
			c.API.Log = slog.New(slog.NewTextHandler(&log, nil))
			c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
				if broken.Load() && !strings.HasPrefix(statement.Name, "runs/") {
					panic("a defect")
				}
			}
		})
		name, question := s.Import(shortChain), `{"x": ["a"]}`
		broken.Store(true)
		problem := s.Post(name, "dsep", question).Problem(fault.Internal)
		run := s.Await(s.StartRun(http.MethodPost, "/v1/graphs/"+name+"/dsep", question).ID)
		broken.Store(false)

		if run.Error == nil || run.Error.Code != fault.Internal || strings.Contains(problem.Detail+run.Error.Detail, "defect") {
			t.Errorf("the request got %+v, and the run %+v", problem, run.Error)
		}
		if s.Metric(`collider_runs_total{kind="dsep",outcome="failed"}`) != 1 || s.Metric(`collider_lane_working{lane="heavy"}`) != 0 {
			t.Error("the run is not counted as failed, or has kept its turn")
		}
		s.Post(name, "dsep", question).OK()
	})
	if strings.Count(log.String(), "panic: a defect") != 2 || !strings.Contains(log.String(), "panic_test.go") {
		t.Errorf("the log should have two panics with their stacks:\n%s", &log)
	}
}
