package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"collider/api"
	"collider/internal/cli/console"
	"collider/service/runs"
)

const (
	// A run is polled at a tenth of its age, within these bounds.
	soonestPoll, LatestPoll = 5 * time.Millisecond, 250 * time.Millisecond
	// outagePatience is how long a command goes on polling through an outage.
	outagePatience = time.Minute
	// startPatience is how long after Ctrl-C it waits to learn which run to cancel.
	startPatience = time.Second
	cancelWait    = 30 * time.Second
)

// perform starts a run, shows its progress, and returns its result. When the
// context ends, it cancels the run.
func (c Client) perform(ctx context.Context, streams *console.Console, r Request) ([]byte, error) {
	line := console.NewStatusLine(streams.Err)
	defer line.Clear()
	if upload, ok := r.Body.(io.Reader); ok {
		r.Body = line.Count(upload)
	}
	starting, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(startPatience, abort) })()
	run, bookmark, err := c.fetchRun(starting, r)
	if err != nil {
		return nil, err
	}

	ended, err := c.follow(ctx, line, Request{Method: http.MethodGet, Path: RunPath(run.ID, ""), bookmark: bookmark})
	if err != nil && ctx.Err() != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelWait)
		defer cancel()
		ended, _, err = c.fetchRun(ctx, Request{Method: http.MethodPost, Path: RunPath(run.ID, "/cancel"), bookmark: bookmark})
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("lost sight of run %s: %w", run.ID, err)
	case ended.Status == runs.Succeeded:
		return ended.Result, nil
	case ended.Error != nil:
		return nil, ended.Error
	}
	return nil, context.Canceled
}

// follow polls a run until it has ended.
func (c Client) follow(ctx context.Context, line *console.StatusLine, poll Request) (*api.Run, error) {
	started := time.Now()
	for answered := started; ; {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(max(time.Since(started)/10, soonestPoll), LatestPoll)):
		}
		run, _, err := c.fetchRun(ctx, poll)
		switch {
		case err == nil && run.Status != runs.Running:
			return run, nil
		case err == nil:
			answered = time.Now()
			line.Show(run.Progress)
		case !mayPass(err) || time.Since(answered) > outagePatience:
			return nil, err
		default:
			line.Say("waiting for the server")
		}
	}
}

func (c Client) fetchRun(ctx context.Context, r Request) (run *api.Run, bookmark string, err error) {
	text, header, err := c.fetch(ctx, r)
	if err != nil {
		return nil, "", err
	}
	run = &api.Run{}
	return run, header.Get(api.BookmarkHeader), c.decode(text, run)
}

// mayPass reports whether the same request may succeed in a moment.
func mayPass(err error) bool {
	problem, ok := errors.AsType[*api.Problem](err)
	return errors.Is(err, errNoAnswer) || ok && problem.GetHeaders().Get("Retry-After") != ""
}
