package graphapi

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lamplight/lamplight/osn"
)

// These tests run on a made-up clock, and fail if a goroutine outlives them.

type fakeLogStore struct {
	mu      sync.Mutex
	down    bool
	batches [][]string
}

// write hangs while the store is down.
func (s *fakeLogStore) write(ctx context.Context, entries []osn.LogEntry) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.down {
		s.mu.Unlock()
		<-ctx.Done()
		s.mu.Lock()
		return errors.New("down")
	}
	var batch []string
	for _, e := range entries {
		batch = append(batch, e.Operation)
	}
	s.batches = append(s.batches, batch)
	return nil
}

// after waits, then returns what has been written and sets whether the store is down.
func (s *fakeLogStore) after(d time.Duration, down bool) [][]string {
	time.Sleep(d)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down = down
	return s.batches
}

func logOn(s *fakeLogStore) (l *requestLog, add func(string)) {
	l = newRequestLog(s.write, slog.New(slog.DiscardHandler))
	return l, func(text string) { l.add(osn.LogEntry{AppRequest: osn.AppRequest{At: time.Now(), Operation: text}}) }
}

func TestEntriesAreWrittenTogetherSoonAndOnClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var store fakeLogStore
		l, add := logOn(&store)
		add("a")
		add(strings.Repeat("b", 1<<20))
		if got := store.after(time.Second/4, false); len(got) != 1 || len(got[0]) != 2 || len(got[0][1]) != maxWaitingText {
			t.Fatalf("after a quarter of a second: %.20q", got)
		}
		time.Sleep(time.Hour)
		add("c")
		start := time.Now()
		l.close()
		l.close()
		took := time.Since(start)
		add("too late")
		if got := store.after(time.Hour, false); took != 0 || len(got) != 2 || !slices.Equal(got[1], []string{"c"}) {
			t.Errorf("closing took %v, and left %.20q", took, got)
		}
	})
}

func TestAnOutageBlocksNothingAndKeepsTheLatestEntries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := fakeLogStore{down: true}
		_, add := logOn(&store)
		add("first")
		start := time.Now().Add(time.Second)
		time.Sleep(time.Second)
		for i := range 3 * maxWaiting {
			add(strconv.Itoa(i))
		}
		if time.Since(start) != 0 {
			t.Error("adding waited for the store")
		}
		store.after(10*time.Second, false)
		got := slices.Concat(store.after(time.Minute, false)...)
		if len(got) != maxWaiting || got[0] != strconv.Itoa(2*maxWaiting) || got[len(got)-1] != strconv.Itoa(3*maxWaiting-1) {
			t.Errorf("%d entries were written", len(got))
		}
	})
}

func TestALogGivesUpOnAStoreThatStaysDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := fakeLogStore{down: true}
		l, add := logOn(&store)
		add("a")
		store.after(2*logPatience, false)
		if got := store.after(time.Minute, true); len(got) != 0 {
			t.Errorf("it still wrote %q", got)
		}
		add("b")
		start := time.Now().Add(time.Second)
		time.Sleep(time.Second)
		if l.close(); time.Since(start) > 2*logTimeout {
			t.Errorf("closing took %v", time.Since(start))
		}
	})
}
