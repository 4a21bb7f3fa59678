//go:build unix

package localdb

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// program writes a shell script that stands in for a tool of the machine.
func program(t *testing.T, name, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// useEmptyCache makes os.UserCacheDir return a new folder, on Linux and on macOS.
func useEmptyCache(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("HOME", t.TempDir())
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestFindJavaPassesOverUnsupportedVersions(t *testing.T) {
	java8 := program(t, "java", `echo 'java version "1.8.0_402"' >&2`)
	java25 := program(t, "java", `echo 'openjdk version "25" 2025-09-16' >&2`)
	java21 := program(t, "java", `echo 'openjdk version "21.0.4" 2024-07-16' >&2`)
	missing := filepath.Join(t.TempDir(), "java")

	if got, err := findJava(t.Context(), []string{missing, java8, java25, java21}); got != java21 {
		t.Errorf("found %q (%v), want Java 21", got, err)
	}
	_, err := findJava(t.Context(), []string{java8, java25})
	wantError(t, err, "17 or 21", "only Java 8, 25", "NEO4J_URI", "docker compose up")
}

func TestDownloadSaysToInstallMaven(t *testing.T) {
	useEmptyCache(t)
	t.Setenv("PATH", t.TempDir())
	_, err := download(t.Context(), t.Output())
	wantError(t, err, "apt install maven", "NEO4J_URI")
}

func TestAFailedDownloadIsNotKeptAndAGoodOneIs(t *testing.T) {
	useEmptyCache(t)
	path := os.Getenv("PATH")
	useMaven := func(script string) { t.Setenv("PATH", filepath.Dir(program(t, "mvn", script))+":"+path) }

	useMaven(`mkdir lib; touch lib/half.jar; echo '[ERROR] Could not resolve dependencies'; exit 1`)
	_, err := download(t.Context(), t.Output())
	wantError(t, err, "Could not resolve dependencies")

	for _, script := range []string{`mkdir lib; touch lib/whole.jar`, `exit 1`} {
		useMaven(script)
		libraries, err := download(t.Context(), t.Output())
		jars, _ := filepath.Glob(filepath.Join(libraries, "*.jar"))
		if err != nil || len(jars) != 1 || filepath.Base(jars[0]) != "whole.jar" {
			t.Errorf("with Maven as %q: got %v (%v), want whole.jar alone", script, jars, err)
		}
	}
}

func TestThePasswordIsInNoArgumentOrError(t *testing.T) {
	h := home{dir: t.TempDir(), java: program(t, "java", `echo "$@" > arguments; cat password.args; exit 1`)}
	err := h.setInitialPassword(t.Context(), "SECRET")
	wantError(t, err, "set-initial-password …")
	arguments, readErr := os.ReadFile(h.path("arguments"))
	if readErr != nil || strings.Contains(string(arguments), "SECRET") || exists(h.path("password.args")) {
		t.Errorf("the password is exposed; Java's arguments were %s (%v)", arguments, readErr)
	}
}

func TestAFailedStartShowsItsCause(t *testing.T) {
	h := home{dir: t.TempDir(), java: program(t, "java", `printf 'Too small maximum heap\n\tat some.Frame\n'; exit 1`)}
	if err := h.configure(ports{}); err != nil {
		t.Fatal(err)
	}
	_, err := h.launch(t.Context())
	wantError(t, err, "console.log", "exit status 1\n  Too small maximum heap")
}
