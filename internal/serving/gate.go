package serving

import (
	"context"
	"sync/atomic"
	"time"
)

// A gate lets a few requests be worked on at once, and keeps a bounded queue of
// others, in the order of their coming. Past that, a refusal at once serves better
// than a late answer.
type gate struct {
	turns      chan struct{}
	maxWaiting int64
	maxWait    time.Duration
	waiting    atomic.Int64
	// room is how long the queue may be now. It shrinks when a wait was in vain, so
	// that a slow server too refuses at once, and grows again as waits get short.
	// It is an estimate, so an update that is lost does no harm.
	room atomic.Int64
}

func newGate(turns int, maxWaiting int64, maxWait time.Duration) *gate {
	g := &gate{turns: make(chan struct{}, turns), maxWaiting: maxWaiting, maxWait: maxWait}
	g.room.Store(maxWaiting)
	return g
}

// enter reports whether the caller has a turn, which it must end with leave.
func (g *gate) enter(ctx context.Context) bool {
	select {
	case g.turns <- struct{}{}:
		g.room.Store(g.maxWaiting)
		return true
	default:
	}
	place, start := g.waiting.Add(1), time.Now()
	defer g.waiting.Add(-1)
	if place > g.room.Load() {
		return false
	}
	select {
	case g.turns <- struct{}{}:
		if time.Since(start) < g.maxWait/2 {
			g.room.Store(min(g.room.Load()+1, g.maxWaiting))
		}
		return true
	case <-time.After(g.maxWait):
		g.room.Store(min(g.room.Load(), place*3/4))
	case <-ctx.Done():
	}
	return false
}

func (g *gate) leave() { <-g.turns }
