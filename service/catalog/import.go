package catalog

import (
	"cmp"
	"context"

	"collider/cypher"
	"collider/internal/base/cache"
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
	// Columns says how the columns of their tables were read.
	Columns []format.Column
}

// Import reads files into the graph with this name. Readers see the graph that
// had the name until the new one is whole, and it stays if anything fails.
func (c *Catalog) Import(ctx context.Context, name string, files []format.File, options format.Options) (Stored, error) {
	if err := CheckName(name); err != nil {
		return Stored{}, err
	}
	options.Label = cmp.Or(options.Label, name)
	var report format.Report
	read := func(sink graph.Sink) (err error) {
		report, err = format.Read(ctx, files, options, c.limits.Format, sink)
		return err
	}
	stored, err := c.store(ctx, name, true, read, nil)
	stored.Format, stored.Columns = report.Format, report.Columns
	if err == nil {
		warnOfCycle(ctx, stored.Summary, false)
	}
	return stored, err
}

// Create stores a graph under a name that no graph has.
func (c *Catalog) Create(ctx context.Context, name string, source graph.Source) (Stored, error) {
	if err := c.CheckFree(ctx, name); err != nil {
		return Stored{}, err
	}
	return c.store(ctx, name, false, source, nil)
}

// inspector queries a graph before it is published.
type inspector = func(context.Context, *View) error

// CreateInspected stores a graph under a name that no graph has. Before anyone
// else can see the graph, inspect may query it; if that fails, nothing is kept.
func (c *Catalog) CreateInspected(ctx context.Context, name string, source graph.Source,
	inspect func(context.Context, *View) error) (Stored, error) {
	return c.store(ctx, name, false, source, inspect)
}

// store loads a graph into a new generation, surveying it on the way, and publishes
// it. In between it calls inspect, unless that is nil.
func (c *Catalog) store(ctx context.Context, name string, replace bool, source graph.Source, inspect inspector) (stored Stored, err error) {
	err = c.Lease(ctx, func(ctx context.Context, generation int64) error {
		survey := graph.NewSurvey()
		var oriented bool
		directory, err := c.db.Load(ctx, generation, c.limits.Load, func(sink graph.Sink) (err error) {
			held := &orienter{Sink: graph.Tee(survey, sink), survey: survey}
			if err = source(held); err == nil {
				oriented, err = held.flush(ctx)
			}
			return err
		})
		if err != nil {
			return err
		}
		// A generation that is not published has the version 0.
		loaded := Info{&cypher.Entry{Name: name, Scope: cypher.Scope{Generation: generation}}, survey.Summary()}
		loaded.Oriented = oriented
		if inspect != nil {
			if err := c.inspectUnpublished(ctx, loaded, inspect); err != nil {
				return err
			}
		}
		defer trace.Phase(ctx, "publish")()
		if stored, err = c.publish(ctx, name, loaded.Scope, loaded.Summary, replace); err != nil {
			return err
		}
		c.keep(ctx, stored.Entry, directory, survey.Arcs(directory.Names))
		return nil
	})
	return stored, err
}

// keep puts in the cache what the first question would otherwise read back.
func (c *Catalog) keep(ctx context.Context, stored *cypher.Entry, directory *cypher.Directory, arcs graph.ArcsByType) {
	view := View{Entry: stored}
	put := func(item string, value any, bytes int64) {
		key := view.key(stamp{generation: stored.Scope.Generation, version: stored.Version}, item)
		_, _ = cache.Get(ctx, c.cache, key, func() (any, int64, error) { return value, bytes, nil }) // fails only once ctx has ended
	}
	put(arcsItem, arcs, arcs.Bytes())
	put(directoryItem, directory, directory.Bytes())
}

func (c *Catalog) inspectUnpublished(ctx context.Context, loaded Info, inspect inspector) error {
	if err := c.db.SaveSummary(ctx, loaded.Entry, loaded.Summary); err != nil {
		return err
	}
	view, err := c.newView(ctx, loaded.Entry)
	if err != nil {
		return err
	}
	defer c.cache.Forget(loaded.Name)
	return inspect(ctx, view)
}

// CheckFree refuses a name that is malformed, or that a graph has.
func (c *Catalog) CheckFree(ctx context.Context, name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	entry, err := cypher.GetEntry(ctx, c.db, name)
	if entry != nil {
		return nameTaken(name)
	}
	return err
}
