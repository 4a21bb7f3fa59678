// Package study repeats the experiments of the papers that Collider implements,
// as the subcommands of "collider bench". Each is a client of a running server.
//
// The folders dsep, discovery and robustness hold one paper's experiment each;
// start at the Command in its command.go. Package shop generates the graphs for
// discovery, and package output writes the CSV files and plots of all three.
package study

import (
	"collider/internal/study/discovery"
	"collider/internal/study/dsep"
	"collider/internal/study/robustness"
)

// Commands are the subcommands of "collider bench".
type Commands struct {
	Dsep       dsep.Command       `cmd:"" help:"Time d-separation by every engine and baseline."`
	Discovery  discovery.Command  `cmd:"" help:"Time discovery by phase, and measure what communities lose and what nearly true rules catch."`
	Robustness robustness.Command `cmd:"" help:"Measure how far rankings move when the schema changes."`
}
