package workers_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"collider/internal/base/trace"
	"collider/internal/base/workers"
)

func TestEachDoesEveryTaskOnce(t *testing.T) {
	for _, count := range []int{0, 1, 1000} {
		ctx, record := trace.Start(t.Context())
		calls := make([]int, count)
		err := workers.Each(ctx, count, func(_ context.Context, i int) error {
			calls[i]++
			return nil
		})
		if err != nil || !slices.Equal(calls, slices.Repeat([]int{1}, count)) || record.Progress().Total != int64(count) {
			t.Errorf("%d tasks: error %v, progress %+v, calls %v", count, err, record.Progress(), calls)
		}
	}
}

func TestEachStopsAtTheFirstFailure(t *testing.T) {
	broken := errors.New("broken")
	for want, fail := range map[string]func() error{
		"broken":          func() error { return broken },
		"panic: a defect": func() error { panic("a defect") },
	} {
		// The other tasks end only if the failure cancels them.
		err := workers.Each(t.Context(), 1000, func(ctx context.Context, i int) error {
			if i == 0 {
				return fail()
			}
			<-ctx.Done()
			return nil
		})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestEachReportsCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := workers.Each(ctx, 10, func(context.Context, int) error { return errors.New("called") })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPanicKeepsItsStack(t *testing.T) {
	group, _ := workers.NewGroup(t.Context())
	group.Go(func() error { panic("a defect") })
	if err := group.Wait(); err == nil || !strings.Contains(err.Error(), "TestPanicKeepsItsStack") {
		t.Errorf("got %v", err)
	}
}
