package api

import (
	"context"
	"slices"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/internal/base/fault"
	"collider/service/runs"
)

// readOperations has the id of each operation that the read token may call. Any other
// is refused, so a new one is safe until it is listed.
var readOperations = []string{
	"list-graphs", "get-graph", "export", "nodes", "drawing", "preview", "list-examples",
	"dsep-batch", "separators", "separators-check", "independencies", "markov-blanket",
	"adjustment-sets", "adjustment-sets-check", "instruments", "identify", "paths",
	"validate", "patterns", "discover", "similar", "translate",
	"list-runs", "get-run", "healthz", "readyz",
	// These also pass checkReadRequest.
	"dsep", "convert", "repair",
	// These also pass checkOwnRun.
	"cancel-run", "delete-run",
}

// limitReadToken is a middleware of every operation. It comes before any of the body is read.
func (s *server) limitReadToken(ctx huma.Context, next func(huma.Context)) {
	if runs.IsReader(ctx.Context()) && !slices.Contains(readOperations, ctx.Operation().OperationID) {
		r, w := humachi.Unwrap(ctx)
		s.fail(w, r, needsMainToken("the read token may only ask questions, and this request would write to the database"))
		return
	}
	next(ctx)
}

// checkReadRequest refuses the read token an analysis whose body makes it write.
func checkReadRequest(ctx context.Context, request any) error {
	if !runs.IsReader(ctx) {
		return nil
	}
	switch request := request.(type) {
	case *DsepRequest:
		if request.Materialize {
			return needsMainToken("the read token may not materialize, which stores a copy of the graph")
		}
	case *ConvertRequest:
		if request.Into != "" {
			return needsMainToken("the read token may not store a converted graph")
		}
	case *RepairRequest:
		if !request.DryRun {
			return needsMainToken("the read token may only preview a repair, as a dry run")
		}
	}
	return nil
}

// checkOwnRun refuses the read token any run but those that it started, which hold nothing but an answer.
func (s *server) checkOwnRun(ctx context.Context, id string) error {
	if !runs.IsReader(ctx) {
		return nil
	}
	run, err := s.Runs.Get(ctx, id)
	if fault.CodeOf(err) == fault.NotFound || err == nil && !run.ByReader {
		return needsMainToken("the read token may cancel or delete only the runs that it started, and none of those has this id")
	}
	return err
}

func needsMainToken(reason string) error {
	return fault.New(fault.ReadOnly, "%s; use the token that the server has in COLLIDER_TOKEN", reason).WithSetting("COLLIDER_TOKEN")
}
