// Package testdb gives tests a real Neo4j. It never reads NEO4J_URI, so it
// cannot reach a user's data. A package that calls Get needs:
//
//	func TestMain(m *testing.M) { testdb.Main(m) }
package testdb

import (
	"cmp"
	"context"
	"os"
	"sync"
	"testing"

	"collider/internal/cli/localdb"
)

const (
	uriVariable      = "COLLIDER_TEST_NEO4J_URI"
	scratchVariable  = "COLLIDER_TEST_SCRATCH_NEO4J_URI"
	usernameVariable = "COLLIDER_TEST_NEO4J_USERNAME"
	passwordVariable = "COLLIDER_TEST_NEO4J_PASSWORD"
	browserVariable  = "COLLIDER_TEST_NEO4J_BROWSER_URL"
)

// Neo4j is the address of a server and the way to sign in.
type Neo4j struct {
	URI      string
	Username string
	Password string
	// BrowserURL ends in /browser/. For a server that the environment names, it
	// is $COLLIDER_TEST_NEO4J_BROWSER_URL, which may be empty.
	BrowserURL string
}

// Environment returns the variables that make Get return this server.
func (n Neo4j) Environment() []string {
	return []string{
		uriVariable + "=" + n.URI,
		usernameVariable + "=" + n.Username,
		passwordVariable + "=" + n.Password,
		browserVariable + "=" + n.BrowserURL,
	}
}

// Start returns the server that $COLLIDER_TEST_NEO4J_URI names; or else starts
// one, in a container where a Docker engine answers and otherwise locally.
func Start(ctx context.Context) (server Neo4j, stop func(), err error) {
	if uri := os.Getenv(uriVariable); uri != "" {
		username := cmp.Or(os.Getenv(usernameVariable), "neo4j")
		return Neo4j{uri, username, os.Getenv(passwordVariable), os.Getenv(browserVariable)}, func() {}, nil
	}
	if dockerAnswers(ctx) {
		return startContainer(ctx)
	}
	local, stop, err := startLocal(ctx)
	if err != nil {
		return Neo4j{}, nil, err
	}
	return Neo4j{local.URI, local.Username, local.Password, local.BrowserURL}, stop, nil
}

var shared struct {
	once   sync.Once
	server Neo4j
	stop   func()
	err    error
}

// Get returns the server that tests share, also with other packages: use graph
// names of your own. It fails the test if there is none to be had.
func Get(t testing.TB) Neo4j {
	t.Helper()
	shared.once.Do(func() { shared.server, shared.stop, shared.err = Start(context.Background()) })
	if shared.err != nil {
		t.Fatalf("this test needs Neo4j: %v", shared.err)
	}
	return shared.server
}

// Main runs the tests, then stops the server if Get started one.
func Main(m *testing.M) {
	m.Run()
	if shared.stop != nil {
		shared.stop()
	}
}

// MainAlone is Main for a package whose tests empty the database. Get then gives
// it a server of its own, or the one that $COLLIDER_TEST_SCRATCH_NEO4J_URI names.
func MainAlone(m *testing.M) {
	if err := os.Setenv(uriVariable, os.Getenv(scratchVariable)); err != nil {
		panic(err)
	}
	Main(m)
}

// Private starts an empty local server for one test, which may kill it.
// That takes about ten seconds.
func Private(t testing.TB) *localdb.Server {
	t.Helper()
	// The optimizing compiler costs a short life more than it saves.
	server, stop, err := startLocal(t.Context(), "-XX:TieredStopAtLevel=1")
	if err != nil {
		t.Fatalf("this test needs a Neo4j of its own: %v", err)
	}
	t.Cleanup(stop)
	return server
}

func startLocal(ctx context.Context, javaOptions ...string) (server *localdb.Server, stop func(), err error) {
	dir, err := os.MkdirTemp("", "collider-test-")
	if err != nil {
		return nil, nil, err
	}
	server, err = localdb.Start(ctx, localdb.Config{
		DataDir:     dir,
		Progress:    os.Stderr,
		JavaOptions: javaOptions,
		Limits:      localdb.Limits{PageCache: 1 << 30},
	})
	if err != nil {
		_ = os.RemoveAll(dir)
		return nil, nil, err
	}
	return server, func() {
		server.Kill() // the data is about to go, so no checkpoint is needed
		server.Stop()
		_ = os.RemoveAll(dir)
	}, nil
}
