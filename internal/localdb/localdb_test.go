//go:build unix

package localdb

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const ownerVariable = "LOCALDB_TEST_OWNER_OF"

var quickStart = []string{"-XX:TieredStopAtLevel=1"}

// TestMain doubles as the process that owns a Neo4j and is then killed.
func TestMain(m *testing.M) {
	dataDir := os.Getenv(ownerVariable)
	if dataDir == "" {
		m.Run()
		return
	}
	server, err := Start(context.Background(), Config{DataDir: dataDir, JavaOptions: quickStart})
	if err != nil {
		panic(err)
	}
	if err := json.NewEncoder(os.Stdout).Encode(server); err != nil {
		panic(err)
	}
	_, _ = io.Copy(io.Discard, os.Stdin) // until the test ends
	server.Stop()
}

func TestDataOutlivesAKilledOwnerAndNeo4jDoesNot(t *testing.T) {
	dataDir := filepath.Join(t.TempDir(), "Zoë's data")
	owner, first := startOwner(t, dataDir)
	query(t, first, "CREATE (:Kept {word: 'persisted'})")

	if _, err := Start(t.Context(), Config{DataDir: dataDir}); err == nil || !strings.Contains(err.Error(), "another Collider") {
		t.Errorf("a second start in the folder gave %v", err)
	}
	if info, err := os.Stat(first.PasswordFile); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the password file is %v (%v), want mode 0600", info, err)
	}

	if err := owner.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = owner.Wait()
	taken := listenOnceFree(t, strings.TrimPrefix(first.URI, "bolt://"))

	second, err := Start(t.Context(), Config{DataDir: dataDir, JavaOptions: quickStart, Limits: Limits{BoltPort: portOf(taken)}})
	if err != nil {
		t.Fatal(err)
	}
	defer second.Stop()
	defer second.Kill()
	if second.URI == first.URI {
		t.Errorf("Neo4j claims %s, which is taken", second.URI)
	}
	if reply := query(t, second, "MATCH (n:Kept) RETURN n.word"); !strings.Contains(reply, "persisted") {
		t.Errorf("the data is gone: %s", reply)
	}
	if page := send(t, second, http.MethodGet, second.BrowserURL, ""); !strings.Contains(page, "Neo4j Browser") {
		t.Errorf("%s is not Neo4j Browser: %.200s", second.BrowserURL, page)
	}
}

func startOwner(t *testing.T, dataDir string) (*exec.Cmd, *Server) {
	t.Helper()
	owner := exec.CommandContext(t.Context(), os.Args[0])
	owner.Env, owner.Stderr = append(os.Environ(), ownerVariable+"="+dataDir), os.Stderr
	if _, err := owner.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	output, err := owner.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := owner.Start(); err != nil {
		t.Fatal(err)
	}
	var server Server
	if err := json.NewDecoder(bufio.NewReader(output)).Decode(&server); err != nil {
		t.Fatalf("the owner did not start Neo4j: %v", err)
	}
	return owner, &server
}

func listenOnceFree(t *testing.T, address string) net.Listener {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if listener, err := net.Listen("tcp", address); err == nil {
			t.Cleanup(func() { listener.Close() })
			return listener
		}
	}
	t.Fatalf("Neo4j outlived its owner on %s", address)
	return nil
}

func query(t *testing.T, server *Server, statement string) string {
	t.Helper()
	address := strings.TrimSuffix(server.BrowserURL, "browser/") + "db/neo4j/tx/commit"
	return send(t, server, http.MethodPost, address, fmt.Sprintf(`{"statements": [{"statement": %q}]}`, statement))
}

func send(t *testing.T, server *Server, method, address, body string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.SetBasicAuth(server.Username, server.Password)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s %s (%v)", address, response.Status, reply, err)
	}
	return string(reply)
}
