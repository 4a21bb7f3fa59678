package api

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
)

// Health is the reply of the health routes.
type Health struct {
	Status  string `json:"status" enum:"ok"`
	Version string `json:"version" doc:"The release of Collider."`
}

func (s *server) routeHealth() {
	healthy := &body[Health]{Health{Status: "ok", Version: s.config.Version}}
	huma.Register(s.huma, huma.Operation{
		OperationID: "healthz", Method: http.MethodGet, Path: "/healthz", Tags: []string{"Operations"},
		Summary: "Is the process alive?",
	}, func(context.Context, *struct{}) (*body[Health], error) {
		return healthy, nil
	})
	route(s, huma.Operation{
		OperationID: "readyz", Method: http.MethodGet, Path: "/readyz", Tags: []string{"Operations"},
		Summary: "Does Neo4j answer, with a current schema?",
	}, func(ctx context.Context, _ *struct{}) (*body[Health], error) {
		return healthy, s.Schema.Apply(ctx)
	})
}
