package scaletest

import (
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/heap"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
)

// BenchmarkTreeVsFloor reads a thread of 10,000 comments, each with a label that
// needs a clearance, against fetching the same rows and columns with no check.
func BenchmarkTreeVsFloor(b *testing.B) {
	const size, friends = 10_000, 500
	s := newSite(b, testdb.New(b), friends)
	for i := 2; i < friends; i++ {
		s.befriend(0, i)
	}
	post := s.post(1)
	s.grow(post, size, 100, labels.Low)
	s.grow(s.post(1), 10*size, 1, labels.Low)
	must(s.pool.Exec(s.ctx, `VACUUM ANALYZE`))

	var root int64
	s.check(s.pool.QueryRow(s.ctx, `SELECT object_id FROM object_ids WHERE public_id = $1`, post).Scan(&root))
	compare(b,
		func() int { return len(s.thread(0, post, "").Items) },
		func() int { return s.fetchUnchecked(root, size) })
}

// fetchUnchecked is the floor: the driver's plain way to keep a tree's rows.
func (s *site) fetchUnchecked(root int64, size int) int {
	type row struct {
		id, wall, root, parent, owner, author, groups int64
		level, kind                                   int16
		shareable                                     bool
		createdAt                                     time.Time
		publicID                                      pgtype.UUID
		sources                                       pgtype.FlatArray[int64]
		body                                          string
	}
	var r row
	all := make([]row, 0, size)
	rows := must(s.pool.Query(s.ctx, `
		SELECT id, wall, root, parent, owner, author, groups, level, type, shareable, created_at, public_id, sources, body
		FROM objects WHERE root = $1`, root))
	must(pgx.ForEachRow(rows, []any{
		&r.id, &r.wall, &r.root, &r.parent, &r.owner, &r.author, &r.groups, &r.level, &r.kind, &r.shareable,
		&r.createdAt, &r.publicID, &r.sources, &r.body,
	}, func() error {
		all = append(all, r)
		return nil
	}))
	return len(all)
}

// BenchmarkChainVsPost reads the last of 50 copies, against one post.
func BenchmarkChainVsPost(b *testing.B) {
	s := newSite(b, testdb.New(b), 2_000)
	original, last := s.chain(50)
	s.grow(s.post(1), 20_000, 1, labels.Low)
	must(s.pool.Exec(s.ctx, `VACUUM ANALYZE`))
	compare(b,
		func() int { return len(must(s.object(51, last)).Text) },
		func() int { return len(must(s.object(1, original)).Text) })
}

// compare runs both in turn, so that noise falls on both, and reports their
// medians and the ratio of those. They must return the same amount.
func compare(b *testing.B, measured, base func() int) {
	heap.Reserve() // as the server does
	var times [2][]time.Duration
	for b.Loop() {
		var amounts [2]int
		for i, f := range []func() int{measured, base} {
			start := time.Now()
			amounts[i] = f()
			times[i] = append(times[i], time.Since(start))
		}
		if amounts[0] != amounts[1] || amounts[0] == 0 {
			b.Fatalf("the two read %v", amounts)
		}
	}
	median := func(all []time.Duration) float64 {
		slices.Sort(all)
		return all[len(all)/2].Seconds() * 1e3
	}
	b.ReportMetric(median(times[0]), "ms")
	b.ReportMetric(median(times[1]), "base-ms")
	b.ReportMetric(median(times[0])/median(times[1]), "ratio")
	b.ReportMetric(0, "ns/op")
}
