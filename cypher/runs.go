package cypher

import (
	"context"
	"encoding/json"
	"time"
)

// Run is the record of a piece of work that outlives its request.
type Run struct {
	ID, Kind, Graph, Status string
	Result                  json.RawMessage
	// Generation, unless 0, holds nodes that go when the run does.
	Generation       int64
	Created, Expires time.Time
}

// SaveRun creates or updates a run, to expire after ttl.
func (tx *Tx) SaveRun(ctx context.Context, run *Run, ttl time.Duration) error {
	return tx.Run(ctx, render("runs/save", nil, Params{
		"id": run.ID, "kind": run.Kind, "graph": run.Graph, "status": run.Status, "result": string(run.Result),
		"generation": run.Generation, "milliseconds": ttl.Milliseconds(),
	}), nil)
}

// DeleteRun deletes a run, and lets its generation be collected.
func (tx *Tx) DeleteRun(ctx context.Context, run *Run) error {
	if run.Generation != 0 {
		if err := tx.Expire(ctx, run.Generation, 0); err != nil {
			return err
		}
	}
	return tx.Run(ctx, render("runs/delete", nil, Params{"id": run.ID}), nil)
}

// GetRun returns a run that has not expired, or nil.
func GetRun(ctx context.Context, runner Runner, id string) (*Run, error) {
	runs, err := readRuns(ctx, runner, render("runs/get", true, Params{"id": id, "limit": 1}))
	if len(runs) == 0 {
		return nil, err
	}
	return runs[0], err
}

// ListRuns returns the newest runs.
func (db *DB) ListRuns(ctx context.Context, limit int) ([]*Run, error) {
	return readRuns(ctx, db, render("runs/get", false, Params{"limit": limit}))
}

// ExpiredRuns returns the runs that are due for deletion.
func (db *DB) ExpiredRuns(ctx context.Context) ([]*Run, error) {
	return readRuns(ctx, db, render("runs/expired", nil, nil))
}

func readRuns(ctx context.Context, runner Runner, statement Statement) (runs []*Run, err error) {
	err = runner.Run(ctx, statement, func(row Row) error {
		runs = append(runs, &Run{
			ID: row.text(0), Kind: row.text(1), Graph: row.text(2), Status: row.text(3), Result: json.RawMessage(row.text(4)),
			Generation: row.integer(5), Created: as[time.Time](row[6]), Expires: as[time.Time](row[7]),
		})
		return nil
	})
	return runs, err
}
