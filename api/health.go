package api

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"collider/internal/base/fault"
	"collider/service/runs"
)

const tagOperations = "Operations"

// readyWait is how long /readyz waits for a Neo4j that neither answers nor refuses.
const readyWait = 5 * time.Second

// Health is the reply of the health routes.
type Health struct {
	Status  string `json:"status" enum:"ok"`
	Version string `json:"version" doc:"The release of Collider."`
}

// routeHealth registers the probes and the metrics. They take no turn in any lane, so they answer under any load.
func (s *server) routeHealth() {
	s.routeProbe("healthz", "Is the process alive?", func(context.Context) error { return nil })
	s.routeProbe("readyz", "Does Neo4j answer, with a current schema?", s.ready)

	s.router.Method(http.MethodGet, "/metrics", promhttp.HandlerFor(s.config.Metrics.registry, promhttp.HandlerOpts{}))
	metrics := huma.Operation{
		OperationID: "metrics", Method: http.MethodGet, Path: "/metrics", Tags: []string{tagOperations},
		Summary:   "Get the metrics, for Prometheus",
		Responses: map[string]*huma.Response{"200": {Description: "The metrics.", Content: map[string]*huma.MediaType{"text/plain": {}}}},
	}
	s.describeErrors(&metrics)
	s.huma.OpenAPI().AddOperation(&metrics)
}

func (s *server) routeProbe(name, summary string, check func(context.Context) error) {
	op := huma.Operation{
		OperationID: name, Method: http.MethodGet, Path: "/" + name, Tags: []string{tagOperations}, Summary: summary,
		Security: []map[string][]string{{}},
	}
	s.describeErrors(&op)
	huma.Register(s.huma, op, func(ctx context.Context, _ *struct{}) (*body[Health], error) {
		if err := check(ctx); err != nil {
			return nil, s.problem(ctx, err)
		}
		return &body[Health]{Health{Status: "ok", Version: s.config.Version}}, nil
	})
}

func (s *server) ready(ctx context.Context) error {
	if s.Runs.Draining() {
		return runs.ErrDraining
	}
	ctx, cancel := context.WithTimeout(ctx, readyWait)
	defer cancel()
	err := s.Schema.Apply(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return fault.New(fault.DatabaseUnavailable, "Neo4j did not answer within %v; check its load and its log", readyWait)
	}
	return err
}
