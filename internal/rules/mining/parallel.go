package mining

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"collider/internal/base/trace"
)

// inParallel calls work for each item, on all cores, until one call fails.
func inParallel[T any](ctx context.Context, items []T, work func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var begun, done atomic.Int64
	total := int64(len(items))
	for range min(runtime.GOMAXPROCS(0), len(items)) {
		group.Go(func() (err error) {
			// No handler above this goroutine could keep a defect from ending the server.
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("panic in mining: %v\n%s", cause, debug.Stack())
				}
			}()
			for i := begun.Add(1) - 1; i < total && ctx.Err() == nil; i = begun.Add(1) - 1 {
				if err := work(ctx, items[i]); err != nil {
					return err
				}
				trace.Advance(ctx, done.Add(1), total)
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
