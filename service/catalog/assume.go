package catalog

import (
	"context"

	"collider/cypher"
	"collider/internal/base/trace"
)

// ReadAssuming is Read for brief work that writes nothing. It first assumes that an imported graph
// is as the last request found it, which saves a round trip to Neo4j if the work ends by calling
// View.Confirm. If the assumption proves wrong, the work is done again.
func ReadAssuming[T any](ctx context.Context, c *Catalog, name string, read func(*View) (T, error)) (T, error) {
	if view := c.lastSeen(ctx, name); view != nil {
		trace.DataAsOf(ctx, view.opened)
		retract := trace.Tentative(ctx)
		if result, err := read(view); err == nil && (view.confirmed || view.isCurrent(ctx)) || err != nil && ctx.Err() != nil {
			return result, err
		}
		retract()
	}
	return Read(ctx, c, name, read)
}

// lastSeen returns a view of the version of an imported graph that was last found, or nil. A
// guess is not worth reading a directory for, so that must be in the cache.
func (c *Catalog) lastSeen(ctx context.Context, name string) *View {
	defer trace.Phase(ctx, "catalog")()
	entry, found := c.lastEntries.Load(name)
	if !found || entry.(*cypher.Entry).Scope.Attachment != nil {
		return nil
	}
	view, _ := c.newView(ctx, entry.(*cypher.Entry)) // only an attached graph can lack its database
	if _, found := peek[*cypher.Directory](view, directoryItem); !found {
		return nil
	}
	return view
}

// isCurrent reports whether the graph's name is known to still have the view's version.
func (v *View) isCurrent(ctx context.Context) bool {
	entry, err := cypher.GetEntry(ctx, v.catalog.db, v.Name)
	return err == nil && entry != nil && entry.Scope.Generation == v.Scope.Generation && entry.Version == v.Version
}

// Confirm takes the version that the graph's name had, in the view's generation, after all
// reading was done; or 0. If that is the view's, no further check is needed.
func (v *View) Confirm(version int64) {
	if v.confirmed = version != 0 && version == v.Version; v.confirmed {
		v.unchecked.Store(false)
	}
}
