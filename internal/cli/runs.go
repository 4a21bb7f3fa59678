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

type listRunsCommand struct {
	client.Client
}

func (l *listRunsCommand) Run(ctx context.Context, c *console.Console) error {
	_, err := client.Show(ctx, c, l.Client, client.Request{Method: http.MethodGet, Path: "/v1/runs"}, func(list *api.RunList) {
		if len(list.Runs) == 0 {
			c.Printf("No runs.\n")
			return
		}
		table := console.Table{Header: []string{"run", "kind", "graph", "started", "status"}}
		for _, run := range list.Runs {
			table.Add(run.ID, run.Kind, run.Graph, run.Created.Local().Format(time.DateTime), spellStatus(&run))
		}
		c.Printf("%s", &table)
		if list.Truncated {
			c.Notef("Older runs are left out.\n")
		}
	})
	return err
}

type oneRun struct {
	client.Client
	ID string `arg:"" name:"run" help:"Id of the run."`
}

type showRunCommand struct{ oneRun }

func (s *showRunCommand) Run(ctx context.Context, c *console.Console) error {
	_, err := client.Show(ctx, c, s.Client, client.Request{Method: http.MethodGet, Path: client.RunPath(s.ID, "")}, func(run *api.Run) {
		printRun(c, run)
		if run.Result != nil {
			c.Printf("%s\n", run.Result)
		}
	})
	return err
}

type cancelRunCommand struct{ oneRun }

func (r *cancelRunCommand) Run(ctx context.Context, c *console.Console) error {
	_, err := client.Show(ctx, c, r.Client, client.Request{Method: http.MethodPost, Path: client.RunPath(r.ID, "/cancel")}, func(run *api.Run) { printRun(c, run) })
	return err
}

type deleteRunCommand struct{ oneRun }

func (d *deleteRunCommand) Run(ctx context.Context, c *console.Console) error {
	_, err := client.Call[struct{}](ctx, c, d.Client, client.Request{Method: http.MethodDelete, Path: client.RunPath(d.ID, "")})
	return err
}

func printRun(c *console.Console, run *api.Run) {
	c.Printf("%s of %s: %s\n", run.Kind, console.Printable(run.Graph), spellStatus(run))
	if run.Error != nil {
		c.Printf("%s\n", console.PrintableLines(run.Error.Detail))
	}
}

func spellStatus(run *api.Run) string {
	if run.Status == runs.Running {
		return run.Status + ", " + console.SpellProgress(run.Progress)
	}
	return run.Status
}
