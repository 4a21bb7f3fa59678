//go:build unix

package systemtest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"collider/api/apitest"
	"collider/internal/testkit/testdb"
)

// program is the path of the built collider.
var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "collider-program-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	program = filepath.Join(dir, "collider")
	if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", program, "collider/cmd/collider").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, output))
	}
	testdb.MainAlone(m)
}

// process is one run of the program. It is killed when its test ends.
type process struct {
	t       testing.TB
	command *exec.Cmd
	// outputFile gets both streams.
	outputFile string
	exited     chan struct{}
}

// launch starts the program with none of the user's own settings.
func launch(t testing.TB, environment []string, arguments ...string) *process {
	t.Helper()
	output, err := os.Create(filepath.Join(t.TempDir(), "output"))
	if err != nil {
		t.Fatal(err)
	}
	defer output.Close()
	p := &process{t: t, command: exec.Command(program, arguments...), outputFile: output.Name(), exited: make(chan struct{})}
	p.command.Stdout, p.command.Stderr = output, output
	p.command.Env = append(slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "COLLIDER_") || strings.HasPrefix(variable, "NEO4J_")
	}), environment...)
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.command.Wait() // the status stays in ProcessState
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if output := p.output(); t.Failed() {
			t.Logf("collider %s:\n%s", strings.Join(arguments, " "), output[max(0, len(output)-2000):])
		}
	})
	return p
}

func (p *process) output() string {
	output, _ := os.ReadFile(p.outputFile)
	return string(bytes.TrimSpace(output))
}

// awaitOutput waits for a pattern, and returns the text of its last group.
func (p *process) awaitOutput(pattern string) string {
	p.t.Helper()
	var match []string
	apitest.Eventually(p.t, "the program prints "+pattern, func() bool {
		ended := isClosed(p.exited)
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.output())
		return match != nil || ended
	})
	if match == nil {
		p.t.Fatalf("the program ended without printing %s", pattern)
	}
	return match[len(match)-1]
}

func (p *process) signal(signal syscall.Signal) { _ = p.command.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.exited
}

// wantExit waits for the end, and insists on a status and on texts in the output.
func (p *process) wantExit(status int, texts ...string) {
	p.t.Helper()
	apitest.Eventually(p.t, "the program ends", func() bool { return isClosed(p.exited) })
	missing := slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(p.output(), text) })
	if got := p.command.ProcessState.ExitCode(); got != status || missing {
		p.t.Errorf("got status %d, want %d and %q in:\n%s", got, status, texts, p.output())
	}
}

func isClosed(channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	default:
		return false
	}
}

// server is a process that serves, and a client of it.
type server struct {
	*process
	*apitest.Server
}

// serveWith starts a server that collects nothing and never gives up on a run,
// unless the flags say otherwise.
func serveWith(t testing.TB, environment []string, flags ...string) server {
	t.Helper()
	environment = append(environment, "COLLIDER_LISTEN=127.0.0.1:0", "COLLIDER_COLLECT_EVERY=1h", "COLLIDER_RUN_LEASE=2h")
	p := launch(t, environment, append([]string{"serve"}, flags...)...)
	return server{p, apitest.At(t, p.awaitOutput(`Collider is ready at (http://[\d.:]+)`))}
}

// serve starts a server on this package's Neo4j.
func serve(t testing.TB, flags ...string) server {
	t.Helper()
	neo4j := testdb.Get(t)
	return serveWith(t, []string{"NEO4J_URI=" + neo4j.URI, "NEO4J_USERNAME=" + neo4j.Username, "NEO4J_PASSWORD=" + neo4j.Password}, flags...)
}

// serveLocal starts a server with a local Neo4j, on any free ports.
func serveLocal(t *testing.T, dataDir string, flags ...string) server {
	t.Helper()
	// The optimizing compiler costs a short life more than it saves.
	return serveWith(t, []string{"JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1", "COLLIDER_LOCAL_BOLT_PORT=0", "COLLIDER_LOCAL_BROWSER_PORT=0"},
		append(flags, "--data-dir", dataDir)...)
}

// emptyDatabase deletes all data from this package's Neo4j, and returns a server
// inside the test's process from which to look at it.
func emptyDatabase(t testing.TB) *apitest.Server {
	t.Helper()
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.RetireAfter = 0 })
	s.Cypher("MATCH (n) WHERE NOT n:_ColliderMigration DETACH DELETE n", nil)
	return s
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(content))
}

func writeFile(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o644)); err != nil {
		t.Fatal(err)
	}
}
