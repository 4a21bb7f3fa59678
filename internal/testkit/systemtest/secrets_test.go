//go:build unix

package systemtest

import (
	"encoding/json"
	"strings"
	"testing"

	"collider/internal/testkit/testdb"
)

func TestTheCommandsSendTheTokenAndNoSecretIsLogged(t *testing.T) {
	const token = "correct-horse-battery"
	emptyDatabase(t)
	neo4j := testdb.Get(t)
	s := serveWith(t, []string{"NEO4J_URI=" + neo4j.URI, "NEO4J_PASSWORD=" + neo4j.Password, "COLLIDER_TOKEN=" + token + "\n"},
		"--log-level=debug", "--log-format=json")
	startImport(t, s).wantExit(2, "COLLIDER_TOKEN")
	startImport(t, s, "COLLIDER_TOKEN="+token).wantExit(0, "5 nodes")
	help := launch(t, s.command.Env, "serve", "--help")
	help.wantExit(0, "--listen")

	if printed := s.output() + help.output(); strings.Contains(printed, token) || strings.Contains(printed, neo4j.Password) {
		t.Error("a secret was printed")
	}
	for line := range strings.Lines(s.output()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("the log has a line that is not JSON: %s", line)
		}
	}
	var entry struct {
		Msg, Request string
		Status       int
	}
	line := s.awaitOutput(`(?m)^.*"status":401.*$`)
	if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Msg != "request" || entry.Request == "" {
		t.Errorf("the log has %s (%v)", line, err)
	}
}
