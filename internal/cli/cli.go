// Package cli is the commands of the collider program.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"collider/internal/cli/console"
	"collider/internal/study"
)

// The exit statuses.
const (
	exitViolations = 1
	exitError      = 2
)

// errViolations ends a command that has printed the violations it found.
var errViolations = errors.New("the graph breaks its rules")

type commands struct {
	Serve   serveCommand   `cmd:"" group:"Service" help:"Run the service, with a local Neo4j unless given another."`
	Demo    demoCommand    `cmd:"" group:"Service" help:"Take a short tour, on a Neo4j that is thrown away afterwards."`
	Runs    runsCommand    `cmd:"" group:"Service" help:"List, show, cancel and delete runs."`
	Version versionCommand `cmd:"" group:"Service" help:"Print the version."`

	Graphs     graphCommands      `embed:"" group:"Graphs"`
	Causal     causalCommands     `embed:"" group:"Causal queries"`
	Rules      ruleCommands       `embed:"" group:"Rules"`
	Discovery  discoveryCommands  `embed:"" group:"Rules"`
	Similarity similarityCommands `embed:"" group:"Similarity"`

	Bench study.Commands `cmd:"" group:"Experiments" help:"Repeat the experiments of the papers."`
}

// Main runs the process's command line, and returns its exit status. The version
// is that of a release, or empty.
func Main(releaseVersion string) int {
	version = releaseVersion
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interrupt ends the process at once.
	context.AfterFunc(ctx, stop)
	return run(ctx, os.Args[1:], &console.Console{In: os.Stdin, Out: os.Stdout, Err: os.Stderr})
}

// run executes one command line, and returns its exit status.
func run(ctx context.Context, args []string, c *console.Console) int {
	exited := false
	parser := newParser(c.Out, c.Err, kong.Exit(func(int) { exited = true }))
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if exited {
		return 0
	}
	if err != nil {
		err = fmt.Errorf("%w; see --help", err)
	} else {
		command.BindTo(ctx, (*context.Context)(nil))
		err = command.Run(c)
		err = cmp.Or(c.OutError(), err)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errViolations):
		return exitViolations
	case errors.Is(err, context.Canceled), errors.Is(err, context.Cause(ctx)):
		err = errors.New("cancelled")
	}
	c.Notef("collider: %s\n", console.PrintableLines(err.Error()))
	return exitError
}

func newParser(out, errOut io.Writer, options ...kong.Option) *kong.Kong {
	return kong.Must(&commands{}, append(options,
		kong.Name("collider"),
		kong.Description("Structural questions about graphs in Neo4j: d-separation, rules, discovery and similarity."),
		kong.DefaultEnvars("COLLIDER"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Writers(out, errOut),
	)...)
}
