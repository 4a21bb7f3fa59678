// Package runs keeps the records of work that outlives its request, and does the
// work that a client does not wait for. The server that works on a run renews its
// lease in Neo4j, so any other server can tell whether it is still going on.
//
// Start at Service.Start, in active.go, which follows a run from its beginning to
// its end. runs.go reads, cancels and deletes the records.
package runs

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strings"
	"sync"
	"time"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/service/catalog"
)

// Limits are the settings of runs.
type Limits struct {
	Timeout         time.Duration  `name:"run-timeout" default:"6h" help:"Longest that an asynchronous run may take."`
	TTL             time.Duration  `name:"run-ttl" default:"168h" help:"How long a run is kept, with its result, its materialized copy and its undo."`
	Heartbeat       time.Duration  `name:"run-heartbeat" default:"1s" help:"How often a run stores its progress, and so learns that another server was asked to cancel it."`
	Lease           time.Duration  `name:"run-lease" default:"20s" help:"How long after its last heartbeat a run is reported as failed."`
	MaxListed       int            `name:"max-listed-runs" default:"200" help:"Most runs in a list, newest first."`
	MaxListedResult settings.Bytes `name:"max-listed-result" default:"4KiB" help:"Longest result that the list of runs includes."`
}

// Run is the record of one run.
type Run = cypher.Run

// The statuses of a run.
const (
	Running   = "running"
	Succeeded = "succeeded"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// removalWait is how long Delete spends on deleting a run's nodes. Any that are
// left are collected in the background.
const removalWait = 10 * time.Second

// errOrphaned is the error of a run whose server stopped, or lost its lease, before the end.
var errOrphaned = fault.New(fault.Internal,
	"the run's server stopped, or lost its database, before the end; no graph is left half changed, so start the run again")

// Service keeps runs in Neo4j, so that every server knows all of them.
type Service struct {
	db      *cypher.DB
	catalog *catalog.Catalog
	limits  Limits

	mu sync.Mutex
	// active holds the runs that this server is working on.
	active   map[string]*activeRun
	draining bool
}

// New returns the service.
func New(db *cypher.DB, graphs *catalog.Catalog, limits Limits) *Service {
	return &Service{db: db, catalog: graphs, limits: limits, active: map[string]*activeRun{}}
}

// ID returns the id under which to record the work of this context. Within an
// asynchronous run it is that run's id; otherwise each call returns a new one.
func ID(ctx context.Context) string {
	if active := activeRunOf(ctx); active != nil {
		return active.id
	}
	return newID()
}

func newID() string { return strings.ToLower(rand.Text()[:16]) }

// Record stores a run's result in the transaction that completes its work, so
// that a crash keeps both or neither. It must be that transaction's last write. The
// run's generation, if it has one, is kept for as long as the run. Record returns
// context.Canceled if the run has been cancelled, deleted or given up meanwhile.
func (s *Service) Record(ctx context.Context, tx *cypher.Tx, run Run, result any) error {
	encoded, err := json.Marshal(result)
	if err != nil {
		return err
	}
	run.Status, run.Result = Succeeded, encoded
	if run.Generation != 0 {
		if err := tx.Expire(ctx, run.Generation, s.limits.TTL); err != nil {
			return err
		}
	}
	if active := activeRunOf(ctx); active == nil || active.id != run.ID {
		return tx.SaveRun(ctx, &run, s.limits.TTL)
	}
	if stored, err := tx.CommitRun(ctx, &run, s.limits.TTL); err != nil || stored {
		return err
	}
	return context.Canceled
}

// Get returns a run.
func (s *Service) Get(ctx context.Context, id string) (*Run, error) {
	// This comes before the read, because a run that ends in between must not be taken for an orphan.
	active := s.lookUp(id)
	run, err := s.db.GetRun(ctx, id)
	if err != nil {
		return nil, err
	}
	if run == nil {
		return nil, fault.New(fault.NotFound, "there is no run %q; it may have expired or been deleted", id)
	}
	resolveStatus(run, active)
	return run, nil
}

// List returns the newest runs, and whether there are more.
func (s *Service) List(ctx context.Context) (runs []*Run, truncated bool, err error) {
	runs, err = s.db.ListRuns(ctx, s.limits.MaxListed+1, int64(s.limits.MaxListedResult))
	for _, run := range runs {
		resolveStatus(run, s.lookUp(run.ID))
	}
	return runs[:min(len(runs), s.limits.MaxListed)], len(runs) > s.limits.MaxListed, err
}

// resolveStatus corrects a run that is stored as running. If this server is working
// on it, active is not nil and has the latest progress. If its lease has run out, it
// has succeeded or failed according to whether its work was committed.
func resolveStatus(run *Run, active *activeRun) {
	switch {
	case run.Status != Running:
	case active != nil:
		run.Progress, run.Result = active.trace.Progress(), nil
	case !run.Orphaned:
		run.Result = nil
	case run.Committed:
		run.Status = Succeeded
	default:
		run.Status, run.Error = Failed, errOrphaned
	}
}

// Cancel stops a run, waits for it to end, and returns its record. A run that
// was too far along to be stopped has succeeded.
func (s *Service) Cancel(ctx context.Context, id string) (*Run, error) {
	if err := s.stop(ctx, id); err != nil {
		return nil, err
	}
	if err := s.db.CancelRun(ctx, id); err != nil {
		return nil, err
	}
	// Another server learns of the cancellation at its next heartbeat.
	deadline := time.Now().Add(s.limits.Lease)
	for {
		run, err := s.Get(ctx, id)
		if err != nil || run.Status != Running || time.Now().After(deadline) {
			return run, err
		}
		if err := sleep(ctx, s.limits.Heartbeat/4); err != nil {
			return nil, err
		}
	}
}

// Delete cancels a run, and removes it with the nodes that it owns.
func (s *Service) Delete(ctx context.Context, id string) error {
	if _, err := s.Get(ctx, id); err != nil {
		return err
	}
	if err := s.stop(ctx, id); err != nil {
		return err
	}
	generation, err := s.db.DeleteRun(ctx, id)
	if err != nil || generation == 0 {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, removalWait)
	defer cancel()
	if err := s.catalog.CollectOne(ctx, generation); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// Collect removes the runs that have expired.
func (s *Service) Collect(ctx context.Context) error {
	expired, err := s.db.ExpiredRuns(ctx)
	for i := 0; err == nil && i < len(expired); i++ {
		_, err = s.db.DeleteRun(ctx, expired[i])
	}
	return err
}

// sleep waits for a duration, or returns the error of a context that ends sooner.
func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(duration):
		return nil
	}
}
