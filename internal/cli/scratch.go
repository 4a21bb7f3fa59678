package cli

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"time"

	"collider/api"
	"collider/internal/base/fault"
	"collider/internal/cli/console"
	"collider/internal/format"
	"collider/internal/graph"
)

const discardWait = time.Minute

// scratchName returns a name that no graph of the user's has.
func scratchName(stem string) string {
	return stem + "-" + strings.ToLower(rand.Text()[:8])
}

// upload stores a graph from memory.
func (c client) upload(ctx context.Context, streams *console.Console, name string, source graph.Source) error {
	var file bytes.Buffer
	if err := format.Write(ctx, &file, "json", source); err != nil {
		return err
	}
	_, err := call[api.StoredGraph](ctx, streams, c, request{method: http.MethodPut, path: graphPath(name, ""), body: &file, long: true})
	return err
}

// download reads a stored graph into memory.
func (c client) download(ctx context.Context, name string) (*graph.Graph, error) {
	content, _, err := c.fetch(ctx, request{method: http.MethodGet, path: graphPath(name, "/export")})
	if err != nil {
		return nil, err
	}
	return format.Load(ctx, format.FileOf(name, "", string(content)))
}

// discard deletes a graph or a run if it exists, also after an interrupt.
func (c client) discard(ctx context.Context, streams *console.Console, path string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), discardWait)
	defer cancel()
	_, _, err := c.fetch(ctx, request{method: http.MethodDelete, path: path})
	if problem, ok := errors.AsType[*api.Problem](err); err != nil && (!ok || problem.Code != fault.NotFound) {
		streams.Notef("Warning: could not delete %s: %v\n", path, err)
	}
}
