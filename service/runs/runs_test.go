package runs_test

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/testkit/testdb"
	"collider/service/runs"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// server is one server's runs service, with a quick heartbeat and a log of its own.
type server struct {
	*runs.Service
	api     *apitest.Server
	t       *testing.T
	ctx     context.Context
	logPath string
}

func newServer(t *testing.T, adjust ...func(*apitest.Config)) *server {
	t.Helper()
	quickHeartbeat := func(c *apitest.Config) { c.Services.Runs.Heartbeat = 20 * time.Millisecond }
	api := apitest.Start(t, append(adjust, quickHeartbeat)...)
	must(t, api.Services.Schema.Ensure(t.Context()))
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	t.Cleanup(func() { _ = log.Close() })
	ctx := trace.WithLogger(t.Context(), slog.New(slog.NewTextHandler(log, nil)))
	return &server{api.Services.Runs, api, t, ctx, log.Name()}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start returns the id of a new run, which is deleted when the test ends.
func (s *server) start(work runs.Work) string {
	s.t.Helper()
	run, err := s.Start(s.ctx, "test", "", work)
	must(s.t, err)
	s.t.Cleanup(func() { _ = s.Delete(context.Background(), run.ID) })
	return run.ID
}

func (s *server) get(id string) *runs.Run {
	s.t.Helper()
	run, err := s.Get(s.ctx, id)
	must(s.t, err)
	return run
}

// want waits for a run to end, and insists on its status and on the code of its error.
func (s *server) want(id, status string, code fault.Code) *runs.Run {
	s.t.Helper()
	apitest.Eventually(s.t, "the run ends", func() bool { return s.get(id).Status != runs.Running })
	run := s.get(id)
	if run.Status != status || (run.Error == nil) != (code == "") || run.Error != nil && run.Error.Code != code {
		s.t.Fatalf("got %+v, want the status %s and the code %q", run, status, code)
	}
	return run
}

func (s *server) wantInLog(parts ...string) {
	s.t.Helper()
	log, err := os.ReadFile(s.logPath)
	must(s.t, err)
	for _, part := range parts {
		if !strings.Contains(string(log), part) {
			s.t.Errorf("the log lacks %q:\n%s", part, log)
		}
	}
}

func (s *server) expireLease(id string) {
	s.api.Cypher("MATCH (r:_ColliderRun {id: $id}) SET r.lease = datetime() - duration('PT1M')", cypher.Params{"id": id})
}

func returns(result string) runs.Work {
	return func(context.Context, *trace.Trace) (json.RawMessage, error) { return json.RawMessage(result), nil }
}

func fails(err error) runs.Work {
	return func(context.Context, *trace.Trace) (json.RawMessage, error) { return nil, err }
}

// blocks is work that succeeds once release is closed, unless it is stopped first.
func blocks(release <-chan struct{}) runs.Work {
	return func(ctx context.Context, _ *trace.Trace) (json.RawMessage, error) {
		defer trace.Phase(ctx, "blocked")()
		select {
		case <-release:
			return json.RawMessage(`"released"`), nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// panicAfter makes the goroutine panic that first runs the named statement.
func panicAfter(name string) func(*apitest.Config) {
	var done atomic.Bool
	return func(c *apitest.Config) {
		c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
			if statement.Name == name && done.CompareAndSwap(false, true) {
				panic("a defect")
			}
		}
	}
}

func TestARunOutlivesItsRequestAndEveryServerSeesIt(t *testing.T) {
	owner, other := newServer(t), newServer(t)
	release := make(chan struct{})
	request, hangUp := context.WithCancel(owner.ctx)
	owner.ctx = request
	id := owner.start(blocks(release))
	hangUp()

	apitest.Eventually(t, "the other server sees the progress", func() bool { return other.get(id).Progress.Phase == "blocked" })
	close(release)
	if run := other.want(id, runs.Succeeded, ""); string(run.Result) != `"released"` || run.Finished.IsZero() {
		t.Errorf("got %+v", run)
	}
}

func TestAFaultIsStoredWithItsEvidence(t *testing.T) {
	s := newServer(t)
	run := s.want(s.start(fails(fault.New(fault.UnknownNode, "no such node").About("a"))), runs.Failed, fault.UnknownNode)
	if run.Error.Detail != "no such node" || !slices.Equal(run.Error.Nodes, []string{"a"}) {
		t.Errorf("got %+v", run.Error)
	}
}

func TestAnUnexpectedErrorIsLoggedAndNotStored(t *testing.T) {
	s := newServer(t)
	if run := s.want(s.start(fails(errors.New("a secret"))), runs.Failed, fault.Internal); strings.Contains(run.Error.Detail, "secret") {
		t.Errorf("got %+v", run.Error)
	}
	s.wantInLog("a secret")
}

func TestAPanicInTheWorkFailsThatRunAlone(t *testing.T) {
	s := newServer(t)
	release := make(chan struct{})
	bystander := s.start(blocks(release))
	s.want(s.start(func(context.Context, *trace.Trace) (json.RawMessage, error) { panic("a defect") }), runs.Failed, fault.Internal)
	s.wantInLog("panic: a defect", t.Name())
	close(release)
	s.want(bystander, runs.Succeeded, "")
}

func TestAPanicInTheHeartbeatFailsTheRun(t *testing.T) {
	s := newServer(t, panicAfter("runs/renew"))
	s.want(s.start(blocks(nil)), runs.Failed, fault.Internal)
	s.wantInLog("panic: a defect", "keepAlive")
}

func TestAPanicWhileTheOutcomeIsStoredFailsTheRunWithItsLease(t *testing.T) {
	s := newServer(t, panicAfter("runs/finish"))
	id := s.start(returns("1"))
	s.Drain(s.ctx)
	s.wantInLog("panic: a defect", "finish")
	s.expireLease(id)
	s.want(id, runs.Failed, fault.Internal)
}

func TestAPanicWhileARunIsBegunLeavesNothingToDrain(t *testing.T) {
	s := newServer(t, panicAfter("runs/begin"))
	_, err := s.Start(s.ctx, "test", "", returns("1"))
	if err == nil || s.Drain(s.ctx) {
		t.Errorf("the server still has the run; the error is %v", err)
	}
}

func TestCancelThroughAnyServer(t *testing.T) {
	owner := newServer(t)
	for _, s := range []*server{owner, newServer(t)} {
		run, err := s.Cancel(s.ctx, owner.start(blocks(nil)))
		if err != nil || run.Status != runs.Cancelled || run.Error != nil {
			t.Errorf("got %+v, %v", run, err)
		}
	}
}

func TestTimeout(t *testing.T) {
	hasty := newServer(t, func(c *apitest.Config) { c.Services.Runs.Timeout = time.Millisecond })
	// Neo4j has the same deadline, and may be the first to notice it.
	for s, work := range map[*server]runs.Work{hasty: blocks(nil), newServer(t): fails(context.DeadlineExceeded)} {
		if run := s.want(s.start(work), runs.Failed, fault.Timeout); run.Error.Setting != "--run-timeout" {
			t.Errorf("got %+v", run.Error)
		}
	}
}

func TestDrainRefusesNewRunsAndWaitsForTheOld(t *testing.T) {
	s := newServer(t)
	release, hadRuns := make(chan struct{}), make(chan bool, 1)
	id := s.start(blocks(release))
	go func() { hadRuns <- s.Drain(s.ctx) }()
	apitest.Eventually(t, "the server drains", s.Draining)
	if _, err := s.Start(s.ctx, "test", "", returns("1")); !errors.Is(err, runs.ErrDraining) {
		t.Errorf("a new run got %v", err)
	}
	close(release)
	if !<-hadRuns || s.get(id).Status != runs.Succeeded {
		t.Errorf("after draining, the run is %+v", s.get(id))
	}
}

func TestDrainFailsTheRunsThatOutlastIt(t *testing.T) {
	s := newServer(t)
	id := s.start(blocks(nil))
	noGrace, expire := context.WithCancel(s.ctx)
	expire()
	s.Drain(noGrace)
	s.want(id, runs.Failed, fault.Internal)
}

func TestALostLeaseStopsTheWork(t *testing.T) {
	owner, other := newServer(t), newServer(t)
	id := owner.start(blocks(nil))
	other.expireLease(id)
	other.want(id, runs.Failed, fault.Internal)
	// The owner reports the run as running for as long as the work goes on.
	owner.want(id, runs.Failed, fault.Internal)
}

func TestListIsNewestFirstAndLimited(t *testing.T) {
	s := newServer(t, func(c *apitest.Config) { c.Services.Runs.MaxListed, c.Services.Runs.MaxListedResult = 100000, 3 })
	short := s.want(s.start(returns("123")), runs.Succeeded, "").ID
	long := s.want(s.start(returns("1234")), runs.Succeeded, "").ID
	listed, truncated, err := s.List(s.ctx)
	must(t, err)
	// Other tests share the database.
	listed = slices.DeleteFunc(listed, func(run *runs.Run) bool { return run.ID != short && run.ID != long })
	if truncated || len(listed) != 2 || listed[0].ID != long || listed[0].Result != nil || string(listed[1].Result) != "123" {
		t.Errorf("listed %+v, truncated %v", listed, truncated)
	}

	listed, truncated, err = newServer(t, func(c *apitest.Config) { c.Services.Runs.MaxListed = 1 }).List(s.ctx)
	if err != nil || len(listed) != 1 || !truncated {
		t.Errorf("with a limit of 1, listed %d, truncated %v, error %v", len(listed), truncated, err)
	}
}

func TestAnExpiredRunIsHiddenAndThenCollected(t *testing.T) {
	s, keeper := newServer(t, func(c *apitest.Config) { c.Services.Runs.TTL = 0 }), newServer(t)
	expired, kept := s.start(returns("1")), keeper.start(returns("1"))
	apitest.Eventually(t, "the run expires", func() bool {
		_, err := s.Get(s.ctx, expired)
		return fault.CodeOf(err) == fault.NotFound
	})
	must(t, s.Collect(s.ctx))
	left := s.api.Cypher("MATCH (r:_ColliderRun) WHERE r.id IN $ids RETURN r.id", cypher.Params{"ids": []string{expired, kept}})
	if len(left) != 1 || left[0][0] != kept {
		t.Errorf("the records %v are left, want only %s", left, kept)
	}
}
