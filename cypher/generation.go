package cypher

import (
	"context"
	"math/rand/v2"
	"time"

	"collider/internal/base/fault"
)

// These bound one transaction of Collect, which holds locks while it runs. They are not tuned.
const (
	nodesPerDelete = 2000
	edgesPerDelete = 20000
)

// ErrLeaseLost says that unfinished work was taken for abandoned, and collected.
var ErrLeaseLost = fault.New(fault.Conflict, "the work stalled for so long that its data was discarded; try again")

// NewGeneration creates the record that owns a set of nodes. They are collected
// when its lease runs out, unless it has been published by then.
func (db *DB) NewGeneration(ctx context.Context, lease time.Duration) (int64, error) {
	// Neo4j Browser runs on JavaScript, whose integers are exact only up to 53 bits.
	generation := 1 + rand.Int64N(1<<53-1)
	return generation, db.write(ctx, leaseStatement("generation/lease", generation, lease))
}

// Expire lets a generation be collected after a delay.
func (tx *Tx) Expire(ctx context.Context, generation int64, delay time.Duration) error {
	return tx.Run(ctx, leaseStatement("generation/lease", generation, delay), nil)
}

// Renew extends the lease on a generation, or returns ErrLeaseLost.
func (db *DB) Renew(ctx context.Context, generation int64, lease time.Duration) error {
	row, err := db.writeOne(ctx, leaseStatement("generation/renew", generation, lease))
	if err == nil && row == nil {
		return ErrLeaseLost
	}
	return err
}

// Abandon ends the lease on a generation that was not published.
func (db *DB) Abandon(ctx context.Context, generation int64) error {
	return db.write(ctx, render("generation/abandon", nil, Params{"generation": generation}))
}

func leaseStatement(template string, generation int64, lease time.Duration) Statement {
	return render(template, nil, Params{"generation": generation, "milliseconds": lease.Milliseconds()})
}

// ExpiredGenerations lists the generations that may be collected.
func (db *DB) ExpiredGenerations(ctx context.Context) ([]int64, error) {
	return firstColumn[int64](ctx, db, render("generation/expired", nil, nil))
}

// Collect deletes an expired generation in small transactions, and does nothing
// to one that is in use or that another server is collecting. If it stops
// halfway, the generation expires again after the lease.
func (db *DB) Collect(ctx context.Context, generation int64, lease time.Duration) error {
	claimed, err := db.writeOne(ctx, leaseStatement("generation/claim", generation, lease))
	if claimed == nil {
		return err
	}
	scope := Scope{Generation: generation}
	for {
		row, err := db.writeOne(ctx, render("generation/some_nodes", scope, Params{"generation": scope.Generation, "limit": nodesPerDelete}))
		if err != nil {
			return err
		}
		if len(row.list(0)) == 0 {
			return db.write(ctx, render("generation/delete", nil, Params{"generation": scope.Generation}))
		}
		if err := db.deleteNodes(ctx, scope, row.list(0), lease); err != nil {
			return err
		}
	}
}

// deleteNodes deletes the edges of some nodes first, since a hub may have too many for
// one transaction. It then deletes the nodes, and extends the collector's claim.
func (db *DB) deleteNodes(ctx context.Context, scope Scope, refs []any, lease time.Duration) error {
	params := Params{"generation": scope.Generation, "refs": refs, "limit": edgesPerDelete}
	for more := true; more; {
		row, err := db.writeOne(ctx, render("generation/delete_edges", scope, params))
		if err != nil {
			return err
		}
		more = row.integer(0) == edgesPerDelete
	}
	return db.Write(ctx, "generation/delete_nodes", func(tx *Tx) error {
		if err := tx.Run(ctx, render("generation/delete_nodes", scope, params), nil); err != nil {
			return err
		}
		return tx.Expire(ctx, scope.Generation, lease)
	})
}
