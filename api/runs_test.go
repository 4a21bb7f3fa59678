package api_test

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
)

func resultOf[T any](t *testing.T, run api.Run) (result T) {
	t.Helper()
	if run.Status != "succeeded" || run.Finished.Before(run.Created) {
		t.Fatalf("the run did not succeed: %+v, %v", run, run.Error)
	}
	if err := json.Unmarshal(run.Result, &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func quickHeartbeat(c *apitest.Config) { c.Services.Runs.Heartbeat = 20 * time.Millisecond }

func TestARunHoldsTheReplyOfItsRouteForEveryServer(t *testing.T) {
	s, other := apitest.Start(t), apitest.Start(t)
	name := s.Name()
	imported := other.Await(s.StartRun(http.MethodPut, "/v1/graphs/"+name, longChain).ID)
	if stored := resultOf[api.StoredGraph](t, imported); stored.Nodes != 4 || imported.Kind != "import" || imported.Graph != name {
		t.Errorf("got %+v with %+v", imported, stored)
	}

	asked := other.Await(s.StartRun(http.MethodPost, "/v1/graphs/"+name+"/dsep", `{"x": ["a"], "z": ["b"], "materialize": true}`).ID)
	answer := resultOf[api.DsepReply](t, asked)
	if !slices.Equal(answer.SeparatedNodes, []string{"c", "d"}) || answer.TimingsMS["total"] <= 0 || answer.Run != asked.ID {
		t.Errorf("run %s has %+v", asked.ID, answer)
	}
	copied := func() int { return len(s.Cypher(answer.BrowserQuery, nil)) }
	if copied() == 0 {
		t.Error("the run has no copy")
	}
	other.Do(http.MethodDelete, "/v1/runs/"+asked.ID, nil).OK()
	s.Do(http.MethodGet, "/v1/runs/"+asked.ID, nil).Problem(fault.NotFound)
	apitest.Eventually(t, "the copy is gone", func() bool { return copied() == 0 })
}

func TestAFailedRunHoldsItsProblem(t *testing.T) {
	s := apitest.Start(t)
	name, question := s.Import("from,to\nsmoke,cancer\n"), `{"x": ["smoek"]}`
	want := s.Post(name, "dsep", question).Problem(fault.UnknownNode)
	run := s.Await(s.StartRun(http.MethodPost, "/v1/graphs/"+name+"/dsep", question).ID)
	if run.Status != "failed" || run.Result != nil || run.Error.Detail != want.Detail ||
		run.Error.Suggestion != "smoke" || run.Error.Status != want.Status {
		t.Errorf("got %+v with %+v, want %+v", run, run.Error, want)
	}
}

func TestARunThatIsStoppedChangesNothing(t *testing.T) {
	cancel := func(s *apitest.Server, id string) { s.Do(http.MethodPost, "/v1/runs/"+id+"/cancel", nil).OK() }
	remove := func(s *apitest.Server, id string) { s.Do(http.MethodDelete, "/v1/runs/"+id, nil).OK() }
	shutDown := func(s *apitest.Server, _ string) {
		noGrace, expire := context.WithCancel(t.Context())
		expire()
		s.Services.Runs.Drain(noGrace)
		s.Do(http.MethodPost, "/v1/graphs/any/dsep", `{"x": ["a"]}`, "Prefer", "respond-async").Problem(fault.Busy)
	}
	outliveLease := func(s *apitest.Server, id string) {
		s.Cypher("MATCH (r:_ColliderRun {id: $id}) SET r.lease = datetime() - duration('PT1M')", cypher.Params{"id": id})
	}
	for _, c := range []struct {
		name      string
		stop      func(*apitest.Server, string)
		elsewhere bool
		status    string
	}{
		{"cancelled", cancel, false, "cancelled"},
		{"cancelled through another server", cancel, true, "cancelled"},
		{"deleted", remove, false, ""},
		{"deleted through another server", remove, true, ""},
		{"shut down", shutDown, false, "failed"},
		{"given up", outliveLease, true, "failed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			owner, other := apitest.Start(t, quickHeartbeat), apitest.Start(t, quickHeartbeat)
			name := owner.Import(shortChain)
			release := holdLock(t, owner, name)
			id := startHeldImport(t, owner, name)
			apitest.Eventually(t, "the other server sees the progress", func() bool { return other.Run(id).Progress.Phase == "publish" })

			c.stop(map[bool]*apitest.Server{false: owner, true: other}[c.elsewhere], id)
			apitest.Eventually(t, "the work stops", func() bool { return owner.Metric(`collider_lane_working{lane="heavy"}`) == 0 })
			release()
			if c.status == "" {
				other.Do(http.MethodGet, "/v1/runs/"+id, nil).Problem(fault.NotFound)
			} else if run := other.Await(id); run.Status != c.status || (run.Error != nil) != (c.status == "failed") {
				t.Errorf("got %+v, want the status %s", run, c.status)
			}
			wantNodes(t, owner, name, 3)
		})
	}
}

func TestCancellingAFinishedRunLeavesItsResult(t *testing.T) {
	s := apitest.Start(t)
	id := s.Await(s.StartRun(http.MethodPut, "/v1/graphs/"+s.Name(), shortChain).ID).ID
	resultOf[api.StoredGraph](t, apitest.Decode[api.Run](s.Do(http.MethodPost, "/v1/runs/"+id+"/cancel", nil)))
}

func TestARunHasItsOwnDeadline(t *testing.T) {
	patient := apitest.Start(t)
	name := patient.Import(shortChain)
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Runs.Timeout = 200 * time.Millisecond })
	defer holdLock(t, patient, name)()
	if run := s.Await(s.StartRun(http.MethodPut, "/v1/graphs/"+name, longChain).ID); run.Error == nil || run.Error.Setting != "--run-timeout" {
		t.Errorf("got %+v with %+v", run, run.Error)
	}
}

func TestARunExpires(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Runs.TTL = 0 })
	id := s.StartRun(http.MethodPut, "/v1/graphs/"+s.Name(), shortChain).ID
	apitest.Eventually(t, "the run expires", func() bool { return s.Do(http.MethodGet, "/v1/runs/"+id, nil).Status == http.StatusNotFound })
	if err := s.Services.Runs.Collect(t.Context()); err != nil {
		t.Fatal(err)
	}
	if left := s.Cypher("MATCH (r:_ColliderRun {id: $id}) RETURN r.id", cypher.Params{"id": id}); len(left) > 0 {
		t.Error("the record is still stored")
	}
}

func TestTheListOfRunsLeavesOutLongResults(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Runs.MaxListed, c.Services.Runs.MaxListedResult = 100000, 1000 })
	path := "/v1/graphs/" + s.Import("from,to\na,b\n"+strings.Repeat("c", 1000)+",d\n") + "/dsep"
	short := s.Await(s.StartRun(http.MethodPost, path, `{"x": ["a"], "y": ["d"]}`).ID)
	long := s.Await(s.StartRun(http.MethodPost, path, `{"x": ["a"]}`).ID)

	listed := slices.DeleteFunc(apitest.Decode[api.RunList](s.Do(http.MethodGet, "/v1/runs", nil)).Runs, func(run api.Run) bool {
		return run.Graph != short.Graph
	})
	if len(listed) != 2 || listed[0].ID != long.ID || listed[0].Result != nil || listed[1].Result == nil || long.Result == nil {
		t.Errorf("listed %+v", listed)
	}
}
