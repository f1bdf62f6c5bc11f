package ui

import (
	"net/url"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Friends lists the viewer's friends, with the form that changes many at once.
type Friends struct {
	Frame
	List friends.List
	// Requests counts those who wait for an answer.
	Requests      int
	Done, Refused string
}

// FriendTie is where the viewer asks, answers or changes one member.
type FriendTie struct {
	Frame
	Person        view.Person
	Tie           *friends.Actions
	Form          *friends.ClearanceForm
	Done, Refused string
}

// FriendParting asks whether to unfriend or to block a member.
type FriendParting struct {
	Frame
	Person view.Person
	ID     uuid.UUID
	Block  bool
	// Gain is what they would see of public places as a stranger, if that can be more than now.
	Gain *locations.Sight
}

// FriendChange says what a change of clearances or groups would do, and asks whether to save it.
type FriendChange struct {
	Frame
	Effect   osn.Effect
	Outcomes []friends.Outcome
	// Deletes names the group to be deleted, if any.
	Deletes string
	// Form is the form that asked for the change, to be sent again.
	Form    url.Values
	Refused string
}

// Gains lists who would see the viewer's places more exactly.
func (c FriendChange) Gains() []locations.Gain { return locations.Gains(c.Effect) }

// FriendEntries is a page of requests or blocks.
type FriendEntries struct {
	Entries []FriendEntry
	Paging  view.Paging
}

// FriendEntry is one of [FriendEntries].
type FriendEntry struct {
	view.Person
	ID uuid.UUID
}

// TieURL is the page on which to decide about them.
func (e FriendEntry) TieURL() string { return friends.URL(e.Handle) }

// FriendRequests lists the requests that wait for an answer, both ways.
type FriendRequests struct {
	Frame
	Received, Sent FriendEntries
	Done           string
}

// FriendBlocks lists whom the viewer has blocked.
type FriendBlocks struct {
	Frame
	Blocked FriendEntries
	Done    string
}

// FriendGroups lists the viewer's groups.
type FriendGroups struct {
	Frame
	Groups []friends.Group
	// Typed is a refused name: for the group Renaming, or else for a new one.
	Typed, Renaming string
	Done, Refused   string
}

// FriendDefaults holds the default clearance, and the labels of the wall and the friend list.
type FriendDefaults struct {
	Frame
	Clearance     *friends.ClearanceForm
	Wall, List    *friends.RuleForm
	Done, Refused string
}

// FriendOverview is the picture of who reads how much.
type FriendOverview struct {
	Frame
	Overview friends.Overview
}

func (Friends) template() string        { return "friends" }
func (FriendTie) template() string      { return "friends-tie" }
func (FriendParting) template() string  { return "friends-parting" }
func (FriendChange) template() string   { return "friends-change" }
func (FriendRequests) template() string { return "friends-requests" }
func (FriendBlocks) template() string   { return "friends-blocked" }
func (FriendGroups) template() string   { return "friends-groups" }
func (FriendDefaults) template() string { return "friends-defaults" }
func (FriendOverview) template() string { return "friends-overview" }
