package graphapi

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lamplight/lamplight/osn"
)

const (
	// logDelay is how long an entry waits for others to be written with.
	logDelay = 200 * time.Millisecond
	// A write is given up after logTimeout, and tried again after logRetryDelay,
	// with those of its entries that are younger than logPatience.
	logTimeout    = 5 * time.Second
	logRetryDelay = time.Second
	logPatience   = time.Minute

	// At most maxWaiting entries wait, and as many are being written. Each holds at
	// most maxWaitingText bytes of its operation, which is more than is stored.
	maxWaiting     = 4096
	maxWaitingText = 2048
)

// A requestLog writes apps' logs in batches, so that no request waits for it. When
// the database falls behind, the oldest entries are dropped. What an app has seen
// does not depend on it. It has a goroutine only while entries wait.
type requestLog struct {
	write func(context.Context, []osn.LogEntry) error
	log   *slog.Logger

	closing chan struct{}
	writer  sync.WaitGroup

	mu              sync.Mutex
	waiting         []osn.LogEntry // oldest first
	dropped         int            // since that was last reported
	writing, closed bool
}

func newRequestLog(write func(context.Context, []osn.LogEntry) error, log *slog.Logger) *requestLog {
	return &requestLog{write: write, log: log, closing: make(chan struct{})}
}

func (l *requestLog) add(entry osn.LogEntry) {
	if len(entry.Operation) > maxWaitingText {
		entry.Operation = entry.Operation[:maxWaitingText]
	}
	entry.Operation = strings.Clone(entry.Operation) // It may be a small part of a large request.
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return
	}
	if len(l.waiting) == maxWaiting {
		l.drop(maxWaiting / 8) // Many at once, since the rest have to move.
	}
	l.waiting = append(l.waiting, entry)
	if !l.writing {
		l.writing = true
		l.writer.Go(l.writeAll)
	}
}

// drop forgets the n oldest entries. The caller holds the lock.
func (l *requestLog) drop(n int) {
	l.waiting, l.dropped = slices.Delete(l.waiting, 0, n), l.dropped+n
}

// writeAll writes batches until none is left.
func (l *requestLog) writeAll() {
	for delay := logDelay; ; {
		select {
		case <-time.After(delay):
		case <-l.closing:
		}
		batch, last := l.take()
		if len(batch) == 0 {
			return
		}
		ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
		err := l.write(ctx, batch)
		cancel()
		if delay = logDelay; err != nil {
			l.log.Error("the log of apps' requests could not be written", "error", err, "entries", len(batch))
			if last {
				return
			}
			l.putBack(batch)
			delay = logRetryDelay
		}
	}
}

// take returns all that waits, and whether no more can follow. If nothing waits, the writer must end.
func (l *requestLog) take() (batch []osn.LogEntry, last bool) {
	l.mu.Lock()
	batch, last, dropped := l.waiting, l.closed, l.dropped
	l.waiting, l.dropped, l.writing = nil, 0, len(batch) > 0
	l.mu.Unlock()
	if dropped > 0 {
		l.log.Warn("entries were dropped from the log of apps' requests", "entries", dropped)
	}
	return batch, last
}

func (l *requestLog) putBack(batch []osn.LogEntry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = append(batch, l.waiting...)
	stale := 0
	for stale < len(l.waiting) && time.Since(l.waiting[stale].At) > logPatience {
		stale++
	}
	l.drop(max(stale, len(l.waiting)-maxWaiting))
}

// close returns once all that waits has been written, or has failed once more.
func (l *requestLog) close() {
	l.mu.Lock()
	if !l.closed {
		l.closed = true
		close(l.closing)
	}
	l.mu.Unlock()
	l.writer.Wait()
}
