// Package cypher holds every statement that Collider runs, and is the only
// package that calls the Neo4j driver. Values reach a statement as parameters,
// and names through Quote.
package cypher

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"collider/internal/base/trace"
)

const (
	// writeAttempts bounds the retries of a transaction that lost a race.
	writeAttempts = 8
	// unboundedWork is the deadline of work that has none: without one the
	// driver does not notice cancellation.
	unboundedWork = 24 * time.Hour
)

// Runner runs statements: a DB runs each in a read-only transaction of its own,
// and a Tx runs them in one that writes.
type Runner interface {
	// Run calls each, unless it is nil, for every row as it arrives.
	Run(ctx context.Context, statement Statement, each func(Row) error) error
}

// Run implements Runner. Neo4j refuses a statement that writes.
func (db *DB) Run(ctx context.Context, statement Statement, each func(Row) error) error {
	return db.inSession(ctx, neo4j.AccessModeRead, func(ctx context.Context, session neo4j.SessionWithContext) error {
		return db.stream(ctx, statement, each, func() (neo4j.ResultWithContext, error) {
			return session.Run(ctx, statement.Text, statement.Params, transactionConfig(ctx, statement.Name))
		})
	})
}

// Plan returns Neo4j's table of the operators by which it would run a statement,
// without running it. The driver's tree of operators is no substitute: it repeats
// an operator's last child in place of the others.
func (db *DB) Plan(ctx context.Context, statement Statement) (table string, err error) {
	err = db.inSession(ctx, neo4j.AccessModeWrite, func(ctx context.Context, session neo4j.SessionWithContext) error {
		result, err := session.Run(ctx, "EXPLAIN "+statement.Text, statement.Params)
		if err != nil {
			return translate(ctx, err)
		}
		summary, err := result.Consume(ctx)
		if err == nil {
			table = as[string](summary.Plan().Arguments()["string-representation"])
		}
		return translate(ctx, err)
	})
	return table, err
}

// Tx is a transaction that writes.
type Tx struct {
	db *DB
	tx neo4j.ExplicitTransaction
}

// Run implements Runner.
func (tx *Tx) Run(ctx context.Context, statement Statement, each func(Row) error) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	return tx.db.stream(ctx, statement, each, func() (neo4j.ResultWithContext, error) {
		return tx.tx.Run(ctx, statement.Text, statement.Params)
	})
}

// Write runs work in one named transaction, and commits unless work fails. Work
// is run again after a deadlock, so it must have no effect outside the transaction.
func (db *DB) Write(ctx context.Context, name string, work func(*Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := db.inSession(ctx, neo4j.AccessModeWrite, func(ctx context.Context, session neo4j.SessionWithContext) error {
			tx, err := session.BeginTransaction(ctx, transactionConfig(ctx, name))
			if err != nil {
				return translate(ctx, err)
			}
			if err := work(&Tx{db, tx}); err != nil {
				return err
			}
			return commit(ctx, tx)
		})
		if !LostRace(err) || attempt == writeAttempts {
			return err
		}
		select {
		case <-time.After(rand.N(5 * time.Millisecond << attempt)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// readLocked is Write for work that only takes locks and reads. It commits nothing.
func (db *DB) readLocked(ctx context.Context, name string, read func(*Tx) error) error {
	rollBack := errors.New("nothing to commit")
	err := db.Write(ctx, name, func(tx *Tx) error { return cmp.Or(read(tx), rollBack) })
	if errors.Is(err, rollBack) {
		return nil
	}
	return err
}

// commit does not let the context's end interrupt a commit that has begun, which
// would leave its outcome unknown: a write that reports cancellation did nothing.
func commit(ctx context.Context, tx neo4j.ExplicitTransaction) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	ctx, cancel := withDeadline(context.WithoutCancel(ctx))
	defer cancel()
	return translate(ctx, tx.Commit(ctx))
}

// writeOne runs a statement in a transaction of its own, and returns its last
// row, or nil.
func (db *DB) writeOne(ctx context.Context, statement Statement) (row Row, err error) {
	err = db.Write(ctx, statement.Name, func(tx *Tx) error {
		row, err = one(ctx, tx, statement)
		return err
	})
	return row, err
}

// inSession closes the session after use, which rolls back what was not committed.
func (db *DB) inSession(ctx context.Context, mode neo4j.AccessMode, use func(context.Context, neo4j.SessionWithContext) error) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	session := db.driver.NewSession(ctx, neo4j.SessionConfig{
		AccessMode: mode, DatabaseName: db.config.Database, BookmarkManager: db.bookmarks, Bookmarks: awaited(ctx),
	})
	defer func() { _ = session.Close(ctx) }()
	return use(ctx, session)
}

func (db *DB) stream(ctx context.Context, statement Statement, each func(Row) error, start func() (neo4j.ResultWithContext, error)) error {
	if db.config.Observe != nil {
		defer func(started time.Time) { db.config.Observe(statement, time.Since(started)) }(time.Now())
	}
	result, err := start()
	for err == nil && each != nil && result.Next(ctx) {
		if err := each(result.Record().Values); err != nil {
			return err
		}
	}
	if err == nil {
		_, err = result.Consume(ctx)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", statement.Name, translate(ctx, err))
	}
	return nil
}

func withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, unboundedWork)
}

// transactionConfig names the transaction, and passes on the context's deadline,
// which the driver does not send by itself.
func transactionConfig(ctx context.Context, name string) func(*neo4j.TransactionConfig) {
	return func(c *neo4j.TransactionConfig) {
		deadline, _ := ctx.Deadline()
		c.Timeout = max(time.Until(deadline), time.Millisecond)
		c.Metadata = map[string]any{"app": "collider", "query": name, "request": trace.RequestID(ctx)}
	}
}
