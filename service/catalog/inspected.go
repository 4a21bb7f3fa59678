package catalog

import (
	"context"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// CheckFree refuses a name that is malformed, or that a graph has.
func (c *Catalog) CheckFree(ctx context.Context, name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	entry, err := cypher.GetEntry(ctx, c.db, name)
	if entry != nil {
		return taken(name)
	}
	return err
}

// CreateInspected stores a graph under a name that no graph has. Before anyone
// else can see the graph, inspect may query it; if that fails, nothing is kept.
func (c *Catalog) CreateInspected(ctx context.Context, name string, source graph.Source, inspect func(context.Context, *View) error) (stored Stored, err error) {
	err = c.Lease(ctx, func(ctx context.Context, generation int64) error {
		summary, err := c.load(ctx, generation, source)
		if err != nil {
			return err
		}
		// A generation that is not published reads as version 0.
		entry := &cypher.Entry{Name: name, Scope: cypher.Scope{Generation: generation}}
		if err := c.db.SaveSummary(ctx, entry, summary); err != nil {
			return err
		}
		view, err := c.view(ctx, entry)
		if err != nil {
			return err
		}
		defer c.cache.Forget(name)
		if err := inspect(ctx, view); err != nil {
			return err
		}
		defer trace.Phase(ctx, "publish")()
		stored, err = c.publish(ctx, name, entry.Scope, summary, false)
		return err
	})
	return stored, err
}
