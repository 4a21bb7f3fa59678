package catalog

import (
	"context"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/format"
	"collider/internal/graph"
)

// Stored is the outcome of storing a graph.
type Stored struct {
	Info
	Replaced bool
	// Format is the format that the files turned out to have.
	Format string
}

// Import reads files into the graph with this name. Readers see the graph that
// had the name until the new one is whole, and it stays if anything fails.
func (c *Catalog) Import(ctx context.Context, name string, files []format.File, options format.Options) (Stored, error) {
	var detected string
	stored, err := c.store(ctx, name, true, func(sink graph.Sink) (err error) {
		detected, err = format.Read(ctx, files, options, c.limits.Format, sink)
		return err
	})
	stored.Format = detected
	return stored, err
}

// Create stores a graph under a name that no graph has.
func (c *Catalog) Create(ctx context.Context, name string, source graph.Source) (Stored, error) {
	if err := c.CheckFree(ctx, name); err != nil {
		return Stored{}, err
	}
	return c.store(ctx, name, false, source)
}

func (c *Catalog) store(ctx context.Context, name string, replace bool, source graph.Source) (stored Stored, err error) {
	if err := CheckName(name); err != nil {
		return Stored{}, err
	}
	err = c.Lease(ctx, func(ctx context.Context, generation int64) error {
		summary, err := c.load(ctx, generation, source)
		if err != nil {
			return err
		}
		defer trace.Phase(ctx, "publish")()
		stored, err = c.publish(ctx, name, cypher.Scope{Generation: generation}, summary, replace)
		return err
	})
	if err == nil {
		warnOfCycle(ctx, stored.Summary, false)
	}
	return stored, err
}

// load writes a graph into a leased generation, and sums it up on the way.
func (c *Catalog) load(ctx context.Context, generation int64, source graph.Source) (*graph.Summary, error) {
	survey := graph.NewSurvey()
	err := c.db.LoadGraph(ctx, generation, c.limits.Load, func(sink graph.Sink) error { return source(graph.Tee(survey, sink)) })
	if err != nil {
		return nil, err
	}
	return survey.Summary(), nil
}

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
