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
	waiting    atomic.Int64
	maxWaiting int64
	maxWait    time.Duration
}

func newGate(turns int, maxWaiting int64, maxWait time.Duration) *gate {
	return &gate{turns: make(chan struct{}, turns), maxWaiting: maxWaiting, maxWait: maxWait}
}

// enter reports whether the caller has a turn, which it must end with leave.
func (g *gate) enter(ctx context.Context) bool {
	select {
	case g.turns <- struct{}{}:
		return true
	default:
	}
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > g.maxWaiting {
		return false
	}
	select {
	case g.turns <- struct{}{}:
		return true
	case <-time.After(g.maxWait):
	case <-ctx.Done():
	}
	return false
}

func (g *gate) leave() { <-g.turns }
