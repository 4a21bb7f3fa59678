package localdb

import (
	"bufio"
	"context"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

//go:embed pom.xml
var pom []byte

const progressInterval = 3 * time.Second

// download returns the folder of Neo4j's libraries, fetching them if need be.
// The folder appears whole or not at all. Maven does the fetching so that the
// user's mirror and proxy settings apply.
func download(ctx context.Context, cacheDir string, progress io.Writer) (string, error) {
	cacheDir, err := makeCacheDir(cacheDir)
	if err != nil {
		return "", fmt.Errorf("cannot create a cache folder for Neo4j's libraries: %w", err)
	}
	libraries := filepath.Join(cacheDir, "neo4j-"+Version)
	if exists(libraries) {
		return libraries, nil
	}
	if _, err := exec.LookPath("mvn"); err != nil {
		return "", fmt.Errorf("the local Neo4j is downloaded once through Maven, and mvn is not on the PATH. "+
			"Install it (apt install maven, brew install maven, or scoop install maven).\n%s", otherWays)
	}

	fmt.Fprintf(progress, "Downloading Neo4j %s (about 140 MB, once) to %s\n", Version, libraries)
	lock := flock.New(libraries + ".lock")
	if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
		return "", err
	}
	defer lock.Close()
	if exists(libraries) { // another process held the lock
		return libraries, nil
	}
	scratch, err := os.MkdirTemp(cacheDir, "download-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	if err := runMaven(ctx, scratch, progress); err != nil {
		return "", err
	}
	return libraries, os.Rename(filepath.Join(scratch, "lib"), libraries)
}

func makeCacheDir(dir string) (string, error) {
	if dir == "" {
		userCache, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(userCache, "collider")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// runMaven copies the libraries to dir/lib.
func runMaven(ctx context.Context, dir string, progress io.Writer) error {
	if err := os.WriteFile(filepath.Join(dir, "pom.xml"), pom, 0o600); err != nil {
		return err
	}
	maven := exec.CommandContext(ctx, "mvn", "--batch-mode", "--strict-checksums", "dependency:copy-dependencies",
		"-Dneo4j.version="+Version, "-DincludeScope=runtime", "-DoutputDirectory=lib")
	maven.Dir = dir
	output, err := maven.StdoutPipe()
	if err != nil {
		return err
	}
	maven.Stderr = maven.Stdout
	if err := maven.Start(); err != nil {
		return err
	}
	complaints := followMaven(output, progress)
	if err := maven.Wait(); err != nil {
		return fmt.Errorf("%w\nCheck the network and Maven's settings.xml. %s",
			failure(ctx, "Maven could not download Neo4j", err, complaints), otherWays)
	}
	return nil
}

// followMaven reports how many files have come, and returns the first lines of
// what Maven had to say against the build.
func followMaven(output io.Reader, progress io.Writer) string {
	var complaints []string
	files, reported := 0, time.Now()
	lines := bufio.NewScanner(output)
	for lines.Scan() {
		switch line := lines.Text(); {
		case strings.Contains(line, "Downloaded from"):
			files++
			if time.Since(reported) >= progressInterval {
				fmt.Fprintf(progress, "  %d files so far\n", files)
				reported = time.Now()
			}
		case !strings.Contains(line, "[INFO]") && !strings.Contains(line, "[WARNING]"):
			complaints = append(complaints, line)
		}
	}
	_, _ = io.Copy(io.Discard, output) // an overlong line must not block Maven
	return strings.Join(complaints[:min(len(complaints), 2)], "\n")
}
