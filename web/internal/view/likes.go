package view

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	namedLikers = 3
	// ownLikePages bounds the search for the viewer's own like, each step of which
	// costs osn a pass over all the likes.
	ownLikePages = 50
)

// Likes is who likes a post or a comment, and what its button needs.
type Likes struct {
	People
	Of uuid.UUID
	// Mine is the viewer's own like, or nil.
	Mine *uuid.UUID
	// Back is where the button returns to.
	Back string
	// Frozen says that the button does nothing, as while viewing as someone else.
	Frozen bool
}

// ownLike looks for the viewer's like in a page of likes and those after it, which
// the snapshot has loaded already.
func ownLike(ctx context.Context, snap *osn.Snapshot, parent osn.Object, likes osn.List[osn.Object]) (*uuid.UUID, error) {
	for page := 0; ; page++ {
		if i := slices.IndexFunc(likes.Items, IsMine); i >= 0 {
			return &likes.Items[i].ID, nil
		}
		if !likes.More || page == ownLikePages {
			return nil, nil
		}
		var err error
		if likes, err = likesAfter(ctx, snap, parent, likes.Cursor); err != nil {
			return nil, err
		}
	}
}

// Likers returns a counted page of those who like a post, earliest first.
func Likers(ctx context.Context, snap *osn.Snapshot, post osn.Object, after string) (osn.List[Person], error) {
	likes, err := likesAfter(ctx, snap, post, after)
	if err != nil {
		return osn.List[Person]{}, err
	}
	people, err := pictured(ctx, snap, snap.Owners, likes.Items)
	return osn.List[Person]{Items: people, More: likes.More, Cursor: likes.Cursor, Total: likes.Total}, err
}

func likesAfter(ctx context.Context, snap *osn.Snapshot, parent osn.Object, after string) (osn.List[osn.Object], error) {
	lists, err := snap.Dependents(ctx, []osn.Object{parent}, labels.Like, osn.Page{First: longestPage, After: after, Count: true})
	if err != nil {
		return osn.List[osn.Object]{}, err
	}
	return lists[0], nil
}

// OwnLike returns the id of the viewer's like of a post or a comment, or nil.
func OwnLike(ctx context.Context, snap *osn.Snapshot, parent osn.Object) (*uuid.UUID, error) {
	likes, err := likesAfter(ctx, snap, parent, "")
	if err != nil {
		return nil, err
	}
	return ownLike(ctx, snap, parent, likes)
}
