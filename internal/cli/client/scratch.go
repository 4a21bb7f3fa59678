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

const discardTimeout = time.Minute

// ScratchName returns a name for a temporary graph. Its random suffix keeps it
// from replacing a graph of the user's.
func ScratchName(prefix string) string {
	return prefix + "-" + strings.ToLower(rand.Text()[:8])
}

// Upload stores a graph from memory.
func (server Client) Upload(ctx context.Context, c *console.Console, name string, source graph.Source) error {
	var file bytes.Buffer
	if err := format.Write(ctx, &file, "json", source); err != nil {
		return err
	}
	_, err := server.performRun(ctx, c, Request{Method: http.MethodPut, Path: GraphPath(name, ""), Body: &file, Async: true})
	return err
}

// Download reads a stored graph into memory.
func (server Client) Download(ctx context.Context, name string) (*graph.Graph, error) {
	content, _, err := server.fetch(ctx, Get(GraphPath(name, "/export")), nil)
	if err != nil {
		return nil, err
	}
	return format.Load(ctx, format.FileOf(name, "", string(content)))
}

// Discard deletes a temporary graph or run if it exists, even after an interrupt.
// A failure is only a warning.
func (server Client) Discard(ctx context.Context, c *console.Console, path string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), discardTimeout)
	defer cancel()
	err := server.Delete(ctx, path)
	problem, isProblem := errors.AsType[*api.Problem](err)
	if err != nil && (!isProblem || problem.Code != fault.NotFound) {
		c.Notef("Warning: could not delete %s: %v\n", path, err)
	}
}
