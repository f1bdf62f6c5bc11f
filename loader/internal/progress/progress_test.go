package progress

import (
	"strings"
	"testing"
	"time"
)

func TestALogGetsTheRateAndTheTimeLeft(t *testing.T) {
	t.Parallel()
	for total, want := range map[int64]string{
		1_000_000: "Reading: 10%, 10,000 bytes a second, 1m30s left",
		0:         "Reading: 100,000 bytes, 10,000 a second",
	} {
		var out strings.Builder
		step := Bytes(&out, "Reading", total)
		step.logged = step.logged.Add(-relog)
		step.Add(100_000)
		if got := step.describe(10 * time.Second); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
		if !strings.HasPrefix(out.String(), "Reading...\nReading: 10") {
			t.Errorf("the log holds %q", out.String())
		}
	}
}
