// Collider answers structural questions about graphs in Neo4j. The command serve
// runs the service, and most others are its clients. They are in internal/cli.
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
