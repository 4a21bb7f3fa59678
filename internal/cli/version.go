package cli

import (
	"runtime/debug"

	"collider/internal/cli/console"
)

// version is the one that Main was given.
var version string

type versionCommand struct{}

func (versionCommand) Run(c *console.Console) error {
	c.Printf("collider %s\n", release())
	return nil
}

// release returns the version of this binary.
func release() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}
