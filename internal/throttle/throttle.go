// Package throttle limits how often something may happen per key, in fixed memory.
package throttle

import (
	"hash/maphash"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/lamplight/lamplight/internal/limits"
)

const buckets = 1 << 15

// Throttle spreads keys over a fixed number of token buckets, by a secret hash.
// Nothing is evicted, so a flood of new keys frees no old one; the price is that
// two keys now and then share a bucket.
//
// It is safe for concurrent use. A nil Throttle allows everything.
type Throttle struct {
	burst int
	limit rate.Limit
	seed  maphash.Seed

	mu      sync.Mutex
	buckets [buckets]*rate.Limiter
}

// New allows each key its own r.
func New(r limits.Rate) *Throttle {
	return &Throttle{burst: r.Burst, limit: rate.Every(r.Interval), seed: maphash.MakeSeed()}
}

// Take counts an event and returns 0, or returns how long key must wait for one.
// An event that must wait is not counted.
func (t *Throttle) Take(key string, now time.Time) time.Duration {
	if t == nil {
		return 0
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	i := t.index(key)
	if t.buckets[i] == nil {
		t.buckets[i] = rate.NewLimiter(t.limit, t.burst)
	}
	event := t.buckets[i].ReserveN(now, 1)
	wait := event.DelayFrom(now)
	if wait > 0 {
		event.CancelAt(now)
	}
	return wait
}

// Reset gives key its whole burst again.
func (t *Throttle) Reset(key string) {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.buckets[t.index(key)] = nil
}

func (t *Throttle) index(key string) uint64 { return maphash.String(t.seed, key) % buckets }
