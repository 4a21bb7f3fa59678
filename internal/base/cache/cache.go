// Package cache keeps what was derived from a graph, within a budget of bytes.
package cache

import (
	"container/list"
	"context"
	"sync"
)

// Key names one derived value.
type Key struct {
	// Graph is the graph's name, and Stamp identifies its content.
	Graph, Stamp string
	// Item tells apart the values derived from that content.
	Item string
}

// Cache evicts the least recently used values first. It is safe for concurrent use.
type Cache struct {
	budget int64

	mu      sync.Mutex
	used    int64
	entries map[Key]*entry
	recent  list.List // of the loaded entries, newest first
	// graphs has those of which a value is kept.
	graphs map[string]holding
}

// holding counts the kept values of a graph, which all have one stamp.
type holding struct {
	stamp  string
	values int
}

type entry struct {
	key    Key
	ready  chan struct{}
	loaded bool
	value  any
	bytes  int64
	place  *list.Element
}

// New returns a cache that holds at most budget bytes.
func New(budget int64) *Cache {
	return &Cache{budget: budget, entries: map[Key]*entry{}, graphs: map[string]holding{}}
}

// Get returns the value under key, and calls load when there is none. Callers
// that arrive during a load wait for it; if it fails, one of them loads in turn,
// so nobody inherits another's cancellation. Keeping a value drops those of the
// graph's other stamps. A value larger than the budget is returned but not kept.
func Get[T any](ctx context.Context, c *Cache, key Key, load func() (value T, bytes int64, err error)) (T, error) {
	for {
		e, mine := c.claim(key)
		if mine {
			return fill(c, e, load)
		}
		select {
		case <-e.ready:
			if e.loaded {
				return e.value.(T), nil
			}
		case <-ctx.Done():
			var none T
			return none, ctx.Err()
		}
	}
}

// Peek returns the value under key if it is there, and neither loads nor waits.
func Peek[T any](c *Cache, key Key) (value T, found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.entries[key]
	if e == nil || e.place == nil {
		return value, false
	}
	c.recent.MoveToFront(e.place)
	return e.value.(T), true
}

func fill[T any](c *Cache, e *entry, load func() (T, int64, error)) (T, error) {
	defer c.finish(e)
	value, bytes, err := load()
	e.value, e.bytes, e.loaded = value, bytes, err == nil
	return value, err
}

func (c *Cache) claim(key Key) (e *entry, mine bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e, found := c.entries[key]; found {
		if e.place != nil {
			c.recent.MoveToFront(e.place)
		}
		return e, false
	}
	e = &entry{key: key, ready: make(chan struct{})}
	c.entries[key] = e
	return e, true
}

func (c *Cache) finish(e *entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer close(e.ready)
	if !e.loaded || e.bytes > c.budget {
		delete(c.entries, e.key)
		return
	}
	if c.graphs[e.key.Graph].stamp != e.key.Stamp {
		c.evictGraph(e.key.Graph)
	}
	for c.used+e.bytes > c.budget {
		c.evict(c.recent.Back().Value.(*entry))
	}
	e.place = c.recent.PushFront(e)
	c.used += e.bytes
	c.graphs[e.key.Graph] = holding{e.key.Stamp, c.graphs[e.key.Graph].values + 1}
}

// Forget drops every value of a graph.
func (c *Cache) Forget(graph string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.evictGraph(graph)
}

func (c *Cache) evictGraph(graph string) {
	for key, e := range c.entries {
		if e.place != nil && key.Graph == graph {
			c.evict(e)
		}
	}
}

func (c *Cache) evict(e *entry) {
	c.recent.Remove(e.place)
	delete(c.entries, e.key)
	c.used -= e.bytes
	if held := c.graphs[e.key.Graph]; held.values > 1 {
		c.graphs[e.key.Graph] = holding{held.stamp, held.values - 1}
	} else {
		delete(c.graphs, e.key.Graph)
	}
}
