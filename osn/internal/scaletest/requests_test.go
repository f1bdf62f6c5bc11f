package scaletest

import (
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
)

// BenchmarkRequests runs on whatever database the tests are given, so that a
// cluster can be set beside a single server.
func BenchmarkRequests(b *testing.B) {
	const friends = 50
	pool, trips := testdb.Counted(b)
	s := newSite(b, pool, friends+2)
	post, lastCopy := s.chain(friends)
	thread := s.post(1)
	s.grow(thread, 1_000, 1, labels.Unclassified)
	for i := 2; i <= friends; i++ {
		s.befriend(0, i)
		must(s.Like(s.ctx, s.viewers[0], s.post(i), nil))
	}
	for _, request := range []struct {
		name string
		send func()
	}{
		{"post", func() { must(s.Object(s.ctx, s.viewers[1], post)) }},
		{"chain of 50", func() { must(s.Object(s.ctx, s.viewers[friends+1], lastCopy)) }},
		{"thread of 1000", func() { s.thread(0, thread, "") }},
		{"feed page", func() { s.feedPage(0, 20) }},
		{"comment", func() { must(s.Comment(s.ctx, s.viewers[1], post, "answer", nil)) }},
	} {
		b.Run(request.name, func(b *testing.B) {
			for range 10 {
				request.send()
			}
			for b.Loop() {
				request.send()
			}
			b.ReportMetric(float64(trips.During(request.send)), "trips")
		})
	}
}
