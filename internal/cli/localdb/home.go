package localdb

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// defaultDataDir returns the system's usual place for Collider's data, or ""
// for a user without a home.
func defaultDataDir() string {
	variable, underHome := "XDG_DATA_HOME", ".local/share"
	switch runtime.GOOS {
	case "windows":
		variable, underHome = "LOCALAPPDATA", "AppData/Local"
	case "darwin":
		underHome = "Library/Application Support"
	}
	if base := os.Getenv(variable); filepath.IsAbs(base) {
		return filepath.Join(base, "collider")
	}
	userHome, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(userHome, filepath.FromSlash(underHome), "collider")
}

// home is Neo4j's home folder, with all that is needed to run Neo4j in it.
type home struct {
	dir       string
	java      string
	libraries string
	config    Config
}

func (h home) path(name string) string { return filepath.Join(h.dir, filepath.FromSlash(name)) }

func (h home) passwordFile() string { return h.path("password") }

// configure writes neo4j.conf anew, followed by the user's own extra.conf.
func (h home) configure(chosen ports) error {
	lines := []string{
		"# Collider writes this file at every start. Put further settings in extra.conf.",
		"server.config.strict_validation.enabled=false",
		"server.bolt.enabled=true",
		"server.bolt.listen_address=" + loopback(chosen.bolt),
		"server.bolt.advertised_address=" + loopback(chosen.bolt),
		"server.http.enabled=true",
		"server.http.listen_address=" + loopback(chosen.http),
		"server.http.advertised_address=" + loopback(chosen.http),
		"dbms.usage_report.enabled=false",
		"client.allow_telemetry=false",
		// By default the logs grow to many times the size of the data.
		"db.tx_log.rotation.retention_policy=keep_none",
		"db.tx_log.rotation.size=64MiB",
	}
	if size := h.config.Limits.PageCache; size > 0 {
		lines = append(lines, fmt.Sprintf("server.memory.pagecache.size=%d", int64(size)))
	}
	extra, err := os.ReadFile(h.path("conf/extra.conf"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, folder := range []string{"conf", "logs", "web"} {
		if err := os.MkdirAll(h.path(folder), 0o700); err != nil {
			return err
		}
	}
	return os.WriteFile(h.path("conf/neo4j.conf"), []byte(strings.Join(append(lines, string(extra)), "\n")), 0o600)
}

// password returns the stored password. For a new database it sets a random one first.
func (h home) password(ctx context.Context) (string, error) {
	stored, err := os.ReadFile(h.passwordFile())
	if err == nil {
		return strings.TrimSpace(string(stored)), nil
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if exists(h.path("data/databases/system")) {
		return "", fmt.Errorf("%s is missing; write the password of this database's user %s into it", h.passwordFile(), username)
	}
	password := rand.Text()
	if err := h.setInitialPassword(ctx, password); err != nil {
		return "", err
	}
	return password, os.WriteFile(h.passwordFile(), []byte(password+"\n"), 0o600)
}

// setInitialPassword hands the password over in a Java argument file, since
// every user of a machine can read a process's arguments.
func (h home) setInitialPassword(ctx context.Context, password string) error {
	if err := h.configure(ports{}); err != nil {
		return err
	}
	const argumentFile = "password.args"
	arguments := "org.neo4j.cli.AdminTool dbms set-initial-password " + password
	if err := os.WriteFile(h.path(argumentFile), []byte(arguments), 0o600); err != nil {
		return err
	}
	defer os.Remove(h.path(argumentFile))

	output, err := h.javaCommand(ctx, "-XX:TieredStopAtLevel=1", "@"+argumentFile).CombinedOutput()
	if err != nil {
		return childError(ctx, "cannot set Neo4j's password", err, strings.ReplaceAll(string(output), password, "…"))
	}
	return nil
}

// javaCommand returns a command that runs Java on Neo4j's libraries, in the home folder.
func (h home) javaCommand(ctx context.Context, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, h.java, append([]string{"-cp", filepath.Join(h.libraries, "*")}, arguments...)...)
	command.Dir = h.dir
	command.Env = append(os.Environ(), "NEO4J_HOME="+h.dir, "NEO4J_CONF="+h.path("conf"))
	return command
}

func (h home) serverArguments() []string {
	arguments := []string{
		"-XX:+UseParallelGC", // the collector that favours throughput over short pauses
		"-XX:+ExitOnOutOfMemoryError",
		"--add-opens=java.base/java.nio=ALL-UNNAMED",
		"--add-opens=java.base/java.io=ALL-UNNAMED",
		"--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
	}
	if heap := h.config.Limits.Heap; heap > 0 {
		arguments = append(arguments, fmt.Sprintf("-Xmx%dk", int64(heap)/1024))
	}
	arguments = append(arguments, h.config.JavaOptions...)
	return append(arguments, "org.neo4j.server.CommunityEntryPoint", "--home-dir="+h.dir, "--config-dir="+h.path("conf"), "--console-mode")
}

// childError explains a child process's failure by the end of its output, without the
// frames of Java's stack traces.
func childError(ctx context.Context, what string, err error, output string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	const shownLines = 8
	var lines []string
	for line := range strings.Lines(output) {
		if strings.TrimSpace(line) != "" && !strings.HasPrefix(line, "\t") {
			lines = append(lines, "\n  "+strings.TrimSpace(line))
		}
	}
	return fmt.Errorf("%s: %w%s", what, err, strings.Join(lines[max(0, len(lines)-shownLines):], ""))
}
