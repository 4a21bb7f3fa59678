package api_test

import (
	"context"
	"net/http"
	"slices"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

func TestHeavyWorkQueuesThenIsRefusedAndStarvesNothing(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) {
		c.API.Limits.MaxHeavy, c.API.Limits.MaxHeavyQueued, c.API.Limits.QueueWait = 1, 1, time.Millisecond
	})
	name := s.Import(shortChain)
	release := holdLock(t, s, name)
	working := startHeldImport(t, s, name)

	s.Do(http.MethodPut, "/v1/graphs/"+name, longChain).Problem(fault.Busy) // it waited too long
	waiting := s.StartRun(http.MethodPut, "/v1/graphs/"+name, longChain).ID
	apitest.Eventually(t, "the second run queues", func() bool { return s.Run(waiting).Progress.Phase == "queue" })
	refused := s.Do(http.MethodPut, "/v1/graphs/"+name, longChain, "Prefer", "wait=5, Respond-Async")
	if problem := refused.Problem(fault.Busy); problem.Setting != "--max-heavy" || refused.Header.Get("Retry-After") == "" {
		t.Errorf("got %+v with %v", problem, refused.Header)
	}
	if got := s.Metric(`collider_lane_waiting{lane="heavy"}`); got != 1 {
		t.Errorf("the metrics have %v waiting, want 1", got)
	}

	s.Post(name, "dsep", `{"x": ["a"]}`).OK()
	s.Do(http.MethodGet, "/healthz", nil).OK()

	release()
	first, second := resultOf[api.StoredGraph](t, s.Await(working)), resultOf[api.StoredGraph](t, s.Await(waiting))
	if first.Version != 2 || second.Version != 3 || second.TimingsMS["queue"] <= 0 {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestAFullQuickLaneLeavesTheHealthRoutesOpen(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.API.Limits.MaxQuick, c.API.Limits.MaxQuickQueued = 1, 0 })
	name := s.Import(shortChain)
	defer holdLock(t, s, name)()
	go func() { _, _ = s.Try(t.Context(), http.MethodDelete, "/v1/graphs/"+name, nil) }()
	apitest.Eventually(t, "the lane is full", func() bool { return s.Metric(`collider_lane_working{lane="quick"}`) == 1 })

	s.Post(name, "dsep", `{"x": ["a"]}`).Problem(fault.Busy)
	s.Do(http.MethodGet, "/healthz", nil).OK()
	apitest.Eventually(t, "the server is ready", func() bool { return s.Do(http.MethodGet, "/readyz", nil).Status == http.StatusOK })
}

func TestHangingUpEndsTheTransactionInNeo4j(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.API.Limits.Timeout = time.Hour })
	name := s.Import(shortChain)
	release := holdLock(t, s, name)
	ctx, hangUp := context.WithCancel(t.Context())
	go func() { _, _ = s.Try(ctx, http.MethodPut, "/v1/graphs/"+name, longChain, "X-Request-Id", name) }()
	apitest.Eventually(t, "Neo4j lists the transaction by its name and request", func() bool {
		return slices.Contains(transactionsOf(s, name), "catalog/publish")
	})

	hangUp()
	apitest.Eventually(t, "the transaction ends", func() bool { return len(transactionsOf(s, name)) == 0 })
	apitest.Eventually(t, "the turn is given back", func() bool { return s.Metric(`collider_lane_working{lane="heavy"}`) == 0 })
	release()
	wantNodes(t, s, name, 3)
}

func TestADeadlineEndsTheTransactionInNeo4j(t *testing.T) {
	patient := apitest.Start(t)
	name := patient.Import(shortChain)
	release := holdLock(t, patient, name)
	s := apitest.Start(t, func(c *apitest.Config) { c.API.Limits.Timeout = 500 * time.Millisecond })

	problem := s.Do(http.MethodDelete, "/v1/graphs/"+name, nil, "X-Request-Id", name).Problem(fault.Timeout)
	if problem.Setting != "--timeout" {
		t.Errorf("got %+v", problem)
	}
	apitest.Eventually(t, "the transaction ends", func() bool { return len(transactionsOf(patient, name)) == 0 })
	release()
	wantNodes(t, patient, name, 3)
}
