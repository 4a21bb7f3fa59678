package api_test

import (
	"net/http"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

func TestMetricsCountByRouteAndPhase(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import(shortChain)
	s.Post(name, "dsep", `{"x": ["a"]}`).OK()
	s.Post(name, "dsep", `{"x": ["b"]}`).OK()
	s.Post(name, "dsep", `{"x": ["nobody"]}`).Problem(fault.UnknownNode)
	s.Await(s.StartRun(http.MethodPut, "/v1/graphs/"+name, longChain).ID)
	s.Do("BREW", "/healthz", nil)

	for series, want := range map[string]float64{
		`collider_requests_total{method="POST",route="/v1/graphs/{graph}/dsep",status="200"}`:    2,
		`collider_requests_total{method="POST",route="/v1/graphs/{graph}/dsep",status="422"}`:    1,
		`collider_requests_total{method="other",route="other",status="405"}`:                     1,
		`collider_request_duration_seconds_count{method="POST",route="/v1/graphs/{graph}/dsep"}`: 3,
		`collider_phase_duration_seconds_count{kind="dsep",phase="catalog"}`:                     2,
		`collider_phase_duration_seconds_count{kind="import",phase="publish"}`:                   2,
		`collider_runs_total{kind="import",outcome="succeeded"}`:                                 1,
	} {
		if got := s.Metric(series); got != want {
			t.Errorf("%s is %v, want %v", series, got, want)
		}
	}
}

func TestARequestKeepsAPlainIDAndOtherwiseGetsOne(t *testing.T) {
	s := apitest.Start(t)
	for given, kept := range map[string]bool{"trace-7.a": true, "": false, "two words": false} {
		if got := s.Do(http.MethodGet, "/healthz", nil, "X-Request-Id", given).Header.Get("X-Request-Id"); got == "" || (got == given) != kept {
			t.Errorf("gave %q, got %q", given, got)
		}
	}
}

func TestABookmarkFromOneServerReachesNeo4jThroughAnother(t *testing.T) {
	writer, reader := apitest.Start(t), apitest.Start(t)
	path := "/v1/graphs/" + writer.Name()
	bookmark := writer.Do(http.MethodPut, path, shortChain).OK().Header.Get(api.BookmarkHeader)
	if bookmark == "" {
		t.Fatal("the reply has no bookmark")
	}
	reader.Do(http.MethodGet, path, nil, api.BookmarkHeader, bookmark).OK()
	reader.Do(http.MethodGet, path, nil, api.BookmarkHeader, "FB:nonsense").Problem(fault.InvalidRequest)
	reader.Do(http.MethodGet, path, nil).OK()
}
