package cache

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// held reports whether key was in the cache, and puts it there.
func held(t *testing.T, c *Cache, key Key, bytes int64) bool {
	t.Helper()
	hit := true
	got, err := Get(t.Context(), c, key, func() (Key, int64, error) { hit = false; return key, bytes, nil })
	if got != key || err != nil {
		t.Fatalf("Get(%v) = %v, %v", key, got, err)
	}
	return hit
}

func TestEvictsTheLeastRecentlyUsed(t *testing.T) {
	c := New(100)
	a, b, d, huge := Key{Graph: "a"}, Key{Graph: "b"}, Key{Graph: "d"}, Key{Graph: "huge"}
	for i, step := range []struct {
		key   Key
		bytes int64
		hit   bool
	}{
		{a, 40, false}, {b, 40, false}, {a, 40, true}, {d, 40, false},
		{huge, 101, false}, {huge, 101, false}, {a, 40, true}, {d, 40, true}, {b, 40, false},
	} {
		if hit := held(t, c, step.key, step.bytes); hit != step.hit || c.used > 100 {
			t.Fatalf("step %d: hit %v, with %d bytes used", i, hit, c.used)
		}
	}
}

func TestANewStampDropsTheOld(t *testing.T) {
	c := New(100)
	held(t, c, Key{"g", "1", "names"}, 10)
	held(t, c, Key{"g", "1", "arcs"}, 10)
	held(t, c, Key{"other", "1", "arcs"}, 1)
	held(t, c, Key{"g", "2", "arcs"}, 20)
	if c.used != 21 {
		t.Errorf("%d bytes used, want 21", c.used)
	}
	c.Forget("g")
	if c.used != 1 {
		t.Errorf("%d bytes used after Forget, want 1", c.used)
	}
}

func TestPeekCountsAsAUseAndLoadsNothing(t *testing.T) {
	c := New(100)
	a, b := Key{Graph: "a"}, Key{Graph: "b"}
	held(t, c, a, 40)
	held(t, c, b, 40)
	if got, found := Peek[Key](c, a); !found || got != a {
		t.Errorf("got %v, %v", got, found)
	}
	held(t, c, Key{Graph: "d"}, 40)
	if _, found := Peek[Key](c, b); found || !held(t, c, a, 40) || len(c.graphs) != 2 {
		t.Errorf("b is kept: %v; the graphs are %v", found, c.graphs)
	}
}

func TestWaitersShareALoadButNotAFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := New(100)
		var loads, failures atomic.Int32
		var callers sync.WaitGroup
		for range 10 {
			callers.Go(func() {
				_, err := Get(t.Context(), c, Key{}, func() (int, int64, error) {
					time.Sleep(time.Second)
					if loads.Add(1) == 1 {
						return 0, 0, errors.New("cancelled")
					}
					return 7, 1, nil
				})
				if err != nil {
					failures.Add(1)
				}
			})
		}
		callers.Wait()
		if loads.Load() != 2 || failures.Load() != 1 {
			t.Errorf("%d loads and %d failures, want 2 and 1", loads.Load(), failures.Load())
		}
	})
}
