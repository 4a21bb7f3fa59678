// Package peer runs the scripts in bench/, which time other people's libraries,
// for the benchmarks that compare Collider with them.
package peer

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const howToInstall = "run `make peers`, or set COLLIDER_BENCH_PYTHON to a Python that has bench/requirements.txt"

// Run gives a script of bench/ the input as JSON on its standard input, and
// decodes the JSON on its standard output. Without the peers it fails the test
// and says how to install them.
func Run[Output any](t testing.TB, script string, input any) Output {
	t.Helper()
	request, err := json.Marshal(input)
	if err != nil {
		t.Fatalf("input of %s: %v", script, err)
	}
	var reply, complaints bytes.Buffer
	command := Python(t, filepath.Join(checkout(), "bench", script))
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(request), &reply, &complaints
	if err := command.Run(); err != nil {
		if strings.Contains(complaints.String(), "ModuleNotFoundError") {
			t.Fatalf("%s lacks a library; %s\n%s", script, howToInstall, &complaints)
		}
		t.Fatalf("%s: %v\n%s", script, err, &complaints)
	}
	var output Output
	if err := json.Unmarshal(reply.Bytes(), &output); err != nil {
		t.Fatalf("output of %s: %v\n%.500s", script, err, &reply)
	}
	return output
}

// Python returns a command, ended with the test, for the Python that has the
// peers: $COLLIDER_BENCH_PYTHON, or else the one in the checkout's .venv.
func Python(t testing.TB, arguments ...string) *exec.Cmd {
	t.Helper()
	python := os.Getenv("COLLIDER_BENCH_PYTHON")
	if python == "" {
		folder := "bin"
		if runtime.GOOS == "windows" {
			folder = "Scripts"
		}
		python = filepath.Join(checkout(), ".venv", folder, "python")
	}
	if _, err := exec.LookPath(python); err != nil {
		t.Fatalf("no Python at %s; %s", python, howToInstall)
	}
	return exec.CommandContext(t.Context(), python, arguments...)
}

func checkout() string {
	_, thisFile, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(thisFile), "..", "..", "..")
}
