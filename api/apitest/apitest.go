// Package apitest runs a Collider server on a real Neo4j, for tests and
// benchmarks. A package that uses it needs testdb.Main in its TestMain.
// Start returns a Server, whose methods send requests and store graphs.
package apitest

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"collider/api"
	"collider/cypher"
	"collider/examples"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/testkit/testdb"
	"collider/service"
)

// Config is everything that a test may change about its server.
type Config struct {
	Neo4j    cypher.Config
	Services service.Limits
	API      api.Config
}

// Server is a running server. Its methods fail the test on anything unexpected.
type Server struct {
	URL      string
	DB       *cypher.DB
	Services *service.Services
	t        testing.TB
	client   *http.Client
}

// Start runs a server with the default settings, changed by each of adjust,
// until the test ends. It does not delete expired data in the background.
func Start(t testing.TB, adjust ...func(*Config)) *Server {
	t.Helper()
	neo4j := testdb.Get(t)
	config := Config{
		Neo4j:    cypher.Config{URI: neo4j.URI, Username: neo4j.Username, Password: neo4j.Password, Database: "neo4j"},
		Services: settings.Defaults[service.Limits](),
		API: api.Config{
			Limits:  settings.Defaults[api.Limits](),
			Browser: api.Browser{URL: neo4j.BrowserURL, Bolt: neo4j.URI, Username: neo4j.Username, Database: "neo4j"},
			Version: "test",
			Metrics: api.NewMetrics(),
			Log:     slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
		},
	}
	// No test may fail because the machine is slow.
	config.Services.Runs.Lease = patience
	config.API.Limits.QueueWait, config.API.Limits.TransferGrace = patience, patience
	for _, change := range adjust {
		change(&config)
	}
	db, err := cypher.Open(config.Neo4j)
	must(t, err)
	services := service.New(db, config.Services)
	server := httptest.NewServer(api.New(services, config.API))
	t.Cleanup(func() {
		server.Close()
		services.Runs.Drain(t.Context())
		_ = db.Close(context.Background())
	})
	return &Server{URL: server.URL, DB: db, Services: services, t: t, client: server.Client()}
}

// At returns a client of a server that runs in another process. It has no DB and no Services.
func At(t testing.TB, address string) *Server {
	const idleConnections = 128
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: idleConnections}}
	t.Cleanup(client.CloseIdleConnections)
	return &Server{URL: address, t: t, client: client}
}

// CloseConnections closes the connections that are kept for later requests.
func (s *Server) CloseConnections() { s.client.CloseIdleConnections() }

// With returns the same server for a subtest.
func (s *Server) With(t testing.TB) *Server {
	other := *s
	other.t = t
	return &other
}

// Response is a reply, read in full.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	t      testing.TB
}

// Do sends a request. The body is a string, a []byte, nil, or else a value to
// send as JSON; header holds names and values in turn.
func (s *Server) Do(method, path string, body any, header ...string) Response {
	s.t.Helper()
	response, err := s.Try(s.t.Context(), method, path, body, header...)
	if err != nil {
		s.t.Fatalf("%s %s: %v", method, path, err)
	}
	return response
}

// Try is like Do, but returns an error instead of failing the test, so any goroutine may call it.
func (s *Server) Try(ctx context.Context, method, path string, body any, header ...string) (Response, error) {
	var content []byte
	var err error
	switch body := body.(type) {
	case nil:
	case string:
		content = []byte(body)
	case []byte:
		content = body
	default:
		content, err = json.Marshal(body)
		if err != nil {
			return Response{}, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, s.URL+path, bytes.NewReader(content))
	if err != nil {
		return Response{}, err
	}
	for i := 0; i < len(header); i += 2 {
		request.Header.Set(header[i], header[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := s.client.Do(request)
	if err != nil {
		return Response{}, err
	}
	defer func() { _ = response.Body.Close() }()
	content, err = io.ReadAll(response.Body)
	return Response{response.StatusCode, response.Header, content, s.t}, err
}

// Post sends an analysis, such as "dsep", for a graph.
func (s *Server) Post(name, analysis string, request any) Response {
	s.t.Helper()
	return s.Do(http.MethodPost, "/v1/graphs/"+name+"/"+analysis, request)
}

// Decode returns the body of a successful reply.
func Decode[T any](r Response) (reply T) {
	r.t.Helper()
	if err := json.Unmarshal(r.OK().Body, &reply); err != nil {
		r.t.Fatalf("%v in %s", err, r.Body)
	}
	return reply
}

// OK fails the test unless the status is one of success.
func (r Response) OK() Response {
	r.t.Helper()
	if r.Status >= http.StatusMultipleChoices {
		r.t.Fatalf("status %d: %s", r.Status, r.Body)
	}
	return r
}

// Problem returns the error in a reply, and fails the test unless it has this code.
func (r Response) Problem(code fault.Code) (problem api.Problem) {
	r.t.Helper()
	err := json.Unmarshal(r.Body, &problem)
	if err != nil || problem.Code != code || problem.Status != r.Status || r.Header.Get("Content-Type") != "application/problem+json" {
		r.t.Fatalf("want a problem %s, got status %d (%s): %.500s", code, r.Status, r.Header.Get("Content-Type"), r.Body)
	}
	return problem
}

// Name returns a graph name that nobody else uses, and deletes the graph of that
// name when the test ends.
func (s *Server) Name() string {
	name := "test-" + strings.ToLower(rand.Text()[:12])
	s.t.Cleanup(func() { _ = s.Services.Catalog.Delete(context.Background(), name) })
	return name
}

// Import stores a file's content under a new name, and returns the name.
func (s *Server) Import(content string) string {
	s.t.Helper()
	name := s.Name()
	s.Do(http.MethodPut, "/v1/graphs/"+name, content).OK()
	return name
}

// ImportFile is Import for the file at a path.
func (s *Server) ImportFile(path string) string {
	s.t.Helper()
	content, err := os.ReadFile(path)
	must(s.t, err)
	return s.Import(string(content))
}

// Store is Import for a graph in memory.
func (s *Server) Store(source graph.Source) string {
	s.t.Helper()
	name := s.Name()
	must(s.t, s.Services.Schema.Ensure(s.t.Context()))
	_, err := s.Services.Catalog.Create(s.t.Context(), name, source)
	must(s.t, err)
	return name
}

// Export returns a stored graph, with its nodes in the order of their ids.
func (s *Server) Export(name string) *graph.Graph {
	s.t.Helper()
	content := s.Do(http.MethodGet, "/v1/graphs/"+name+"/export", nil).OK().Body
	g, err := format.Load(s.t.Context(), format.FileOf(name, "", string(content)))
	must(s.t, err)
	return g
}

// Cypher runs a statement as another program would, and returns its rows.
func (s *Server) Cypher(text string, params cypher.Params) (rows []cypher.Row) {
	s.t.Helper()
	// Cleanups run after the test's context has ended.
	ctx := context.WithoutCancel(s.t.Context())
	err := s.DB.Write(ctx, "test", func(tx *cypher.Tx) error {
		rows = nil
		return tx.Run(ctx, cypher.Statement{Name: "test", Text: text, Params: params}, func(row cypher.Row) error {
			rows = append(rows, row)
			return nil
		})
	})
	must(s.t, err)
	return rows
}

// Example returns the text of a file in examples/.
func Example(t testing.TB, name string) string {
	t.Helper()
	content, err := examples.Files.ReadFile(name)
	must(t, err)
	return string(content)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
