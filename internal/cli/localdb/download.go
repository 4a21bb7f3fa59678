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
func download(ctx context.Context, progress io.Writer) (string, error) {
	cacheDir, err := makeCacheDir()
	if err != nil {
		return "", fmt.Errorf("cannot create a cache folder for Neo4j's libraries: %w", err)
	}
	libraries := filepath.Join(cacheDir, "neo4j-"+neo4jVersion)
	if exists(libraries) {
		return libraries, nil
	}
	if _, err := exec.LookPath("mvn"); err != nil {
		return "", fmt.Errorf("the local Neo4j is downloaded once through Maven, and mvn is not on the PATH. "+
			"Install it (apt install maven, brew install maven, or scoop install maven).\n%s", alternativesHint)
	}

	fmt.Fprintf(progress, "Downloading Neo4j %s (about 140 MB, once) to %s\n", neo4jVersion, libraries)
	lock := flock.New(libraries + ".lock")
	if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
		return "", err
	}
	defer lock.Close()
	if exists(libraries) { // another process downloaded them while it held the lock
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

func makeCacheDir() (string, error) {
	userCache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(userCache, "collider")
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
		"-Dneo4j.version="+neo4jVersion, "-DincludeScope=runtime", "-DoutputDirectory=lib")
	maven.Dir = dir
	output, err := maven.StdoutPipe()
	if err != nil {
		return err
	}
	maven.Stderr = maven.Stdout
	if err := maven.Start(); err != nil {
		return err
	}
	errorLines := followMaven(output, progress)
	if err := maven.Wait(); err != nil {
		return fmt.Errorf("%w\nCheck the network and Maven's settings.xml. %s",
			childError(ctx, "Maven could not download Neo4j", err, errorLines), alternativesHint)
	}
	return nil
}

// followMaven reports how many files have been downloaded, and returns the first
// two lines of Maven's errors.
func followMaven(output io.Reader, progress io.Writer) string {
	var errorLines []string
	files := 0
	reported := time.Now()
	lines := bufio.NewScanner(output)
	for lines.Scan() {
		line := lines.Text()
		switch {
		case strings.Contains(line, "Downloaded from"):
			files++
			if time.Since(reported) >= progressInterval {
				fmt.Fprintf(progress, "  %d files so far\n", files)
				reported = time.Now()
			}
		case !strings.Contains(line, "[INFO]") && !strings.Contains(line, "[WARNING]"):
			errorLines = append(errorLines, line)
		}
	}
	_, _ = io.Copy(io.Discard, output) // an overlong line must not block Maven
	return strings.Join(errorLines[:min(len(errorLines), 2)], "\n")
}
