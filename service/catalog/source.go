package catalog

import (
	"context"
	"slices"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/graph"
)

// NewWithSource is New for a catalog whose new attachments read another database, unless that is nil.
func NewWithSource(db, source *cypher.DB, limits Limits) *Catalog {
	c := New(db, limits)
	c.source = source
	return c
}

// OwnDB returns Collider's own database, which holds the catalog and every leased generation.
func (c *Catalog) OwnDB() *cypher.DB { return c.db }

// InSource reports whether the graph's nodes and edges are in the source.
func (v *View) InSource() bool { return v.data != v.catalog.db }

// WithOwnGraph calls use with the graph, numbered as in Names, where a statement in Collider's own database can
// read it. A graph in the source is imported for as long as use runs. So is changed instead, unless it is nil.
func (v *View) WithOwnGraph(ctx context.Context, changed graph.Source, use func(context.Context, cypher.Graph) error) error {
	original, err := v.Graph(ctx)
	if err != nil {
		return err
	}
	if changed == nil && !v.InSource() {
		return use(ctx, original)
	} else if changed == nil {
		changed = v.Source(ctx)
	}
	c := v.catalog
	return c.Lease(ctx, func(ctx context.Context, generation int64) (err error) {
		imported := cypher.Graph{Runner: c.db, Scope: cypher.Scope{Generation: generation}}
		if imported.Directory, err = c.db.Load(ctx, generation, c.limits.Load, changed); err != nil {
			return err
		}
		if !slices.Equal(imported.Directory.Names, original.Directory.Names) {
			return cypher.ErrChanged
		}
		if err := use(ctx, imported); err != nil {
			return err
		}
		return c.db.Abandon(ctx, generation)
	})
}

// databaseOf returns the database that holds a graph's nodes and edges.
func (c *Catalog) databaseOf(scope cypher.Scope) (*cypher.DB, error) {
	switch {
	case scope.Attachment == nil || !scope.Attachment.Source:
		return c.db, nil
	case c.source == nil:
		return nil, fault.New(fault.DatabaseUnavailable, "the graph is in a source, and this server has none; start it with --source-uri")
	}
	return c.source, nil
}
