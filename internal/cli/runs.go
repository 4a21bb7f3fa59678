package cli

import (
	"context"
	"net/http"
	"time"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/service/runs"
)

type runsCommand struct {
	List   listRunsCommand  `cmd:"" default:"withargs" help:"List the runs, newest first."`
	Show   showRunCommand   `cmd:"" help:"Show a run, with its result or its error."`
	Cancel cancelRunCommand `cmd:"" help:"Cancel a run."`
	Delete deleteRunCommand `cmd:"" help:"Cancel a run, and delete it with its materialized copy and its undo."`
}

type listRunsCommand struct{ client.Client }

func (l *listRunsCommand) Run(ctx context.Context, c *console.Console) error {
	return client.Show(ctx, c, l.Client, client.Get("/v1/runs"), func(list *api.RunList) {
		if len(list.Runs) == 0 {
			c.Printf("No runs.\n")
			return
		}
		table := console.NewTable("run", "kind", "graph", "started", "status")
		for _, run := range list.Runs {
			table.Add(run.ID, run.Kind, run.Graph, run.Created.Local().Format(time.DateTime), formatStatus(&run))
		}
		c.Printf("%s", table)
		if list.Truncated {
			c.Notef("Older runs are left out.\n")
		}
	})
}

// runFlags are the flags of the commands that act on one run.
type runFlags struct {
	client.Client
	ID string `arg:"" name:"run" help:"Id of the run."`
}

type showRunCommand struct{ runFlags }

func (s *showRunCommand) Run(ctx context.Context, c *console.Console) error {
	return client.Show(ctx, c, s.Client, client.Get(client.RunPath(s.ID, "")), func(run *api.Run) {
		printRun(c, run)
		if run.Result != nil {
			c.Printf("%s\n", run.Result)
		}
	})
}

type cancelRunCommand struct{ runFlags }

func (r *cancelRunCommand) Run(ctx context.Context, c *console.Console) error {
	request := client.Request{Method: http.MethodPost, Path: client.RunPath(r.ID, "/cancel")}
	return client.Show(ctx, c, r.Client, request, func(run *api.Run) { printRun(c, run) })
}

type deleteRunCommand struct{ runFlags }

func (d *deleteRunCommand) Run(ctx context.Context) error {
	return d.Delete(ctx, client.RunPath(d.ID, ""))
}

func printRun(c *console.Console, run *api.Run) {
	c.Printf("%s of %s: %s\n", run.Kind, console.Printable(run.Graph), formatStatus(run))
	if run.Error != nil {
		c.Printf("%s\n", console.PrintableLines(run.Error.Detail))
	}
}

func formatStatus(run *api.Run) string {
	if run.Status == runs.Running {
		return run.Status + ", " + console.FormatProgress(run.Progress)
	}
	return run.Status
}
