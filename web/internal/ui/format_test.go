package ui

import (
	"strings"
	"testing"
	"time"
)

func TestFormats(t *testing.T) {
	now := time.Date(2026, time.March, 14, 12, 0, 0, 0, time.UTC)
	full := strings.Repeat("é", excerptLength)
	for _, c := range [][2]string{
		{ago(now.Add(time.Hour), now), "just now"},
		{ago(now.Add(-time.Minute), now), "1 minute ago"},
		{ago(now.Add(-23*time.Hour), now), "23 hours ago"},
		{ago(now.Add(-6*day), now), "6 days ago"},
		{ago(now.Add(-7*day), now), "7 Mar 2026"},
		{count(1200, "reply"), "1,200 replies"},
		{excerpt(full), full},
		{excerpt(full + "é"), full + "…"},
		{excerpt(full[:len(full)-8] + " unfinished"), full[:len(full)-8] + "…"},
		{excerpt(strings.Repeat("a\n", 50)), strings.Repeat("a\n", excerptLines-1) + "a…"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
