package cli

import (
	"runtime/debug"

	"collider/internal/cli/console"
)

// buildVersion is the version of this program. It has a type of its own because
// kong passes values to a Run method by their types.
type buildVersion string

// versionOf returns the version that the linker set, or else the one that Go recorded.
func versionOf(linked string) buildVersion {
	if info, ok := debug.ReadBuildInfo(); ok && linked == "" {
		return buildVersion(info.Main.Version)
	}
	return buildVersion(linked)
}

type versionCommand struct{}

func (versionCommand) Run(c *console.Console, version buildVersion) error {
	c.Printf("collider %s\n", version)
	return nil
}
