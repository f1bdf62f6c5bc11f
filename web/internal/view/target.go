package view

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Target is an object in brief, as a page shows it that is about to act on it.
type Target struct {
	Object osn.Object
	Controls
	By Person
	// Home is the address at which it shows, and Above that of what it hangs under.
	// Above a post there is the home page.
	Home, Above string
}

// LoadTarget returns an object in brief, or [osn.ErrNotFound].
func LoadTarget(ctx context.Context, snap *osn.Snapshot, id uuid.UUID) (Target, error) {
	object, err := snap.Object(ctx, id)
	if err != nil {
		return Target{}, err
	}
	objs := []osn.Object{object}
	options, optionsErr := snap.Options(ctx, objs)
	posts, postsErr := snap.PostIDs(ctx, objs)
	by, byErr := pictured(ctx, snap, snap.Authors, objs)
	if err := cmp.Or(optionsErr, postsErr, byErr); err != nil {
		return Target{}, err
	}
	target := Target{Object: object, Controls: controlsOf(object, options[0]), By: by[0], Home: homeOf(object, posts[0]), Above: "/"}
	if !object.Type.IsPost() {
		target.Above = threadPlace(posts[0], object.ParentID)
	}
	return target, nil
}

// LoadParent is [LoadTarget] for a post or a comment. Anything else is not found.
func LoadParent(ctx context.Context, snap *osn.Snapshot, id uuid.UUID) (Target, error) {
	target, err := LoadTarget(ctx, snap, id)
	if err == nil && !target.Object.Type.TakesDependents() {
		return Target{}, osn.ErrNotFound
	}
	return target, err
}

// OwnWords is the text that its author can edit. On a copy that is the note.
func (t Target) OwnWords() string {
	if t.Object.IsCopy {
		return t.Object.Note
	}
	return t.Object.Text
}

// IsComment reports whether it is a comment or a reply.
func (t Target) IsComment() bool { return t.Object.Type == labels.Comment }

// homeOf returns the address at which an object under post shows.
func homeOf(o osn.Object, post uuid.UUID) string {
	if o.Type.TakesDependents() {
		return threadPlace(post, o.ID)
	}
	return threadPlace(post, o.ParentID)
}

// threadPlace returns the address of post itself, or of a comment under it.
func threadPlace(post, id uuid.UUID) string {
	if id == post {
		return PostURL(post)
	}
	return CommentURL(post, id)
}
