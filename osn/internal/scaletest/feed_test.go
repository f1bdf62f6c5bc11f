package scaletest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// With many friends a page comes from the site's newest posts. Behind a run of
// strangers' posts, and at the end, it comes from the friends' walls.
func TestTheFeedOfManyFriendsHoldsWhatEachPostAloneGives(t *testing.T) {
	t.Parallel()
	const friends, blocked, stranger = 70, 5, 71
	s := newSite(t, testdb.New(t), stranger+1)
	for i := 2; i <= friends; i++ {
		s.befriend(0, i)
	}
	random := rand.New(rand.NewPCG(1, 2))
	authors := map[uuid.UUID]int{}
	var newestFirst []uuid.UUID
	for i := range 330 {
		author := random.IntN(stranger + 1)
		if i > 100 && i < 200 {
			author = stranger
		}
		audience := osn.Audience{Level: labels.Level(random.IntN(6)), Groups: []string{osn.FriendsGroup}}
		id := must(s.Post(s.ctx, s.viewers[author], osn.Post{Text: "news", Audience: audience})).ID
		authors[id], newestFirst = author, slices.Insert(newestFirst, 0, id)
	}
	newestFirst = slices.Insert(newestFirst, 0, s.post(0))
	s.check(s.Block(s.ctx, s.viewers[blocked], s.members[0].ID))

	for _, mine := range []bool{false, true} {
		want := slices.DeleteFunc(slices.Clone(newestFirst), func(id uuid.UUID) bool {
			_, err := s.Object(s.ctx, s.viewers[0], id)
			return err != nil || authors[id] == stranger || authors[id] == 0 && !mine
		})
		var got []uuid.UUID
		for page := (osn.List[osn.Object]{More: true}); page.More; {
			s.read(0, func(snap *osn.Snapshot) {
				page = must(snap.Feed(s.ctx, labels.AllTypes, mine, osn.Page{First: 5, After: page.Cursor}))
			})
			for _, o := range page.Items {
				got = append(got, o.ID)
			}
		}
		if len(want) < 100 || !slices.Equal(got, want) {
			t.Errorf("with mine %v, the feed has %d posts, and not the %d that are visible", mine, len(got), len(want))
		}
	}
}
