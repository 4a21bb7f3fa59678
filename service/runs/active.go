package runs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"time"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/base/workers"
)

// ErrDraining says that a server takes no more runs.
var ErrDraining = fault.New(fault.Busy, "this server is stopping; try again")

// job is a run that this server is working on.
type job struct {
	id     string
	trace  *trace.Trace
	cancel context.CancelCauseFunc
	// ended is closed once the work has returned and its outcome is stored.
	ended chan struct{}
}

type jobKey struct{}

func jobOf(ctx context.Context) *job {
	j, _ := ctx.Value(jobKey{}).(*job)
	return j
}

func (s *Service) job(id string) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.active[id]
}

// Work is what an asynchronous run does, under its own trace. A *fault.Error is
// stored as the run's error. A panic, or any other error but the context's, is
// logged, and the run fails with the code internal.
type Work func(context.Context, *trace.Trace) (result json.RawMessage, err error)

// Start records a run and, unless it returns an error, calls work in the
// background. Work's context has the values of ctx, but not its end.
func (s *Service) Start(ctx context.Context, kind, graph string, work Work) (*Run, error) {
	j := &job{id: newID(), ended: make(chan struct{})}
	detached := context.WithValue(context.WithoutCancel(ctx), jobKey{}, j)
	detached, j.trace = trace.Start(detached)
	detached, j.cancel = context.WithCancelCause(detached)
	if !s.add(j) {
		return nil, ErrDraining
	}
	run := &Run{ID: j.id, Kind: kind, Graph: graph, Status: Running}
	if err := workers.Guard(func() error { return s.db.BeginRun(ctx, run, s.limits.Lease, s.limits.TTL) }); err != nil {
		s.remove(j)
		return nil, err
	}
	workers.Go(func() error {
		s.finish(context.WithoutCancel(detached), s.execute(detached, j, work))
		return nil
	}, func(panicked error) {
		// A run whose outcome was not stored is reported as failed once its lease has run out.
		if panicked != nil {
			trace.Log(detached, slog.LevelError, "could not store how a run ended", "run", j.id, "error", panicked)
		}
		s.remove(j)
	})
	return run, nil
}

func (s *Service) add(j *job) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.draining {
		s.active[j.id] = j
	}
	return !s.draining
}

func (s *Service) remove(j *job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.active, j.id)
	j.cancel(nil)
	close(j.ended)
}

// execute does the work under a lease, and returns how it ended.
func (s *Service) execute(ctx context.Context, j *job, work Work) *Run {
	tooLong := fault.New(fault.Timeout, "the run did not finish in %v; ask for less, or raise --run-timeout", s.limits.Timeout)
	tooLong.Setting = "--run-timeout"
	ctx, stop := context.WithTimeoutCause(ctx, s.limits.Timeout, tooLong)
	defer stop()
	workers.Go(func() error { return s.keepAlive(ctx, j) }, func(reason error) { j.cancel(disclose(ctx, reason)) })

	run := &Run{ID: j.id}
	err := disclose(ctx, workers.Guard(func() (err error) {
		run.Result, err = work(ctx, j.trace)
		return err
	}))
	run.Status = StatusOf(ctx, err)
	if run.Status == Failed {
		// The reason for which the work was stopped matters more than the error that this caused.
		failure, ok := errors.AsType[*fault.Error](cmp.Or(context.Cause(ctx), err))
		if !ok {
			// Only a deadline is left: Neo4j has noticed it before the context did.
			failure = tooLong
		}
		run.Error = failure
	}
	return run
}

// disclose is fault.Disclose, except that it leaves nil and a context's errors as they are.
func disclose(ctx context.Context, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fault.Disclose(ctx, err)
}

// StatusOf returns the status of a run whose work, under this context, returned err.
func StatusOf(ctx context.Context, err error) string {
	switch {
	case err == nil:
		return Succeeded
	case errors.Is(cmp.Or(context.Cause(ctx), err), context.Canceled):
		return Cancelled
	}
	return Failed
}

// keepAlive renews a run's lease until the context ends, or until the stored run
// is cancelled or loses its lease, which it returns as an error. It ignores any
// other failure, so that a run survives a brief outage of the database.
func (s *Service) keepAlive(ctx context.Context, j *job) error {
	for sleep(ctx, s.limits.Heartbeat) == nil {
		// The renewal is left to finish, because the driver closes the connection of a cancelled statement.
		renewal, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.limits.Lease)
		err := s.db.RenewRun(renewal, j.id, j.trace.Progress(), s.limits.Lease, s.limits.TTL)
		cancel()
		if errors.Is(err, cypher.ErrLeaseLost) {
			return errOrphaned
		}
		if errors.Is(err, context.Canceled) {
			return err
		}
	}
	return nil
}

// finish stores how a run ended. It keeps trying for the length of a lease,
// after which the run is reported as failed in any case.
func (s *Service) finish(ctx context.Context, run *Run) {
	ctx, cancel := context.WithTimeout(ctx, s.limits.Lease)
	defer cancel()
	for s.db.FinishRun(ctx, run, s.limits.TTL) != nil {
		if s.Draining() || sleep(ctx, s.limits.Heartbeat) != nil {
			return
		}
	}
}

// Draining reports whether Drain has been called.
func (s *Service) Draining() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.draining
}

// stop cancels a run if this server has it, and waits for its end.
func (s *Service) stop(ctx context.Context, id string) error {
	j := s.job(id)
	if j == nil {
		return nil
	}
	j.cancel(nil)
	select {
	case <-j.ended:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Drain refuses new runs, and lets those of this server go on until the context
// ends. It then stops the rest, and records them as failed. It reports whether
// there were any.
func (s *Service) Drain(ctx context.Context) bool {
	const recordingWait = 5 * time.Second
	s.mu.Lock()
	s.draining = true
	jobs := slices.Collect(maps.Values(s.active))
	s.mu.Unlock()

	awaitAll(ctx, jobs)
	for _, j := range jobs {
		j.cancel(errOrphaned)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), recordingWait)
	defer cancel()
	awaitAll(ctx, jobs)
	return len(jobs) > 0
}

func awaitAll(ctx context.Context, jobs []*job) {
	for _, j := range jobs {
		select {
		case <-j.ended:
		case <-ctx.Done():
		}
	}
}
