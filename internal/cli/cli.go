// Package cli is the commands of the collider program. Start at the type commands,
// which lists them all. The parser, kong, fills a command's struct from its flags
// and calls its Run method.
//
// The command serve runs the service. Most others send it one request through
// package client, and print the reply through package console.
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

// errViolations makes a command exit with exitViolations and no further message.
var errViolations = errors.New("the graph breaks its rules")

// commands is the whole command line, in the order of its help.
type commands struct {
	Serve   serveCommand   `cmd:"" group:"Service" help:"Run the service, with a local Neo4j unless given another."`
	Demo    demoCommand    `cmd:"" group:"Service" help:"Take a short tour, on a Neo4j that is thrown away afterwards."`
	Runs    runsCommand    `cmd:"" group:"Service" help:"List, show, cancel and delete runs."`
	Version versionCommand `cmd:"" group:"Service" help:"Print the version."`

	Import importCommand `cmd:"" group:"Graphs" help:"Import a graph from files, or replace one."`
	Attach attachCommand `cmd:"" group:"Graphs" help:"Use labels and edge types that are in Neo4j already."`
	Graphs graphsCommand `cmd:"" group:"Graphs" help:"List the graphs, or describe one."`
	Export exportCommand `cmd:"" group:"Graphs" help:"Write a graph as a file or a picture."`
	Delete deleteCommand `cmd:"" group:"Graphs" help:"Delete a graph. The data of an attached graph stays."`

	Dsep           dsepCommand           `cmd:"" group:"Causal queries" help:"Test d-separation, or list what is separated."`
	Separate       separateCommand       `cmd:"" group:"Causal queries" help:"Find sets that d-separate two sets of nodes, or check one."`
	Adjust         adjustCommand         `cmd:"" group:"Causal queries" help:"Find what to adjust for, or check a set."`
	Identify       identifyCommand       `cmd:"" group:"Causal queries" help:"Find a formula for an effect, or prove that there is none."`
	Paths          pathsCommand          `cmd:"" group:"Causal queries" help:"List the open, causal or biasing paths between two sets of nodes."`
	Independencies independenciesCommand `cmd:"" group:"Causal queries" help:"List the independencies that a graph implies."`
	Instruments    instrumentsCommand    `cmd:"" group:"Causal queries" help:"Find instruments for an exposure and an outcome."`
	Blanket        blanketCommand        `cmd:"" group:"Causal queries" help:"Find a node's Markov blanket."`
	Convert        convertCommand        `cmd:"" group:"Causal queries" help:"Give a diagram as a CPDAG, MAG, PAG, ADMG, moral graph or DAG."`
	Generate       generateCommand       `cmd:"" group:"Causal queries" help:"Write a random DAG."`

	Validate validateCommand `cmd:"" group:"Rules" help:"Check a graph against rules; exit with 1 if it breaks any."`
	Repair   repairCommand   `cmd:"" group:"Rules" help:"Add to a graph what its rules require."`
	Undo     undoCommand     `cmd:"" group:"Rules" help:"Take back a repair."`
	Discover discoverCommand `cmd:"" group:"Rules" help:"Find the rules that a graph obeys, and print them as a rule file."`
	Patterns patternsCommand `cmd:"" group:"Rules" help:"List the frequent patterns of a graph."`

	Similar   similarCommand   `cmd:"" group:"Similarity" help:"Rank the nodes that are most like one."`
	Transform transformCommand `cmd:"" group:"Similarity" help:"Store a graph under another schema, as a new graph."`
	Translate translateCommand `cmd:"" group:"Similarity" help:"Rewrite a pattern for a transformed graph."`

	Bench study.Commands `cmd:"" group:"Experiments" help:"Repeat the experiments of the papers."`
}

// Main runs the process's command line, and returns its exit status. The version
// is the one that the linker set, or empty.
func Main(version string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interrupt ends the process at once.
	context.AfterFunc(ctx, stop)
	return run(ctx, os.Args[1:], versionOf(version), &console.Console{In: os.Stdin, Out: os.Stdout, Err: os.Stderr})
}

// run executes one command line, and returns its exit status.
func run(ctx context.Context, args []string, version buildVersion, c *console.Console) int {
	// After it has printed help, kong would end the process.
	showedHelp := false
	parser := newParser(c.Out, c.Err, kong.Exit(func(int) { showedHelp = true }))
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if showedHelp {
		return 0
	}
	if err != nil {
		err = fmt.Errorf("%w; see --help", err)
	} else {
		command.BindTo(ctx, (*context.Context)(nil))
		err = command.Run(c, version)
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
		kong.NamedMapper("nodes", kong.MapperFunc(decodeNodes)),
		kong.DefaultEnvars("COLLIDER"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Writers(out, errOut),
	)...)
}
