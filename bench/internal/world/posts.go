package world

import (
	"context"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Post is a post or a copy, and a friend of its owner who reads it by a clearance.
type Post struct {
	*Object
	Reader Member
}

// Posts makes up to n posts, for readers from all over the graph.
func (s *Site) Posts(ctx context.Context, n int) ([]Post, error) {
	readers, err := s.readers(ctx, n)
	if err != nil {
		return nil, err
	}
	posts := make([]Post, len(readers))
	for i, r := range readers {
		posts[i] = s.postFor(r)
	}
	return posts, s.publish(ctx)
}

// reader is a member and their ties, of which at least one admits a text.
type reader struct {
	Member
	ties []tie
}

// readers draws up to n different ones, and at least one.
func (s *Site) readers(ctx context.Context, n int) ([]reader, error) {
	keys, err := s.sample(ctx, 2*n+100)
	if err != nil {
		return nil, err
	}
	var readers []reader
	drawn := map[objects.UserID]bool{}
	for _, key := range keys {
		if drawn[key] {
			continue
		}
		drawn[key] = true
		ties, err := s.ties(ctx, key)
		if err != nil {
			return nil, err
		}
		if admitting(ties, labels.Text, 1) == nil {
			continue
		}
		member, err := s.member(ctx, key)
		if err != nil {
			return nil, err
		}
		if readers = append(readers, reader{member, ties}); len(readers) == n {
			break
		}
	}
	if len(readers) == 0 {
		return nil, errNoReader
	}
	return readers, nil
}

var errNoReader = &TooSmallError{"member whose clearance lets them read a friend's post"}

func (s *Site) postFor(r reader) Post {
	owner := admitting(r.ties, labels.Text, 1)[0]
	return Post{s.draft(owner.friend, owner.label(labels.Text)), r.Member}
}
