package catalog

import (
	"cmp"
	"context"
	"errors"
	"time"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/workers"
	"collider/internal/graph"
)

// cleanupTimeout bounds the writes that tidy up after cancelled work. If they
// fail, the lease runs out instead.
const cleanupTimeout = 2 * time.Second

// Lease calls work with a new generation, which no collector touches while work
// runs. Work keeps it by publishing it or setting its expiry; if work fails or
// panics, or the server dies, it is collected.
func (c *Catalog) Lease(ctx context.Context, work func(ctx context.Context, generation int64) error) error {
	generation, err := c.db.NewGeneration(ctx, c.limits.Lease)
	if err != nil {
		return err
	}
	renewal, leased := workers.NewGroup(ctx)
	leased, release := context.WithCancel(leased)
	renewal.Go(func() error { return c.renew(leased, generation) })
	err = workers.Guard(func() error { return work(leased, generation) })
	release()
	renewalErr := renewal.Wait()
	if err == nil {
		return nil
	}
	cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
	defer cancel()
	_ = c.db.Abandon(cleanup, generation)
	// A failed renewal cancels the work, so it is the cause of the work's error.
	return cmp.Or(renewalErr, err)
}

// renew extends a lease until the context ends or the lease is lost. It tries four
// times in each lease, and so can ignore other errors.
func (c *Catalog) renew(ctx context.Context, generation int64) error {
	ticker := time.NewTicker(max(c.limits.Lease/4, time.Millisecond))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			if err := c.db.Renew(ctx, generation, c.limits.Lease); errors.Is(err, cypher.ErrLeaseLost) {
				return err
			}
		}
	}
}

// publish switches a name to a leased generation in one transaction, and retires
// the generation that had it.
func (c *Catalog) publish(ctx context.Context, name string, scope cypher.Scope, summary *graph.Summary, replace bool) (Stored, error) {
	stored := Stored{Info: Info{&cypher.Entry{Name: name, Scope: scope}, summary}}
	err := c.db.Write(ctx, "catalog/publish", func(tx *cypher.Tx) error {
		old, err := tx.ReserveEntry(ctx, name)
		if err != nil {
			return err
		}
		stored.Version, stored.Replaced = 1, old != nil
		if old != nil {
			if !replace {
				return nameTaken(name)
			}
			stored.Version = old.Version + 1
			if err := tx.Expire(ctx, old.Scope.Generation, c.limits.RetireAfter); err != nil {
				return err
			}
		}
		return tx.PublishEntry(ctx, stored.Entry, summary)
	})
	if err == nil {
		_, _ = c.db.Settle(ctx, name) // if this fails, the first reader does it
	}
	return stored, err
}

func nameTaken(name string) error {
	return fault.New(fault.Conflict, "a graph named %q exists; choose another name, or delete it first", name)
}

// Collect deletes the nodes of replaced and deleted graphs, of expired runs, and
// of work whose server died.
func (c *Catalog) Collect(ctx context.Context) error {
	generations, err := c.db.ExpiredGenerations(ctx)
	for i := 0; err == nil && i < len(generations); i++ {
		err = c.CollectOne(ctx, generations[i])
	}
	return err
}

// CollectOne deletes the nodes of one generation, if it has expired.
func (c *Catalog) CollectOne(ctx context.Context, generation int64) error {
	return c.db.Collect(ctx, generation, c.limits.Lease)
}
