// Collider answers structural questions about graphs in Neo4j. The command serve
// runs the service, and most others are its clients. All of them are in
// internal/cli, which is the place to start reading.
package main

import (
	"os"

	"collider/internal/cli"
)

// version is set by the linker in a release.
var version string

func main() {
	os.Exit(cli.Main(version))
}
