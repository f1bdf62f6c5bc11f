package throttle

import (
	"strconv"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/limits"
)

func TestThrottle(t *testing.T) {
	throttle, start := New(limits.Rate{Burst: 2, Interval: 4 * time.Second}), time.Now()
	take := func(key string, after, want time.Duration) {
		t.Helper()
		if got := throttle.Take(key, start.Add(after)); got != want {
			t.Errorf("%s after %v must wait %v, want %v", key, after, got, want)
		}
	}
	take("a", 0, 0)
	take("a", 0, 0)
	take("a", 0, 4*time.Second)
	take("a", time.Second, 3*time.Second) // the refusal did not lengthen the wait

	// A flood of other keys is let through, and does not free this one.
	for i := range 3 * buckets {
		if key := strconv.Itoa(i); throttle.index(key) != throttle.index("a") {
			if fresh := throttle.buckets[throttle.index(key)] == nil; throttle.Take(key, start) > 0 && fresh {
				t.Fatalf("the new key %s must wait", key)
			}
		}
	}
	take("a", 2*time.Second, 2*time.Second)
	take("a", 4*time.Second, 0)
	throttle.Reset("a")
	take("a", 4*time.Second, 0)
}
