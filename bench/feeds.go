package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	feedPage       = 20
	postsPerFriend = 3
)

func measureFeeds(ctx context.Context, s *session, out *report.Experiment) error {
	few, many, hidden := s.sizes.fewFriends, s.sizes.manyFriends, s.sizes.hiddenPosts
	site, feeds, err := s.lab.Feeds(ctx,
		world.Circle{Friends: few, PostsEach: postsPerFriend},
		world.Circle{Friends: many, PostsEach: postsPerFriend},
		world.Circle{Friends: few, PostsEach: postsPerFriend, Hidden: hidden},
		world.Circle{Friends: 2 * many, PostsEach: postsPerFriend}) // strangers to all three
	if err != nil {
		return err
	}
	m, err := s.compare(ctx, s.Time, readFeed(ctx, site, feeds[0]), readFeed(ctx, site, feeds[1]), readFeed(ctx, site, feeds[2]))
	if err != nil {
		return err
	}
	out.Ratios = append(out.Ratios,
		m.ratio("feedManyVsFew", report.Sprintf("the feed with %d friends, over that with %d", many, few), 1, 0, 5),
		m.ratio("feedHiddenVsFew", report.Sprintf("the feed behind %d hidden posts, over that behind none", hidden), 2, 0, 5))
	out.Figures = append(out.Figures, m.bars("feed", "Reading the first page of the feed",
		report.Sprintf("%d friends", few), report.Sprintf("%d friends", many), report.Sprintf("%d friends, %d hidden posts", few, hidden)))
	out.Note("The readers are on a made-up site of %d members, who post %d times each in random turns. A page holds %d.", site.Users, postsPerFriend, feedPage)
	return nil
}

func readFeed(ctx context.Context, site *world.Site, feed world.Feed) side {
	return timed([]world.Feed{feed}, func(f world.Feed) (page osn.List[osn.Object], err error) {
		err = site.Service.Read(ctx, f.Reader.Viewer, func(snap *osn.Snapshot) error {
			page, err = snap.Feed(ctx, labels.AllTypes, false, osn.Page{First: feedPage})
			return err
		})
		return page, err
	}, func(f world.Feed, page osn.List[osn.Object]) error {
		if !slices.EqualFunc(page.Items, f.Posts[:feedPage], func(o osn.Object, id uuid.UUID) bool { return o.ID == id }) {
			return fmt.Errorf("a page of %d posts is not the newest %d in sight", len(page.Items), feedPage)
		}
		return nil
	})
}
