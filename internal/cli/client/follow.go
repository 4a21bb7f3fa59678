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
	// MaxPollInterval and minPollInterval bound the pause between two polls, which is
	// otherwise a tenth of the run's age.
	MaxPollInterval = 250 * time.Millisecond
	minPollInterval = 5 * time.Millisecond

	// outageTimeout is how long a command goes on polling a server that does not answer.
	outageTimeout = time.Minute
	// startTimeout is how long after Ctrl-C a command waits to learn which run to cancel.
	startTimeout = time.Second
	// cancelTimeout is how long it then waits for the run to be cancelled.
	cancelTimeout = 30 * time.Second
)

// performRun starts a run, shows its progress, and returns its result. When the
// context ends, it cancels the run.
func (server Client) performRun(ctx context.Context, c *console.Console, r Request) ([]byte, error) {
	line := console.NewStatusLine(c.Err)
	defer line.Clear()
	if upload, ok := r.Body.(io.Reader); ok {
		r.Body = line.TrackUpload(upload)
	}
	// The first request outlives an interrupt for a moment. Otherwise the run could
	// start without our learning its id, and could not be cancelled.
	starting, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	stopWatching := context.AfterFunc(ctx, func() { time.AfterFunc(startTimeout, abort) })
	defer stopWatching()
	var started api.Run
	_, header, err := server.fetch(starting, r, &started)
	if err != nil {
		return nil, err
	}

	bookmark := header.Get(api.BookmarkHeader)
	ended, err := server.follow(ctx, line, Request{Method: http.MethodGet, Path: RunPath(started.ID, ""), bookmark: bookmark})
	if err != nil && ctx.Err() != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelTimeout)
		defer cancel()
		_, _, err = server.fetch(ctx, Request{Method: http.MethodPost, Path: RunPath(started.ID, "/cancel"), bookmark: bookmark}, &ended)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("lost sight of run %s: %w", started.ID, err)
	case ended.Status == runs.Succeeded:
		return ended.Result, nil
	case ended.Error != nil:
		return nil, ended.Error
	}
	return nil, context.Canceled
}

// follow polls a run until it has ended. It waits out a server that is busy or restarting.
func (server Client) follow(ctx context.Context, line *console.StatusLine, poll Request) (api.Run, error) {
	started := time.Now()
	lastAnswer := started
	for {
		select {
		case <-ctx.Done():
			return api.Run{}, ctx.Err()
		case <-time.After(min(max(time.Since(started)/10, minPollInterval), MaxPollInterval)):
		}
		var run api.Run
		_, _, err := server.fetch(ctx, poll, &run)
		switch {
		case err == nil && run.Status != runs.Running:
			return run, nil
		case err == nil:
			lastAnswer = time.Now()
			line.Show(console.FormatProgress(run.Progress))
		case !isTransient(err) || time.Since(lastAnswer) > outageTimeout:
			return api.Run{}, err
		default:
			line.Show("waiting for the server")
		}
	}
}

// isTransient reports whether the same request may succeed in a moment.
func isTransient(err error) bool {
	problem, ok := errors.AsType[*api.Problem](err)
	return errors.Is(err, errNoAnswer) || ok && problem.GetHeaders().Get("Retry-After") != ""
}
