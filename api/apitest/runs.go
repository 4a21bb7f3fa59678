package apitest

import (
	"context"
	"net/http"
	"testing"
	"time"

	"collider/api"
	"collider/service/runs"
)

// patience bounds a wait for something that is sure to happen.
const patience = 5 * time.Minute

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// StartRun sends a request as an asynchronous run, and deletes that when the test ends.
func (s *Server) StartRun(method, path string, body any) api.Run {
	s.t.Helper()
	response := s.Do(method, path, body, "Prefer", api.RespondAsync)
	run := Decode[api.Run](response)
	if response.Status != http.StatusAccepted || response.Header.Get("Location") != "/v1/runs/"+run.ID {
		s.t.Fatalf("want a run, got status %d at %q: %s", response.Status, response.Header.Get("Location"), response.Body)
	}
	if s.Services != nil {
		s.t.Cleanup(func() { _ = s.Services.Runs.Delete(context.Background(), run.ID) })
	}
	return run
}

// Run returns a run as it is now.
func (s *Server) Run(id string) api.Run {
	s.t.Helper()
	return Decode[api.Run](s.Do(http.MethodGet, "/v1/runs/"+id, nil))
}

// Await returns a run once it has ended.
func (s *Server) Await(id string) (run api.Run) {
	s.t.Helper()
	Eventually(s.t, "run "+id+" ends", func() bool {
		run = s.Run(id)
		return run.Status != runs.Running
	})
	return run
}
