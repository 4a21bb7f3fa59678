package memory

import (
	"context"
	"errors"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/dustin/go-humanize"

	"collider/internal/base/cache"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
)

// The tests fill the real heap, so none may run beside another.
const (
	mebibyte = 1 << 20
	// size lets 48 MiB be alive.
	size = 64 * mebibyte
)

func newBudget(t *testing.T) (*Budget, *cache.Cache) {
	runtime.GC()
	copies := cache.New(size)
	b := New(size, copies)
	t.Cleanup(func() {
		// Until its next look, the watcher keeps the cache alive, which the next test would count.
		copies.Evict(size)
		b.mu.Lock()
		defer b.mu.Unlock()
		if len(b.jobs) > 0 || b.stats.Reserved != 0 {
			t.Errorf("%d jobs and %d reserved bytes are left", len(b.jobs), b.stats.Reserved)
		}
	})
	return b, copies
}

// hoarder is a job that takes memory when it is told to.
type hoarder struct {
	orders chan int
	taken  chan struct{}
	ended  chan struct{}
	err    error
}

// hoard starts a job that reports its progress toward total MiB.
func hoard(ctx context.Context, b *Budget, total int) *hoarder {
	h := &hoarder{orders: make(chan int), taken: make(chan struct{}), ended: make(chan struct{})}
	ctx, record := trace.Start(ctx)
	go func() {
		defer close(h.ended)
		h.err = b.Run(ctx, record.Progress, func(ctx context.Context) error {
			var held [][]byte
			defer func() { runtime.KeepAlive(held) }()
			for {
				select {
				case <-ctx.Done():
					return ctx.Err()
				case mebibytes, more := <-h.orders:
					if !more {
						return nil
					}
					for range mebibytes {
						held = append(held, make([]byte, mebibyte))
					}
					trace.Advance(ctx, int64(len(held)), int64(total))
					// These two come by themselves too, but at no fixed time.
					runtime.GC()
					b.check()
					h.taken <- struct{}{}
				}
			}
		})
	}()
	return h.take(0)
}

// take adds memory in steps, until the job has it all or has ended.
func (h *hoarder) take(mebibytes int) *hoarder {
	for first := true; first || mebibytes > 0; first = false {
		step := min(mebibytes, 2)
		mebibytes -= step
		select {
		case h.orders <- step:
			<-h.taken
		case <-h.ended:
			return h
		}
	}
	return h
}

func (h *hoarder) finish() error {
	close(h.orders)
	<-h.ended
	return h.err
}

// refusal waits for the job to be stopped, and returns its message.
func (h *hoarder) refusal(t *testing.T, code fault.Code) string {
	t.Helper()
	select {
	case <-h.ended:
	case <-time.After(time.Minute):
		t.Fatal("the job was not stopped")
	}
	if refusal, ok := errors.AsType[*fault.Error](h.err); !ok || refusal.Code != code || refusal.Setting != "--max-memory" {
		t.Fatalf("got %v, want %s", h.err, code)
	}
	return h.err.Error()
}

func mustFinish(t *testing.T, h *hoarder) {
	t.Helper()
	if err := h.finish(); err != nil {
		t.Fatalf("work that fits failed: %v", err)
	}
}

func TestWorkThatCannotFitIsToldWhatItNeeds(t *testing.T) {
	b, _ := newBudget(t)
	message := hoard(t.Context(), b, 300).take(56).refusal(t, fault.LimitExceeded)
	// 300 MiB are three quarters of 400.
	needs, err := humanize.ParseBytes(regexp.MustCompile(`needs about (.*) of memory|$`).FindStringSubmatch(message)[1])
	if err != nil || needs < 360*mebibyte || needs > 440*mebibyte || !strings.Contains(message, "the server has 64 MiB") {
		t.Errorf("got %q, want about 400 MiB", message)
	}
	if message := hoard(t.Context(), b, 0).take(56).refusal(t, fault.LimitExceeded); !strings.Contains(message, "needs at least 6") {
		t.Errorf("without progress, got %q", message)
	}
	if stats := b.Stats(); stats.TooLarge != 2 || stats.Busy != 0 || stats.Live > 8*mebibyte {
		t.Errorf("got %+v", stats)
	}
}

func TestYoungerWorkGivesWayAndFitsLater(t *testing.T) {
	b, _ := newBudget(t)
	older := hoard(t.Context(), b, 30).take(30)
	hoard(t.Context(), b, 30).take(24).refusal(t, fault.Busy)
	// Waiting would not help this one.
	hoard(t.Context(), b, 3000).take(24).refusal(t, fault.LimitExceeded)
	mustFinish(t, older)
	mustFinish(t, hoard(t.Context(), b, 30).take(30))
}

func TestBriefWorkIsNotBlamed(t *testing.T) {
	b, _ := newBudget(t)
	large := hoard(t.Context(), b, 0).take(44)
	brief := hoard(t.Context(), b, 0)
	large.take(6).refusal(t, fault.LimitExceeded)
	mustFinish(t, brief)
}

func TestSmallWorkDoesNotMakeARefusalBusy(t *testing.T) {
	b, _ := newBudget(t)
	small := hoard(t.Context(), b, 0).take(2)
	hoard(t.Context(), b, 0).take(54).refusal(t, fault.LimitExceeded)
	mustFinish(t, small)
}

func TestAllSuspectsStopWhenOneIsSlowTo(t *testing.T) {
	b, _ := newBudget(t)
	growing := hoard(t.Context(), b, 0)
	began, resume, ended := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		ended <- b.Run(t.Context(), func() trace.Progress { return trace.Progress{} }, func(context.Context) error {
			close(began)
			<-resume
			return nil
		})
	}()
	<-began
	growing.take(80).refusal(t, fault.LimitExceeded)
	close(resume)
	if err := <-ended; err != nil {
		t.Errorf("work that finished in spite of its cancellation got %v", err)
	}
}

func TestCacheGivesWayToWork(t *testing.T) {
	b, copies := newBudget(t)
	key := func(i int) cache.Key { return cache.Key{Item: strings.Repeat("i", i)} }
	for i := range 20 {
		_, _ = cache.Get(t.Context(), copies, key(i), func() ([]byte, int64, error) { return make([]byte, 2*mebibyte), 2 * mebibyte, nil })
	}
	mustFinish(t, hoard(t.Context(), b, 20).take(20))
	_, oldest := cache.Peek[[]byte](copies, key(0))
	_, newest := cache.Peek[[]byte](copies, key(19))
	if stats := b.Stats(); oldest || !newest || stats.Cached > 28*mebibyte || stats.Cached+stats.Evicted != 40*mebibyte {
		t.Errorf("oldest kept: %v, newest kept: %v, %+v", oldest, newest, stats)
	}
}

func TestBudgetIsWholeAfterAnyEnd(t *testing.T) {
	b, _ := newBudget(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancelled := hoard(ctx, b, 0).take(40)
	cancel()
	if <-cancelled.ended; !errors.Is(cancelled.err, context.Canceled) {
		t.Errorf("got %v, want the caller's cancellation", cancelled.err)
	}
	for _, fail := range []func() error{func() error { return errors.New("broken") }, func() error { panic("broken") }} {
		err := b.Run(t.Context(), func() trace.Progress { return trace.Progress{} }, func(context.Context) error {
			defer runtime.KeepAlive(make([]byte, 40*mebibyte))
			return fail()
		})
		if err == nil || !strings.Contains(err.Error(), "broken") {
			t.Errorf("got %v, want the work's own error", err)
		}
	}
	mustFinish(t, hoard(t.Context(), b, 40).take(40))
}

func TestReservationsShareHalfTheBudget(t *testing.T) {
	b, _ := newBudget(t)
	first, second := b.Reserve(), b.Reserve()
	resize := func(r *Reservation, bytes int64, want fault.Code) {
		t.Helper()
		if err := r.Resize(bytes); fault.CodeOf(err) != want {
			t.Errorf("reserving %d: got %v, want %q", bytes, err, want)
		}
	}
	resize(first, size/2+1, fault.LimitExceeded)
	resize(first, size/2, "")
	resize(second, 1, fault.Busy)
	kept := first.Split(0.25)
	first.Release()
	resize(second, size*3/8+1, fault.Busy)
	resize(second, size*3/8, "")
	second.Release()
	kept.Release()
}

func TestLimitGarbageKeepsALowerLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2 * size))
	for _, budget := range []int64{size, 3 * size} {
		if New(budget, nil).LimitGarbage(); debug.SetMemoryLimit(-1) != size {
			t.Errorf("after a budget of %d the limit is %d", budget, debug.SetMemoryLimit(-1))
		}
	}
}
