package ui

import (
	"slices"

	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Profile is a member's profile, with a page of their wall.
type Profile struct {
	Frame
	Person view.Person
	// Actions is nil on the viewer's own profile, and while viewing as someone else.
	Actions *friends.Actions
	// Fields are those that are filled in, and that the viewer may see.
	Fields  []view.Field
	Friends osn.List[view.Person]
	// Collections are the newest few that the viewer may know of.
	Collections []collections.Collection
	Draft       Draft
	AtLeast     AtLeast
	Posts       []view.Post
	Paging      view.Paging
}

// Mine reports whether the member is looking at their own profile, as themselves.
func (p Profile) Mine() bool { return p.Person.Handle == p.Me.Handle && p.ViewingAs == nil }

// OffersWall reports whether the page has the form to write on the wall. Every friend
// gets it, so that the page tells nothing of the clearance that they were given.
func (p Profile) OffersWall() bool {
	return p.Draft.Refused != "" || p.Actions != nil && p.Actions.Clearance != nil && p.Paging.First == ""
}

// FriendsOf lists a member's friends.
type FriendsOf struct {
	Frame
	Person  view.Person
	Friends osn.List[view.Person]
	Paging  view.Paging
}

// ProfileForms edits the member's own profile. Each part is a form of its own.
type ProfileForms struct {
	Frame
	Name, ZoneName string
	Picture        PictureForm
	Fields         []FieldForm
	// Refused says what to change in the form called Sent.
	Sent, Refused string
}

// Zones lists the time zones on offer, the member's own among them.
func (p ProfileForms) Zones() []string {
	names := zones.Names()
	if p.ZoneName != "" && !slices.Contains(names, p.ZoneName) {
		names = append(names, p.ZoneName)
	}
	return names
}

// PictureForm changes the profile picture, or who sees it.
type PictureForm struct {
	Upload Upload
	Picker audience.Picker
	// Audience is that of the picture which is there now, or nil if there is none.
	Audience *audience.Summary
}

// FieldForm edits one field of a profile.
type FieldForm struct {
	view.Field
	Text, Refused string
	Picker        audience.Picker
}

// Search shows the people and posts that hold some words.
type Search struct {
	Frame
	Query, Refused string
	// URL is the address of the first page of this search.
	URL        string
	OnlyPeople bool
	People     osn.List[view.Person]
	Posts      []view.Post
	Paging     view.Paging
}

// PeopleURL is the address of all the people who were found.
func (s Search) PeopleURL() string { return s.URL + "&for=people" }

func (Profile) template() string      { return "profile" }
func (FriendsOf) template() string    { return "profile-friends" }
func (ProfileForms) template() string { return "profile-forms" }
func (Search) template() string       { return "search" }
