// Package cypher holds every statement that Collider runs, and is the only package
// that calls the Neo4j driver. A fixed statement is a file of templates/; those for
// rules come from package compile. Values reach a statement as parameters, and names
// as parameters or through Quote.
//
// Start at DB.Run and DB.Write, and then Scope, which says which nodes make up one
// graph. The other files each serve one job: catalog.go and generation.go keep the
// records of graphs, load.go writes one, read.go reads one, walk.go searches one,
// matcher.go and repair_*.go apply rules, and runs.go keeps the records of runs.
//
// A node has three names. Its id is the user's, its number is its place in the order
// of ids, and its ref is Neo4j's own id(). A Directory relates them.
package cypher

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"collider/internal/base/trace"
)

const (
	// writeAttempts bounds the tries of a transaction that keeps losing races. The
	// waits between them double, and add up to at most 1.3 seconds.
	writeAttempts = 8
	// defaultTimeout gives a deadline to work that has none, because without one the
	// driver does not notice cancellation.
	defaultTimeout = 24 * time.Hour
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
//
// Only tests call Plan. It stays here because it is a released method, and one that
// needs the driver; the server must not come to depend on it.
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

// write runs a statement in a transaction of its own.
func (db *DB) write(ctx context.Context, statement Statement) error {
	return db.Write(ctx, statement.Name, func(tx *Tx) error { return tx.Run(ctx, statement, nil) })
}

// writeOne is write for a statement that gives at most one row. It returns that row, or nil.
func (db *DB) writeOne(ctx context.Context, statement Statement) (row Row, err error) {
	err = db.Write(ctx, statement.Name, func(tx *Tx) error {
		row, err = lastRow(ctx, tx, statement)
		return err
	})
	return row, err
}

// inSession closes the session after use, which rolls back what was not committed.
func (db *DB) inSession(ctx context.Context, mode neo4j.AccessMode, use func(context.Context, neo4j.SessionWithContext) error) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	session := db.driver.NewSession(ctx, neo4j.SessionConfig{
		AccessMode: mode, DatabaseName: db.config.Database, BookmarkManager: db.bookmarks, Bookmarks: as[[]string](ctx.Value(bookmarksKey{})),
	})
	defer func() { _ = session.Close(ctx) }()
	return use(ctx, session)
}

// stream starts a statement, passes its rows to each, and translates its error.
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
	return context.WithTimeout(ctx, defaultTimeout)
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
