// Package lru is a cache that is bounded by the weight of what it holds, where
// a bound on the number of entries would let a few large ones fill the memory.
package lru

import (
	"container/list"
	"sync"
)

// A Cache drops its least recently used entries to stay within its capacity.
// It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	room    int       // capacity not yet taken
	limit   int       // the weight of the heaviest entry worth keeping
	order   list.List // of K, the most recently used first
	entries map[K]entry[V]
}

type entry[V any] struct {
	value  V
	weight int
	rank   *list.Element
}

// New returns a cache whose entries weigh at most capacity together.
func New[K comparable, V any](capacity int) *Cache[K, V] {
	return &Cache[K, V]{room: capacity, limit: capacity / 4, entries: map[K]entry[V]{}}
}

// Get returns the value for key, calling compute if the cache lacks it.
// Errors are not kept, and neither is a value that would take more than a
// quarter of the cache. Callers that miss at once each compute the value.
func (c *Cache[K, V]) Get(key K, weight int, compute func() (V, error)) (V, error) {
	if value, ok := c.find(key); ok {
		return value, nil
	}
	value, err := compute()
	if err == nil && weight <= c.limit {
		c.keep(key, value, weight)
	}
	return value, err
}

func (c *Cache[K, V]) find(key K) (V, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e, ok := c.entries[key]
	if ok {
		c.order.MoveToFront(e.rank)
	}
	return e.value, ok
}

func (c *Cache[K, V]) keep(key K, value V, weight int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, ok := c.entries[key]; ok {
		return
	}
	for c.room < weight {
		oldest := c.order.Remove(c.order.Back()).(K) //nolint:forcetypeassert // The list holds only keys.
		c.room += c.entries[oldest].weight
		delete(c.entries, oldest)
	}
	c.room -= weight
	c.entries[key] = entry[V]{value, weight, c.order.PushFront(key)}
}
