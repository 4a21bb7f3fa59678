package cli

import "runtime/debug"

// version is the one that Main was given.
var version string

type versionCommand struct{}

func (versionCommand) Run(c *console) error {
	c.printf("collider %s\n", release())
	return nil
}

// release returns the version of this binary.
func release() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}
