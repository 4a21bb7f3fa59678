// Package client calls a Collider server for the commands.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"

	"collider/api"
	"collider/internal/cli/console"
)

// TokenVariable has no flag, since every user of a machine can read a process's arguments.
const TokenVariable = "COLLIDER_TOKEN"

// errNoAnswer says that a request got no reply.
var errNoAnswer = errors.New("no answer")

// Client holds the flags of the commands that call a server.
type Client struct {
	Server string `default:"http://127.0.0.1:8080" help:"Address of the Collider server. Its token, if it has one, is read from COLLIDER_TOKEN."`
	JSON   bool   `help:"Print the server's reply as JSON."`
}

// Show sends a request, and prints its reply: as it is on --json, and otherwise
// through describe. It also returns the reply.
func Show[Reply any](ctx context.Context, c *console.Console, server Client, r Request, describe func(*Reply)) (*Reply, error) {
	reply, text, err := exchange[Reply](ctx, c, server, r)
	if err != nil {
		return nil, err
	}
	if server.JSON {
		c.Printf("%s\n", bytes.TrimSpace(text))
	} else {
		describe(reply)
	}
	return reply, nil
}

// Call sends a request, and returns its reply.
func Call[Reply any](ctx context.Context, c *console.Console, server Client, r Request) (*Reply, error) {
	reply, _, err := exchange[Reply](ctx, c, server, r)
	return reply, err
}

func exchange[Reply any](ctx context.Context, c *console.Console, server Client, r Request) (*Reply, []byte, error) {
	var text []byte
	var err error
	if r.Long {
		text, err = server.perform(ctx, c, r)
	} else {
		text, _, err = server.fetch(ctx, r)
	}
	if err != nil {
		return nil, nil, err
	}
	reply := new(Reply)
	return reply, text, server.decode(text, reply)
}

func (c Client) decode(text []byte, reply any) error {
	if len(text) == 0 {
		return nil
	}
	if err := json.Unmarshal(text, reply); err != nil {
		return fmt.Errorf("cannot read the reply of %s; is it a Collider server? (%w)", c.address(), err)
	}
	return nil
}

// fetch is send for a reply that fits in memory.
func (c Client) fetch(ctx context.Context, r Request) ([]byte, http.Header, error) {
	response, err := c.Send(ctx, r)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, nil, fmt.Errorf("%w in full from %s (%w)", errNoAnswer, c.address(), err)
	}
	return text, response.Header, nil
}

// Send returns a successful response, whose body the caller closes. An error
// reply becomes an *api.Problem.
func (c Client) Send(ctx context.Context, r Request) (*http.Response, error) {
	outgoing, err := c.prepare(ctx, r)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(outgoing)
	if err != nil {
		return nil, fmt.Errorf("%w from %s; start it with \"collider serve\", or name another with --server (%w)",
			errNoAnswer, c.address(), errors.Unwrap(err))
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response, nil
	}
	defer func() { _ = response.Body.Close() }()
	problem := &api.Problem{}
	if json.NewDecoder(response.Body).Decode(problem) != nil || problem.Code == "" {
		return nil, fmt.Errorf("%w from Collider, but %q from %s; is that the right address?", errNoAnswer, response.Status, c.address())
	}
	return nil, problem
}

func (c Client) prepare(ctx context.Context, r Request) (*http.Request, error) {
	if strings.Contains(c.Server, "@") {
		return nil, fmt.Errorf("--server cannot hold a user or a password; put the token in %s", TokenVariable)
	}
	body, isReader := r.Body.(io.Reader)
	if !isReader && r.Body != nil {
		text, err := json.Marshal(r.Body)
		if err != nil {
			return nil, err
		}
		body, r.ContentType = bytes.NewReader(text), "application/json"
	}
	outgoing, err := http.NewRequestWithContext(ctx, r.Method, c.address()+r.Path, body)
	if err != nil {
		return nil, fmt.Errorf("--server must look like http://127.0.0.1:8080 (%w)", errors.Unwrap(err))
	}
	if r.ContentType != "" {
		outgoing.Header.Set("Content-Type", r.ContentType)
	}
	if r.bookmark != "" {
		outgoing.Header.Set(api.BookmarkHeader, r.bookmark)
	}
	if r.Long {
		outgoing.Header.Set("Prefer", api.RespondAsync)
	}
	if isReader {
		// A refusal then comes as a reply, and not as a connection cut in mid-upload.
		outgoing.Header.Set("Expect", "100-continue")
	}
	if token := ReadToken(); token != "" {
		outgoing.Header.Set("Authorization", "Bearer "+token)
	}
	return outgoing, nil
}

func (c Client) address() string {
	address := strings.TrimSuffix(c.Server, "/")
	if !strings.Contains(address, "://") {
		return "http://" + address
	}
	return address
}

// ReadToken drops the line break that a token keeps from a file.
func ReadToken() string {
	return strings.TrimSpace(os.Getenv(TokenVariable))
}
