package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"collider/api"
)

// client holds the flags of the commands that call a server.
type client struct {
	Server string `default:"http://127.0.0.1:8080" help:"Address of the Collider server."`
	JSON   bool   `help:"Print the server's reply as JSON."`
}

// request is one call of the API.
type request struct {
	method, path string
	// body is an io.Reader, nil, or a value to send as JSON.
	body        any
	contentType string
	// long marks work that may outlast a synchronous request.
	long bool
}

// graphPath returns the path of a graph, followed by suffix.
func graphPath(name, suffix string) string {
	return "/v1/graphs/" + url.PathEscape(name) + suffix
}

// analysis returns the request for an analysis, such as "dsep", of a graph.
func analysis(graph, name string, body any) request {
	return request{method: http.MethodPost, path: graphPath(graph, "/"+name), body: body}
}

// show sends a request, and prints its reply: as it is on --json, and otherwise
// through print. It also returns the reply.
func show[Reply any](ctx context.Context, c *console, server client, r request, print func(*Reply)) (*Reply, error) {
	reply, text, err := exchange[Reply](ctx, c, server, r)
	if err != nil {
		return nil, err
	}
	if server.JSON {
		c.printf("%s\n", bytes.TrimSpace(text))
	} else {
		print(reply)
	}
	return reply, nil
}

// call sends a request, and returns its reply.
func call[Reply any](ctx context.Context, c *console, server client, r request) (*Reply, error) {
	reply, _, err := exchange[Reply](ctx, c, server, r)
	return reply, err
}

func exchange[Reply any](ctx context.Context, _ *console, server client, r request) (*Reply, []byte, error) {
	response, err := server.send(ctx, r)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	reply := new(Reply)
	if err == nil && response.StatusCode != http.StatusNoContent {
		err = json.Unmarshal(text, reply)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("reading the reply of %s: %w", server.Server, err)
	}
	return reply, text, nil
}

// send returns a successful response, whose body the caller closes. An error
// reply becomes an *api.Problem.
func (c client) send(ctx context.Context, r request) (*http.Response, error) {
	body, isReader := r.body.(io.Reader)
	if !isReader && r.body != nil {
		text, err := json.Marshal(r.body)
		if err != nil {
			return nil, err
		}
		body, r.contentType = bytes.NewReader(text), "application/json"
	}
	address := strings.TrimSuffix(c.Server, "/")
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	outgoing, err := http.NewRequestWithContext(ctx, r.method, address+r.path, body)
	if err != nil {
		return nil, err
	}
	if r.contentType != "" {
		outgoing.Header.Set("Content-Type", r.contentType)
	}
	response, err := http.DefaultClient.Do(outgoing)
	if err != nil {
		return nil, fmt.Errorf("no answer from %s; start it with \"collider serve\", or name another with --server (%w)", c.Server, errors.Unwrap(err))
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response, nil
	}
	defer func() { _ = response.Body.Close() }()
	problem := &api.Problem{}
	if json.NewDecoder(response.Body).Decode(problem) != nil || problem.Code == "" {
		return nil, fmt.Errorf("%s answered %s; is it a Collider server?", c.Server, response.Status)
	}
	return nil, problem
}
