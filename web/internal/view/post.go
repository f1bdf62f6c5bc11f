package view

import (
	"cmp"
	"context"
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
	// Shared is set on a copy. Text and Medium are then the original's.
	Shared *Shared
	At     time.Time
	Text   string
	// Medium is "photo", "video" or empty.
	Medium string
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
	owned, ownersErr := owners(ctx, snap, objs)
	authors, authorsErr := snap.Authors(ctx, objs)
	originals, originalsErr := snap.OriginalOwners(ctx, objs)
	details, detailsErr := loadDetails(ctx, snap, objs)
	if err := cmp.Or(ownersErr, authorsErr, originalsErr, detailsErr); err != nil {
		return nil, err
	}

	posts := make([]Post, len(objs))
	for i, o := range objs {
		post := Post{
			ID: o.ID, URL: PostURL(o.ID), LikesURL: LikesURL(o.ID), Anchor: Anchor(o.ID),
			By: owned[i], At: o.CreatedAt, Text: o.Text, Medium: media[o.Type],
			Shareable: o.Shareable, Details: details[i],
		}
		subject := audience.Post
		switch {
		case o.IsCopy:
			subject = audience.Copy
			post.Shared = &Shared{From: PersonOf(originals[i]), FromWall: o.Type == labels.FriendPost, Note: o.Note}
		case o.Type == labels.FriendPost:
			post.By, post.Wall = PersonOf(authors[i]), &owned[i]
		}
		post.Audience = audience.Describe(subject, o.Audience)
		post.Likes.Back = here + "#" + post.Anchor
		posts[i] = post
	}
	return posts, nil
}
