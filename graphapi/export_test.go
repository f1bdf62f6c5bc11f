package graphapi

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/lamplight/lamplight/osn"
)

// TimeLogWrites returns the nanoseconds spent from now on in writing apps' logs.
// Call it before the first request.
func (a *API) TimeLogWrites() *atomic.Int64 {
	spent, write := new(atomic.Int64), a.requests.write
	a.requests.write = func(ctx context.Context, entries []osn.LogEntry) error {
		start := time.Now()
		defer func() { spent.Add(int64(time.Since(start))) }()
		return write(ctx, entries)
	}
	return spent
}
