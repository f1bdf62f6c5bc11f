package friends

import (
	"context"

	"github.com/lamplight/lamplight/osn"
)

// Actions is how the viewer stands with another member, for the template "friend-actions".
type Actions struct {
	osn.Tie
	// URL is the page on which to change that.
	URL string
}

// LoadActions returns the actions for a member's profile, or nil on the viewer's own.
// It fails for a viewer who is viewing as someone else, since they can do nothing.
func LoadActions(ctx context.Context, snap *osn.Snapshot, member osn.Member) (*Actions, error) {
	me, err := snap.Me(ctx)
	if err != nil || me.ID == member.ID {
		return nil, err
	}
	tie, err := snap.Tie(ctx, member)
	return &Actions{Tie: tie, URL: URL(member.Handle)}, err
}

// Access describes a friend's clearance.
func (a Actions) Access() Access { return Describe(*a.Clearance) }
