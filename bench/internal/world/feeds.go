package world

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Circle describes a made-up reader. Each of their friends has PostsEach posts
// that they may read, and Hidden newer ones in all that they may not.
type Circle struct{ Friends, PostsEach, Hidden int }

// Feed is a reader and the posts in their feed, newest first.
type Feed struct {
	Reader Member
	Posts  []uuid.UUID
}

// Feeds makes a site that holds nothing but these circles, since no graph can be
// relied on to have a member with just so many friends. The circles post in random
// turns, so each reader's feed lies scattered among strangers' posts.
func (l *Lab) Feeds(ctx context.Context, circles ...Circle) (*Site, []Feed, error) {
	var edges bytes.Buffer
	node := len(circles)
	for i, c := range circles {
		for range c.Friends {
			fmt.Fprintln(&edges, i, node)
			node++
		}
	}
	s, err := l.Load(ctx, &edges)
	if err != nil {
		return nil, nil, err
	}
	feeds := make([]Feed, len(circles))
	var later []func()
	for i, c := range circles {
		feed := &feeds[i]
		ties, err := s.circleOf(ctx, fmt.Sprint("u", i), &feed.Reader)
		if err != nil {
			return nil, nil, err
		}
		for n := range c.Friends * c.PostsEach {
			t := ties[n%len(ties)]
			post := func() { feed.Posts = append(feed.Posts, s.draft(t.friend, t.label(labels.Text)).PublicID) }
			if c.Hidden > 0 {
				post()
			} else {
				later = append(later, post)
			}
		}
		for n := range c.Hidden {
			later = append(later, func() { s.hide(ties[n%len(ties)]) })
		}
	}
	for _, i := range s.dice.Perm(len(later)) {
		later[i]()
	}
	for _, feed := range feeds {
		slices.Reverse(feed.Posts)
	}
	if err := s.publish(ctx); err != nil {
		return nil, nil, err
	}
	return s, feeds, s.awaitVacuum(ctx)
}

// awaitVacuum vacuums the objects until they can be read from an index alone, for up to five
// seconds. Any older snapshot prevents that, even the brief one of an automatic ANALYZE.
func (s *Site) awaitVacuum(ctx context.Context) error {
	table := s.schema + ".objects"
	for range 20 {
		var done bool
		err := s.Pool.QueryRow(ctx, `SELECT relallvisible >= 0.9 * relpages FROM pg_class WHERE oid = $1::regclass`, table).Scan(&done)
		if done || err != nil {
			return err
		}
		time.Sleep(time.Second / 4)
		if _, err := s.Pool.Exec(ctx, `VACUUM `+table); err != nil {
			return err
		}
	}
	return nil
}

// circleOf finds a reader, and returns their ties.
func (s *Site) circleOf(ctx context.Context, handle string, reader *Member) (_ []tie, err error) {
	var key objects.UserID
	if err := s.Pool.QueryRow(ctx, `SELECT user_id FROM user_handles WHERE handle = $1`, handle).Scan(&key); err != nil {
		return nil, err
	}
	if *reader, err = s.member(ctx, key); err != nil {
		return nil, err
	}
	return s.ties(ctx, key)
}

// hide drafts a friend's post that their clearance misses, by its level or by its groups.
func (s *Site) hide(t tie) {
	label := t.label(labels.Text)
	if t.Level < labels.VeryHigh && s.dice.IntN(2) == 0 {
		label.Level = t.Level + 1
	} else {
		label.Groups = labels.Group(1) &^ t.Groups
	}
	s.draft(t.friend, label)
}

// Visitor is a member of the graph with something to read.
type Visitor struct {
	// Thread is a friend's post with its comments, and names the member.
	Thread Tree
	// Topic is a second post, to comment on.
	Topic Post
	// FeedLength is the least number of posts in their feed.
	FeedLength int
}

// Visitors draws up to n members from all over the graph. For each, up to 50
// friends post once in sight and once out of it.
func (s *Site) Visitors(ctx context.Context, n, comments int) ([]Visitor, error) {
	readers, err := s.readers(ctx, n)
	if err != nil {
		return nil, err
	}
	visitors := make([]Visitor, len(readers))
	for i, r := range readers {
		posters := admitting(r.ties, labels.Text, 50)
		for _, t := range posters {
			s.draft(t.friend, t.label(labels.Text))
			s.hide(t)
		}
		visitors[i] = Visitor{Thread: s.grow(r, comments, minBreadth), Topic: s.postFor(r), FeedLength: len(posters) + 2}
	}
	return visitors, s.publish(ctx)
}
