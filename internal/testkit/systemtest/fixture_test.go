//go:build unix

package systemtest

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"collider/api"
	"collider/api/apitest"
)

var writeFixture = flag.Bool("write-fixture", false,
	"write the fixture of the current schema version; never for one that has been released")

// exchange is a request, and the reply that the release which wrote a fixture gave.
type exchange struct {
	Method string `json:"method"`
	Path   string `json:"path"`
	Body   string `json:"body,omitempty"`
	Reply  any    `json:"reply"`
}

// A fixture is a backup of Neo4j's own files, since a repair's journal holds
// Neo4j's internal ids, which an export would lose. Every release keeps them all.
func TestDatabasesOfEverySchemaVersionStillOpen(t *testing.T) {
	migrations, _ := filepath.Glob("../../../migrations/*.cypher")
	current := fmt.Sprintf("testdata/schema-%d", len(migrations))
	if *writeFixture {
		write(t, current)
	}
	if _, err := os.Stat(current + ".tar.gz"); err != nil {
		t.Fatalf("%v; run this test with -write-fixture", err)
	}
	backups, _ := filepath.Glob("testdata/schema-*.tar.gz")
	for _, backup := range backups {
		t.Run(filepath.Base(backup), func(t *testing.T) {
			var exchanges []exchange
			if err := json.Unmarshal([]byte(readFile(t, strings.TrimSuffix(backup, ".tar.gz")+".json")), &exchanges); err != nil {
				t.Fatal(err)
			}
			s := restore(t, backup)
			for _, e := range exchanges {
				if got := e.replay(s); !includes(got, e.Reply) {
					t.Errorf("%s %s:\n got %v\nwant %v", e.Method, e.Path, got, e.Reply)
				}
			}
		})
	}
}

func (e exchange) replay(s server) any {
	reply := apitest.Decode[map[string]any](s.Do(e.Method, e.Path, e.Body))
	delete(reply, "timings_ms")
	delete(reply, "warnings")
	return reply
}

// includes is equality of JSON values, but for fields that a later release has added.
func includes(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		fields, ok := got.(map[string]any)
		for name, value := range want {
			ok = ok && includes(fields[name], value)
		}
		return ok
	case []any:
		items, _ := got.([]any)
		ok := len(items) == len(want)
		for i, item := range want {
			ok = ok && includes(items[i], item)
		}
		return ok
	}
	return reflect.DeepEqual(got, want)
}

func tar(t *testing.T, arguments ...string) {
	t.Helper()
	if output, err := exec.Command("tar", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
}

func restore(t *testing.T, backup string) server {
	t.Helper()
	dataDir := t.TempDir()
	tar(t, "-xzf", backup, "-C", dataDir)
	return serveLocal(t, dataDir)
}

// write stores a database with all that Collider can store, and what it answers.
func write(t *testing.T, fixture string) {
	dataDir := t.TempDir()
	home := filepath.Join(dataDir, "neo4j")
	writeFile(t, filepath.Join(home, "conf", "extra.conf"), []byte("db.tx_log.preallocate=false\n"))
	s := serveLocal(t, dataDir, "--run-ttl=876000h")
	exchanges := populate(t, s, apitest.Start(t, func(c *apitest.Config) {
		c.Neo4j.URI, c.Neo4j.Password = "bolt://"+boltAddress(t, home), readFile(t, filepath.Join(home, "password"))
	}))
	s.signal(syscall.SIGTERM)
	s.wantExit(0)
	tar(t, "-czf", fixture+".tar.gz", "-C", dataDir, "neo4j/data/databases/neo4j", "neo4j/data/transactions/neo4j")

	s = restore(t, fixture+".tar.gz")
	defer s.kill()
	lines := make([]string, len(exchanges))
	for i, e := range exchanges {
		e.Reply = e.replay(s)
		line, err := json.Marshal(e)
		if err != nil {
			t.Fatal(err)
		}
		lines[i] = string(line)
	}
	writeFile(t, fixture+".json", []byte("[\n"+strings.Join(lines, ",\n")+"\n]\n"))
}

// populate makes imported, attached and repaired graphs, and runs of each kind
// and status. It returns the requests that show them. direct reaches the same Neo4j.
func populate(t *testing.T, s server, direct *apitest.Server) (exchanges []exchange) {
	post := func(path, body string) {
		exchanges = append(exchanges, exchange{Method: http.MethodPost, Path: path, Body: body})
	}
	get := func(path string) { exchanges = append(exchanges, exchange{Method: http.MethodGet, Path: path}) }
	run := func(status, method, path, body string) string {
		ended := s.Await(s.StartRun(method, "/v1/graphs/"+path, body).ID)
		if ended.Status != status {
			t.Fatalf("%s: %+v, %v", path, ended, ended.Error)
		}
		get("/v1/runs/" + ended.ID)
		return ended.ID
	}
	rules, err := json.Marshal(map[string]string{"rules": apitest.Example(t, "newsroom.rules")})
	if err != nil {
		t.Fatal(err)
	}

	put(s.Server, "g", chain("replaced", 3))
	run("succeeded", http.MethodPut, "g", `dag { a [exposure] c [outcome] u [latent] a -> b -> c <- u; a <-> d }`)
	put(s.Server, "values", readFile(t, "testdata/values.json"))
	put(s.Server, "repaired", apitest.Example(t, "newsroom.json"))
	direct.Cypher("CREATE (:Service {name: 'web'})-[:KNOWS {since: date('2020-02-29')}]->(:Service {name: 'db'})", nil)
	run("succeeded", http.MethodPut, "attached/attachment",
		`{"labels": ["Service"], "edge_types": ["KNOWS", "CAUSES"], "id_property": "name", "writable": true}`)

	run("succeeded", http.MethodPost, "g/dsep", `{"x": ["a"], "z": ["b"], "materialize": true}`)
	run("succeeded", http.MethodPost, "repaired/validate", string(rules))
	run("failed", http.MethodPost, "g/dsep", `{"x": ["nobody"]}`)
	copied := apitest.Decode[api.DsepReply](s.Post("g", "dsep", `{"x": ["a"], "materialize": true}`)).Run
	get("/v1/runs/" + copied)
	repairs := []string{
		run("succeeded", http.MethodPost, "repaired/repair", string(rules)),
		apitest.Decode[struct{ Run string }](s.Post("attached", "repair", knowsCauses)).Run,
	}
	whileLocked(t, direct, func(awaitImport func()) {
		id := s.StartRun(http.MethodPut, "/v1/graphs/g", chain("cancelled", 3)).ID
		awaitImport()
		s.Do(http.MethodPost, "/v1/runs/"+id+"/cancel", nil).OK()
		get("/v1/runs/" + id)
	})

	get("/v1/graphs")
	for _, name := range []string{"g", "values", "repaired", "attached"} {
		get("/v1/graphs/" + name)
		get("/v1/graphs/" + name + "/export")
	}
	post("/v1/graphs/g/dsep", `{"x": ["a"], "z": ["b"]}`)
	post("/v1/graphs/repaired/validate", string(rules))
	for _, id := range repairs {
		post("/v1/runs/"+id+"/undo", "")
	}
	get("/v1/graphs/repaired/export")
	get("/v1/graphs/attached/export")
	return exchanges
}
