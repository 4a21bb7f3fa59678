package api

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"collider/cypher"
)

const tagRuns = "Runs"

// Run is the record of work that outlives its request.
type Run struct {
	ID      string    `json:"id"`
	Kind    string    `json:"kind" doc:"The route that started it, such as dsep or import."`
	Graph   string    `json:"graph"`
	Status  string    `json:"status" enum:"running,succeeded,failed,cancelled"`
	Result  any       `json:"result,omitempty" doc:"The outcome of a run that succeeded."`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires" doc:"When the run and all that it owns are deleted."`
}

// RunList is the list of the newest runs.
type RunList struct {
	Runs      []Run `json:"runs"`
	Truncated bool  `json:"truncated" doc:"Whether older runs were left out."`
}

type runPath struct {
	ID string `path:"id" doc:"The run's id."`
}

func newRun(record *cypher.Run) Run {
	run := Run{ID: record.ID, Kind: record.Kind, Graph: record.Graph, Status: record.Status, Created: record.Created, Expires: record.Expires}
	if len(record.Result) > 0 {
		run.Result = record.Result
	}
	return run
}

func (s *server) routeRuns() {
	route(s, huma.Operation{
		OperationID: "list-runs", Method: http.MethodGet, Path: "/v1/runs", Tags: []string{tagRuns},
		Summary: "List the runs, newest first",
	}, func(ctx context.Context, _ *struct{}) (*body[RunList], error) {
		records, truncated, err := s.Runs.List(ctx)
		list := RunList{Runs: make([]Run, len(records)), Truncated: truncated}
		for i, record := range records {
			list.Runs[i] = newRun(record)
		}
		return &body[RunList]{list}, err
	})
	route(s, huma.Operation{
		OperationID: "get-run", Method: http.MethodGet, Path: "/v1/runs/{id}", Tags: []string{tagRuns},
		Summary: "Get a run",
	}, func(ctx context.Context, in *runPath) (*body[Run], error) {
		record, err := s.Runs.Get(ctx, in.ID)
		if err != nil {
			return nil, err
		}
		return &body[Run]{newRun(record)}, nil
	})
	route(s, huma.Operation{
		OperationID: "delete-run", Method: http.MethodDelete, Path: "/v1/runs/{id}", Tags: []string{tagRuns},
		Summary: "Delete a run, and its materialized copy",
	}, func(ctx context.Context, in *runPath) (*struct{}, error) {
		return nil, s.Runs.Delete(ctx, in.ID)
	})
}
