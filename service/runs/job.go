package runs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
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

// Work is what an asynchronous run does, under its own trace. It fails with a
// *fault.Error or with its context's error.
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
	if err := s.db.BeginRun(ctx, run, s.limits.Lease, s.limits.TTL); err != nil {
		s.remove(j)
		return nil, err
	}
	go func() {
		defer s.remove(j)
		s.finish(context.WithoutCancel(detached), s.execute(detached, j, work))
	}()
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
	go s.keepAlive(ctx, j)

	result, err := work(ctx, j.trace)
	run := &Run{ID: j.id, Status: StatusOf(ctx, err), Result: result}
	if run.Status == Failed {
		var known bool
		if run.Error, known = errors.AsType[*fault.Error](cmp.Or(context.Cause(ctx), err)); !known {
			run.Error = tooLong // by Neo4j's clock
		}
	}
	return run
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

// keepAlive renews a run's lease until the context ends, and cancels the run
// when its record says so. It outlasts a database that is briefly away.
func (s *Service) keepAlive(ctx context.Context, j *job) {
	for sleep(ctx, s.limits.Heartbeat) == nil {
		// Cancelling a statement would cost its connection.
		renewal, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.limits.Lease)
		err := s.db.RenewRun(renewal, j.id, j.trace.Progress(), s.limits.Lease, s.limits.TTL)
		cancel()
		if errors.Is(err, cypher.ErrLeaseLost) {
			j.cancel(errOrphaned)
		} else if errors.Is(err, context.Canceled) {
			j.cancel(err)
		}
	}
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
