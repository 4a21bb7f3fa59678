package client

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

// ScratchName returns a name that no graph of the user's has.
func ScratchName(stem string) string {
	return stem + "-" + strings.ToLower(rand.Text()[:8])
}

// Upload stores a graph from memory.
func (c Client) Upload(ctx context.Context, streams *console.Console, name string, source graph.Source) error {
	var file bytes.Buffer
	if err := format.Write(ctx, &file, "json", source); err != nil {
		return err
	}
	_, err := Call[api.StoredGraph](ctx, streams, c, Request{Method: http.MethodPut, Path: GraphPath(name, ""), Body: &file, Long: true})
	return err
}

// Download reads a stored graph into memory.
func (c Client) Download(ctx context.Context, name string) (*graph.Graph, error) {
	content, _, err := c.fetch(ctx, Request{Method: http.MethodGet, Path: GraphPath(name, "/export")})
	if err != nil {
		return nil, err
	}
	return format.Load(ctx, format.FileOf(name, "", string(content)))
}

// Discard deletes a graph or a run if it exists, also after an interrupt.
func (c Client) Discard(ctx context.Context, streams *console.Console, path string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), discardWait)
	defer cancel()
	_, _, err := c.fetch(ctx, Request{Method: http.MethodDelete, Path: path})
	if problem, ok := errors.AsType[*api.Problem](err); err != nil && (!ok || problem.Code != fault.NotFound) {
		streams.Notef("Warning: could not delete %s: %v\n", path, err)
	}
}
