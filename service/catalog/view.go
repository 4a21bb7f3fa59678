package catalog

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// View is one version of a graph, for the length of a Read or an Edit.
type View struct {
	*cypher.Entry
	catalog *Catalog
	// data is the database that holds the nodes and edges.
	data   *cypher.DB
	opened time.Time
	// stamp changes whenever the nodes or edges may have. For an attached graph it costs a
	// statement, which a question that caches nothing does not pay.
	stamp func() (stamp, error)
	// stale is the stamp, if it is an earlier request's that this one accepts.
	stale *stamp
	// unchecked says that Neo4j may have been read since the version was last checked.
	unchecked atomic.Bool
	// confirmed says that Confirm has been given the view's version.
	confirmed bool
	// directory is kept once it is known, since another request may evict it from the cache.
	directory atomic.Pointer[cypher.Directory]
	// meanings has the names that have been looked up.
	meanings  meanings
	lookingUp sync.Mutex
}

// Read calls read with the current version of a graph. Neo4j has no snapshots,
// so it checks afterwards that the version did not change, and otherwise calls read
// again with the new one. Writes to an attached graph by other programs show at
// the next Read; during one they have Neo4j's own read-committed isolation.
func Read[T any](ctx context.Context, c *Catalog, name string, read func(*View) (T, error)) (result T, err error) {
	for attempt := range max(c.limits.ReadAttempts, 1) {
		var view *View
		view, err = c.current(ctx, name)
		if err != nil {
			return result, err
		}
		trace.DataAsOf(ctx, view.opened)
		// A stale copy may be why an attempt has failed.
		if attempt == 0 {
			view.acceptStale(ctx)
		}
		retract := trace.Tentative(ctx)
		result, err = read(view)
		if view.unchecked.Load() && ctx.Err() == nil {
			err = view.check(ctx, err)
		}
		if !cypher.LostRace(err) {
			break
		}
		retract()
	}
	return result, err
}

func (c *Catalog) current(ctx context.Context, name string) (*View, error) {
	defer trace.Phase(ctx, "catalog")()
	entry, err := cypher.GetEntry(ctx, c.db, name)
	if err == nil {
		entry, err = c.ensureSettled(ctx, name, entry)
	}
	if err != nil {
		c.lastEntries.Delete(name)
		return nil, err
	}
	c.lastEntries.Store(name, entry)
	return c.newView(ctx, entry)
}

// ensureSettled takes a graph's record that was read without its lock, or nil. If the
// version is not settled, its commit may be only partly visible, so it waits for that
// and reads the record again.
func (c *Catalog) ensureSettled(ctx context.Context, name string, entry *cypher.Entry) (_ *cypher.Entry, err error) {
	if entry != nil && !entry.Settled {
		entry, err = c.db.Settle(ctx, name)
	}
	if entry == nil && err == nil {
		err = c.notFound(ctx, name)
	}
	return entry, err
}

func (c *Catalog) newView(ctx context.Context, entry *cypher.Entry) (*View, error) {
	data, err := c.databaseOf(entry.Scope)
	view := &View{Entry: entry, catalog: c, data: data, opened: time.Now()}
	view.stamp = sync.OnceValues(func() (stamp, error) { return view.takeStamp(ctx) })
	return view, err
}

// check takes the error of some reading, which may be nil, and returns it if the version
// is still intact. Otherwise neither a result nor an error can be trusted, and it returns ErrChanged.
func (v *View) check(ctx context.Context, outcome error) error {
	intact, err := v.catalog.db.Intact(ctx, v.Entry)
	switch {
	case err != nil:
		return err
	case !intact:
		return cypher.ErrChanged
	}
	return outcome
}

// Check returns ErrChanged unless all that was read so far is of one version. Read
// then leaves out its own check, unless DB is called again. Work that ends with a
// write should call Check just before it, so that Read never repeats the write.
func (v *View) Check(ctx context.Context) error {
	v.unchecked.Store(false)
	return v.check(ctx, nil)
}

// DB returns the database that holds the graph, for statements within the view's Scope.
// Calling it makes Read check the version at its end.
func (v *View) DB() *cypher.DB {
	v.unchecked.Store(true)
	return v.data
}

// Directory returns the directory of all nodes, from the cache. A view always gives the same one.
func (v *View) Directory(ctx context.Context) (*cypher.Directory, error) {
	if v.directory.Load() == nil {
		directory, err := Cached(ctx, v, directoryItem, func() (*cypher.Directory, int64, error) {
			defer trace.Phase(ctx, "directory")()
			directory, err := cypher.ReadDirectory(ctx, v.data, v.Scope)
			if err != nil {
				return nil, 0, err
			}
			return directory, directory.Bytes(), nil
		})
		if err != nil {
			return nil, err
		}
		v.directory.CompareAndSwap(nil, directory)
	}
	return v.directory.Load(), nil
}

// Names returns the ids of all nodes, from the cache.
func (v *View) Names(ctx context.Context) (graph.Names, error) {
	directory, err := v.Directory(ctx)
	if err != nil {
		return nil, err
	}
	return directory.Names, nil
}

// Graph returns the reader of nodes and edges, numbered as in Names.
func (v *View) Graph(ctx context.Context) (cypher.Graph, error) {
	directory, err := v.Directory(ctx)
	return cypher.Graph{Runner: v.DB(), Scope: v.Scope, Directory: directory}, err
}

// Arcs is cypher.Graph.Arcs, from the copy that the import has left in the cache if that is still there.
func (v *View) Arcs(ctx context.Context, types []string) ([]graph.Arc, error) {
	if arcs, found := peek[graph.ArcsByType](v, arcsItem); found {
		return arcs.Of(types), nil
	}
	g, err := v.Graph(ctx)
	if err != nil {
		return nil, err
	}
	return g.Arcs(ctx, types)
}

// Source returns the whole graph as a stream, numbered as in Names.
func (v *View) Source(ctx context.Context) graph.Source {
	return func(sink graph.Sink) error {
		class, err := v.Class(ctx)
		if err != nil {
			return err
		}
		g, err := v.Graph(ctx)
		if err != nil {
			return err
		}
		graph.SendClass(sink, class)
		return g.Send(ctx, sink)
	}
}

// Summary returns the counts, names, marks and a cycle of the graph. It reads the
// whole graph if that has changed in place, and otherwise costs next to nothing.
func (v *View) Summary(ctx context.Context) (*graph.Summary, error) {
	return Cached(ctx, v, "summary", func() (*graph.Summary, int64, error) {
		summary, err := v.summarize(ctx)
		if err != nil {
			return nil, 0, err
		}
		return summary, summary.Bytes(), nil
	})
}

// summarize returns the stored summary if that is sure to be right, and otherwise reads the graph.
func (v *View) summarize(ctx context.Context) (*graph.Summary, error) {
	stored, current, err := v.catalog.db.LoadSummary(ctx, v.Entry)
	if err != nil || (current && v.Scope.Attachment == nil) {
		return stored, err
	}
	g, err := v.Graph(ctx)
	if err != nil {
		return nil, err
	}
	summary, _, err := survey(ctx, g, stored.Class)
	if err := v.check(ctx, err); err != nil {
		return nil, err
	}
	if !current {
		err = v.catalog.db.SaveSummary(ctx, v.Entry, summary)
	}
	if err == nil && v.Scope.Attachment != nil {
		err = v.updateOutline(ctx, summary)
	}
	return summary, err
}

// maxRepeatedIDs is the most repeated ids in a summary. A rule finds them all.
const maxRepeatedIDs = 100

// survey reads a whole graph of some class, and returns its summary with the survey that made it.
func survey(ctx context.Context, g cypher.Graph, class graph.Class) (*graph.Summary, *graph.Survey, error) {
	defer trace.Phase(ctx, "survey")()
	surveyed := graph.NewSurvey()
	surveyed.SetClass(class)
	if err := g.Send(ctx, surveyed); err != nil {
		return nil, nil, err
	}
	summary := surveyed.Summary()
	summary.RepeatedIDs = g.Directory.Repeated[:min(len(g.Directory.Repeated), maxRepeatedIDs)]
	return summary, surveyed, nil
}
