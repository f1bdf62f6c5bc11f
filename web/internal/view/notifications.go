package view

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// Notification is an entry in the list of notifications.
type Notification struct {
	// By is nil on a notice from the site. Did follows their name.
	By     *Person
	Did    string
	At     time.Time
	Unread bool
	// Quote is the start of what they wrote.
	Quote string
	// URL leads to what it is about, under the words Open. It is empty where that is hidden.
	URL, Open string
	// TagID is set on a tag, which the viewer may remove.
	TagID string
}

const quoteLength = 140

// Notifications puts notifications into words.
func Notifications(ctx context.Context, snap *osn.Snapshot, all []osn.Notification) ([]Notification, error) {
	actors := make([]*osn.Member, len(all))
	for i, n := range all {
		actors[i] = n.Actor
	}
	people, err := PersonsOf(ctx, snap, actors)
	entries := make([]Notification, len(all))
	for i, n := range all {
		e := Notification{At: n.At, Unread: n.Unread}
		if n.Actor != nil {
			e.By = &people[i]
		}
		if n.TagID != uuid.Nil {
			e.TagID = n.TagID.String()
		}
		if n.Object != nil {
			e.Quote, e.URL, e.Open = quoteOf(*n.Object), whereIs(n), "Open"
		}
		e.describe(n)
		entries[i] = e
	}
	return entries, err
}

func (e *Notification) describe(n osn.Notification) {
	onComment := n.Object != nil && n.Object.ParentID != n.PostID
	either := func(ofPost, ofComment string) string {
		if onComment {
			return ofComment
		}
		return ofPost
	}
	switch n.Event {
	case osn.Commented:
		e.Did = either("commented on your post", "replied to a comment")
	case osn.Liked:
		e.Did = either("liked your post", "liked your comment")
	case osn.Tagged:
		if e.Did = either("tagged you in a post", "tagged you in a comment"); n.Object == nil {
			e.Did = "tagged you in something that you cannot see"
		}
	case osn.WroteOnWall:
		e.Did = "wrote on your wall"
	case osn.Shared:
		e.Did = "shared your post"
	case osn.AskedToBeFriends:
		e.Did, e.URL, e.Open = "would like to be your friend", "/friends", "Answer"
	case osn.BecameFriends:
		e.Did = "is now your friend"
	case osn.PasswordWasReset:
		e.Did = "Your password was reset through a sign-in link. If that was not you, tell whoever runs this site."
		e.URL, e.Open = "/account", "See your sign-ins"
	}
}

// whereIs returns the address at which a notification's object shows.
func whereIs(n osn.Notification) string {
	switch {
	case n.Event == osn.Commented:
		return CommentURL(n.PostID, n.Object.ID)
	case n.Object.ParentID != uuid.Nil && n.Object.ParentID != n.PostID:
		return CommentURL(n.PostID, n.Object.ParentID)
	}
	return PostURL(n.PostID)
}

func quoteOf(o osn.Object) string {
	text := o.Text
	if o.IsCopy {
		text = o.Note
	}
	if runes := []rune(text); len(runes) > quoteLength {
		return string(runes[:quoteLength]) + "…"
	}
	return text
}
