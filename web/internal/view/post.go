package view

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Post is a post's card.
type Post struct {
	ID                    uuid.UUID
	URL, LikesURL, Anchor string
	// By wrote or shared it.
	By Person
	// Wall is whose wall By wrote on, if it is not their own.
	Wall *Person
	// Shared is set on a copy. Text and Media are then the original's.
	Shared *Shared
	At     time.Time
	Text   string
	// Medium is "photo", "video" or empty.
	Medium string
	Media  []osn.Media
	// Audience and Shareable are set only for the owner.
	Audience  *audience.Summary
	Shareable bool
	Details
}

// Shared is what a copy adds to its original.
type Shared struct {
	// From owns the original. With FromWall, a friend of theirs wrote it.
	From     Person
	FromWall bool
	Note     string
}

var media = map[labels.Type]string{labels.Photo: "photo", labels.Video: "video"}

// Posts returns the cards of posts, for the page at the address here.
func Posts(ctx context.Context, snap *osn.Snapshot, objs []osn.Object, here string) ([]Post, error) {
	walls, ownersErr := owners(ctx, snap, objs)
	authors, authorsErr := snap.Authors(ctx, objs)
	originals, originalsErr := snap.OriginalOwners(ctx, objs)
	details, detailsErr := loadDetails(ctx, snap, objs)
	if err := cmp.Or(ownersErr, authorsErr, originalsErr, detailsErr); err != nil {
		return nil, err
	}
	people, err := PersonsOf(ctx, snap, slices.Concat(authors, originals))
	if err != nil {
		return nil, err
	}
	by, from := people[:len(objs)], people[len(objs):]

	posts := make([]Post, len(objs))
	for i, o := range objs {
		post := Post{
			ID: o.ID, URL: PostURL(o.ID), LikesURL: LikesURL(o.ID), Anchor: Anchor(o.ID),
			By: by[i], At: o.CreatedAt, Text: o.Text, Medium: media[o.Type], Media: o.Media,
			Shareable: o.Shareable, Details: details[i],
		}
		switch {
		case o.IsCopy:
			post.Shared = &Shared{From: from[i], FromWall: o.Type == labels.FriendPost, Note: o.Note}
		case o.Type == labels.FriendPost:
			post.Wall = &walls[i]
		}
		if post.Controls.Relabel {
			post.Audience = audience.Describe(subjectOf(o), o.Audience)
		}
		post.Likes.Back = here + "#" + post.Anchor
		posts[i] = post
	}
	return posts, nil
}
