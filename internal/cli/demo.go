package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"collider/examples"
	"collider/internal/base/settings"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// demoStep is a few words, and the command that bears them out.
type demoStep struct {
	words   string
	command string
	status  int
}

var tour = []demoStep{
	{words: `A causal diagram has an arrow from each cause to its effect. This one is about
getting to work late:

    season -> rain -> wet_road -> accident -> late
    season -> holidays -> traffic -> late
    rain -> umbrellas
    roadworks -> traffic`,
		command: "import commute examples/commute.csv"},
	{words: `Do umbrellas tell us anything about accidents? Yes, since rain causes both. Such
nodes are called d-connected.`,
		command: "dsep commute -x umbrellas -y accident --explain"},
	{words: `Once we know whether it rains, umbrellas tell us nothing more. They are
d-separated from everything else.`,
		command: "dsep commute -x umbrellas -z rain"},
	{words: `Knowing more can also connect. Rain has nothing to do with roadworks, but among
people who are late, a dry day makes roadworks likelier. A node where two arrows
meet, as late is here, is a collider.`,
		command: "dsep commute -x rain -y roadworks -z late --explain"},
	{words: `What must a study hold fixed to measure how much accidents make people late? Any
one of these sets will do.`,
		command: "adjust commute -x accident -y late"},
	{words: `Collider also checks any graph against rules. Here is a newspaper's archive.`,
		command: "import newsroom examples/newsroom.json"},
	{words: `Its rules say that an article which mentions a person has the theme "human", that
nobody joins a company before its founding, and that managers work where their
staff do.`,
		command: "validate newsroom examples/newsroom.rules", status: exitViolations},
}

const nextSteps = `That is the tour, and it has kept nothing. Its timings are those of a Neo4j that has
just started and plans each statement for the first time. To try next:

    collider serve                        start the service; its address opens the workbench
    collider import NAME FILE             load your own diagram: dagitty, DOT, BIF, CSV and more
    collider dsep NAME -x A -y B -z C     ask about it; --materialize draws it in Neo4j Browser
    collider --help                       list the rest: repair, discover, similar, ...
`

type demoCommand struct {
	Neo4j neo4jFlags `embed:"" group:"Neo4j"`
}

// Run gives the tour on a server of its own, with a database that it throws away
// unless the user names one.
func (d *demoCommand) Run(ctx context.Context, c *console.Console) error {
	scratch, err := os.MkdirTemp("", "collider-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if err := os.CopyFS(filepath.Join(scratch, "examples"), examples.Files); err != nil {
		return err
	}
	server := settings.Defaults[serveCommand]()
	server.Listen, server.DataDir, server.LogLevel, server.Neo4j = "127.0.0.1:0", scratch, slog.LevelError, d.Neo4j

	serving, stop := context.WithCancel(ctx)
	defer stop()
	toured := make(chan error, 1)
	err = server.serve(serving, c, func(address string) {
		defer stop()
		toured <- giveTour(serving, c, client.Client{Server: address}, scratch, d.Neo4j.URI != "")
	})
	if err != nil {
		return err
	}
	return <-toured
}

// giveTour runs the steps. In the user's own database its graphs get names that
// replace none of theirs.
func giveTour(ctx context.Context, c *console.Console, server client.Client, folder string, shared bool) error {
	suffix := ""
	if shared {
		suffix = client.ScratchName("-demo")
	}
	for _, step := range tour {
		args := strings.Fields(step.command)
		args[1] += suffix
		c.Printf("\n%s\n\n$ collider %s\n", step.words, strings.Join(args, " "))
		if args[0] == "import" {
			defer server.Discard(ctx, c, client.GraphPath(args[1], ""))
		}
		if last := len(args) - 1; strings.HasPrefix(args[last], "examples/") {
			args[last] = filepath.Join(folder, args[last])
		}
		// One stream keeps the timings in their place.
		status := run(ctx, slices.Concat(args, []string{"--server", server.Server}), &console.Console{In: io.MultiReader(), Out: c.Out, Err: c.Out})
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if status != step.status {
			return fmt.Errorf("the demo stopped at %q", step.command)
		}
	}
	c.Printf("\n%s", nextSteps)
	return nil
}
