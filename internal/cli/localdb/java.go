package localdb

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const alternativesHint = "Or do without a local Neo4j: set NEO4J_URI to your own, or run `docker compose up`."

var (
	supportedJavas = []string{"17", "21"}
	javaVersion    = regexp.MustCompile(`version "(?:1\.)?(\d+)`)
)

// javaCandidates lists the user's choice of Java first, then the places where
// installers put one.
func javaCandidates() []string {
	var candidates []string
	if javaHome := os.Getenv("JAVA_HOME"); javaHome != "" {
		candidates = append(candidates, filepath.Join(javaHome, "bin", "java"))
	}
	candidates = append(candidates, "java")
	patterns := []string{
		"/usr/lib/jvm/*",
		"/Library/Java/JavaVirtualMachines/*/Contents/Home",
		"/opt/homebrew/opt/openjdk*",
		"/usr/local/opt/openjdk*",
	}
	if programs := os.Getenv("ProgramFiles"); programs != "" {
		patterns = append(patterns, filepath.Join(programs, "*", "j[dr][ke]*"))
	}
	for _, pattern := range patterns {
		homes, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
		for _, javaHome := range homes {
			candidates = append(candidates, filepath.Join(javaHome, "bin", "java"))
		}
	}
	return candidates
}

// findJava returns the first candidate that Neo4j can run on.
func findJava(ctx context.Context, candidates []string) (string, error) {
	var unsupported []string
	for _, java := range candidates {
		output, err := exec.CommandContext(ctx, java, "-version").CombinedOutput()
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		match := javaVersion.FindSubmatch(output)
		if err != nil || match == nil {
			continue
		}
		version := string(match[1])
		if slices.Contains(supportedJavas, version) {
			return java, nil
		}
		if !slices.Contains(unsupported, version) {
			unsupported = append(unsupported, version)
		}
	}
	found := "none"
	if len(unsupported) > 0 {
		found = "only Java " + strings.Join(unsupported, ", ")
	}
	return "", fmt.Errorf("the local Neo4j needs Java 17 or 21, and this machine has %s. Install one "+
		"(apt install openjdk-17-jre-headless, brew install openjdk@21, or winget install EclipseAdoptium.Temurin.21.JRE) "+
		"or point JAVA_HOME at it.\n%s", found, alternativesHint)
}
