package scaletest

import (
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// mostOnCluster allows for finding shards, and for the recheck.
const mostOnCluster = 9

// Each count includes the start and the end of the transaction.
func TestRoundTripsDoNotGrow(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newSite(t, pool, 102)
	expect := func(want int, what string, read func()) {
		t.Helper()
		got := trips.During(read)
		if testdb.OnCluster() && got <= mostOnCluster {
			t.Logf("%s took %d round trips", what, got)
		} else if got != want {
			t.Errorf("%s took %d round trips, want %d", what, got, want)
		}
	}

	for _, copies := range []int{0, 1, 100} {
		_, last := s.chain(copies)
		expect(2, "a post or copy in a snapshot", func() { must(s.object(copies+1, last)) })
		expect(1, "a post or copy alone", func() { must(s.Object(s.ctx, s.viewers[copies+1], last)) })
	}

	for _, size := range []int{2, 2_000} {
		post := s.post(0)
		deepest := s.grow(post, size, size, labels.Unclassified)
		expect(4, "a comment", func() { must(s.object(1, deepest)) })

		post = s.post(0)
		s.grow(post, size, 1, labels.Low)
		expect(4, "a thread", func() { s.thread(1, post, "") })
	}

	var posts []uuid.UUID
	for i := 2; i < 102; i++ {
		s.befriend(0, i)
		posts = append(posts, s.post(i))
		must(s.Like(s.ctx, s.viewers[0], posts[len(posts)-1], nil))
	}
	for _, first := range []int{1, 100} {
		expect(5, "a page of the feed with owners and counts", func() { s.feedPage(0, first) })
	}

	for range 300 {
		must(s.Post(s.ctx, s.viewers[2], osn.Post{Text: "hidden", Audience: osn.Audience{Level: labels.High}}))
	}
	expect(5, "a page of the feed behind hidden posts", func() { s.feedPage(0, 20) })
}

func (s *site) feedPage(member, first int) {
	s.read(member, func(snap *osn.Snapshot) {
		posts := must(snap.Feed(s.ctx, labels.AllTypes, false, osn.Page{First: first, Count: true})).Items
		owners := must(snap.Owners(s.ctx, posts))
		likes := must(snap.Dependents(s.ctx, posts, labels.Like, osn.Page{Count: true}))
		must(snap.Dependents(s.ctx, posts, labels.Comment, osn.Page{Count: true}))
		if len(posts) != first || owners[first-1] == nil || likes[first-1].Total != 1 {
			s.Errorf("the page of %d is not whole", first)
		}
	})
}

func TestNotificationsTakeAsManyRoundTripsHoweverMany(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newSite(t, pool, 2)
	var counts []int
	for _, more := range []int{1, 120} {
		for range more {
			must(s.Comment(s.ctx, s.viewers[1], s.post(0), "answer", nil))
		}
		counts = append(counts, trips.During(func() {
			s.read(0, func(snap *osn.Snapshot) {
				must(snap.Unread(s.ctx))
				must(snap.Notifications(s.ctx, osn.Page{First: 50}))
			})
		}))
	}
	if counts[0] != counts[1] {
		t.Errorf("few and many took %v round trips", counts)
	}
}
