package catalog

import (
	"context"

	"collider/internal/cache"
)

// Derived is Cached without its look at Neo4j afterwards, for a value that is
// computed from cached ones. If load does read the graph, it must call Check.
func Derived[T any](ctx context.Context, v *View, item string, load func() (value T, bytes int64, err error)) (T, error) {
	return cache.Get(ctx, v.catalog.cache, cache.Key{Graph: v.Name, Stamp: v.stamp, Item: item}, load)
}
