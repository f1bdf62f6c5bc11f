package graphapi

import (
	"context"
	"time"

	"github.com/lamplight/lamplight/osn"
)

// TimeLogWrites appends to times how long each write of the apps' logs takes.
// Call it before the first request, and read times after [API.Close].
func (a *API) TimeLogWrites(times *[]time.Duration) {
	write := a.requests.write
	a.requests.write = func(ctx context.Context, entries []osn.LogEntry) error {
		start := time.Now()
		defer func() { *times = append(*times, time.Since(start)) }()
		return write(ctx, entries)
	}
}
