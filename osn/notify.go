package osn

import (
	"context"
	"time"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Event is what a notification tells of, spelled as in the API.
type Event string

// The events that a member is told of.
const (
	// Commented: on a post of theirs, at any depth, or in answer to their comment.
	Commented Event = "COMMENTED"
	// Liked: a post or comment that they own or wrote.
	Liked Event = "LIKED"
	// Tagged: them.
	Tagged Event = "TAGGED"
	// WroteOnWall: on theirs.
	WroteOnWall Event = "WROTE_ON_WALL"
	// Shared: a post of theirs.
	Shared Event = "SHARED"
	// AskedToBeFriends shows for as long as the request stands.
	AskedToBeFriends Event = "ASKED_TO_BE_FRIENDS"
	// BecameFriends: someone accepted their request.
	BecameFriends Event = "BECAME_FRIENDS"
	// PasswordWasReset: through a sign-in link.
	PasswordWasReset Event = "PASSWORD_WAS_RESET"
)

// Notifications are dropped by age. Were they dropped by number, hidden ones
// would push out visible ones, and so tell of themselves.
const notificationLifetime = 90 * 24 * time.Hour

// notifyOf tells a member of something that the viewer did, and that made no object.
func (c *change) notifyOf(event Event, recipient objects.UserID) {
	c.tx.Notify(recipient, store.Notification{Kind: string(event), Actor: c.me.ID}, notificationLifetime)
}

// notice tells a member of something that happened to their account.
func notice(tx *store.Tx, recipient objects.UserID, event Event) {
	tx.Notify(recipient, store.Notification{Kind: string(event)}, notificationLifetime)
}

// announce tells those whom a new object concerns, if they can see it. What they
// cannot see is not stored, so that nobody can slow their pages with it.
func (c *change) announce(ctx context.Context, n *node) error {
	event, concerned := concerns(n)
	recipients := map[objects.UserID]bool{}
	for _, member := range concerned {
		if member == c.me.ID {
			continue
		}
		recipients[member] = true
		c.facts.wantBlocks(member)
		for _, above := range n.lineage() {
			c.facts.wantClearance(above.Owner, member)
		}
	}
	if len(recipients) == 0 {
		return nil
	}
	if err := c.facts.load(ctx); err != nil {
		return err
	}
	read := enforcement.Request{Privilege: enforcement.Read, Path: n.path()}
	for member := range recipients {
		if event == Tagged || (enforcement.Monitor{Facts: c.facts, User: member}).Decide(read).Granted() {
			c.tx.Notify(member, store.Notification{Kind: string(event), Actor: c.me.ID, Object: n.PublicID, Urgent: event == Tagged}, notificationLifetime)
		}
	}
	return nil
}

// concerns returns what making n amounts to, and who would want to know.
func concerns(n *node) (Event, []objects.UserID) {
	switch {
	case n.source != nil:
		return Shared, []objects.UserID{n.source.Owner, n.original().Owner}
	case n.Label.Type == labels.FriendPost:
		return WroteOnWall, []objects.UserID{n.Owner}
	case n.Label.Type == labels.Tag:
		return Tagged, []objects.UserID{n.Owner}
	case n.Label.Type == labels.Like:
		return Liked, []objects.UserID{n.parent.Owner, n.parent.Author}
	case n.Label.Type == labels.Comment:
		return Commented, []objects.UserID{n.Wall, n.parent.Author}
	}
	return "", nil
}
