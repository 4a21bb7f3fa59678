package cli

import (
	"strings"
	"testing"

	"collider/internal/cli/console"
	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// execute runs a command with some standard input, and returns both its streams as one.
func execute(t *testing.T, input string, args ...string) (output string, status int) {
	var both strings.Builder
	status = run(t.Context(), args, "v1.2.3", &console.Console{In: strings.NewReader(input), Out: &both, Err: &both})
	return both.String(), status
}

// executeLine is execute for a command with no input, whose arguments hold no spaces.
func executeLine(t *testing.T, line string) (output string, status int) {
	return execute(t, "", strings.Fields(line)...)
}
