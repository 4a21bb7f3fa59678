package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/internal/cli/console"
)

func TestResultsThatCannotBeWrittenFailTheCommand(t *testing.T) {
	s := apitest.Start(t)
	t.Setenv("COLLIDER_SERVER", s.URL)
	name := s.Import("dag { a -> b }")
	closed, err := os.Create(filepath.Join(t.TempDir(), "results"))
	if err != nil || closed.Close() != nil {
		t.Fatal("cannot make a closed file", err)
	}
	for _, line := range []string{
		"version", "graphs", "dsep NAME -x a", "dsep NAME -x a --json", "patterns NAME --min-support 1", "validate NAME -",
	} {
		var notes strings.Builder
		streams := &console.Console{In: strings.NewReader("FOR (n) REQUIRE false"), Out: closed, Err: &notes}
		status := run(t.Context(), strings.Fields(strings.Replace(line, "NAME", name, 1)), "", streams)
		if status != exitError || !strings.Contains(notes.String(), os.ErrClosed.Error()) {
			t.Errorf("%s: status %d and %q", line, status, &notes)
		}
	}
}

func TestVersionIsTheOneThatWasLinked(t *testing.T) {
	if got, status := executeLine(t, "version"); got != "collider v1.2.3\n" || status != 0 || versionOf("v4") != "v4" {
		t.Errorf("status %d and %q", status, got)
	}
}
