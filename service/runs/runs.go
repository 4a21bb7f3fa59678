// Package runs keeps the records of work that outlives its request.
package runs

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"collider/cypher"
	"collider/internal/fault"
	"collider/service/catalog"
)

// Limits are the settings of runs.
type Limits struct {
	TTL       time.Duration `name:"run-ttl" default:"168h" help:"How long a run is kept, with its result, its materialized copy and its undo."`
	MaxListed int           `name:"max-listed-runs" default:"200" help:"Most runs in a list, newest first."`
}

// Succeeded is the status of a run that has its result.
const Succeeded = "succeeded"

// removalWait is how long Delete waits for a copy to go. The rest of a large one
// is collected in the background.
const removalWait = 10 * time.Second

// Service keeps runs in Neo4j, so that every server knows all of them.
type Service struct {
	db      *cypher.DB
	catalog *catalog.Catalog
	limits  Limits
}

// New returns the service.
func New(db *cypher.DB, graphs *catalog.Catalog, limits Limits) *Service {
	return &Service{db: db, catalog: graphs, limits: limits}
}

// ID returns the id for the run that records the work of this context.
func ID(_ context.Context) string {
	return strings.ToLower(rand.Text()[:16])
}

// Record stores a finished run in the transaction that completes its work. The
// run's generation, if it has one, is kept for as long as the run.
func (s *Service) Record(ctx context.Context, tx *cypher.Tx, run cypher.Run, result any) (err error) {
	run.Status = Succeeded
	if run.Result, err = json.Marshal(result); err != nil {
		return err
	}
	if run.Generation != 0 {
		if err := tx.Expire(ctx, run.Generation, s.limits.TTL); err != nil {
			return err
		}
	}
	return tx.SaveRun(ctx, &run, s.limits.TTL)
}

// Get returns a run.
func (s *Service) Get(ctx context.Context, id string) (*cypher.Run, error) {
	run, err := cypher.GetRun(ctx, s.db, id)
	if err == nil && run == nil {
		err = fault.New(fault.NotFound, "there is no run %q; it may have expired or been deleted", id)
	}
	return run, err
}

// List returns the newest runs, and whether there are more.
func (s *Service) List(ctx context.Context) (runs []*cypher.Run, truncated bool, err error) {
	runs, err = s.db.ListRuns(ctx, s.limits.MaxListed+1)
	return runs[:min(len(runs), s.limits.MaxListed)], len(runs) > s.limits.MaxListed, err
}

// Delete removes a run and the nodes that it owns.
func (s *Service) Delete(ctx context.Context, id string) error {
	run, err := s.Get(ctx, id)
	if err != nil {
		return err
	}
	if err := s.remove(ctx, run); err != nil || run.Generation == 0 {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, removalWait)
	defer cancel()
	if err := s.catalog.CollectOne(ctx, run.Generation); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// Collect removes the runs that have expired.
func (s *Service) Collect(ctx context.Context) error {
	expired, err := s.db.ExpiredRuns(ctx)
	for i := 0; err == nil && i < len(expired); i++ {
		err = s.remove(ctx, expired[i])
	}
	return err
}

func (s *Service) remove(ctx context.Context, run *cypher.Run) error {
	return s.db.Write(ctx, "runs/delete", func(tx *cypher.Tx) error { return tx.DeleteRun(ctx, run) })
}
