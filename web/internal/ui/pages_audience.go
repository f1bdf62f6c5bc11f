package ui

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/view"
)

// ViewingAs is the banner over a page that is narrowed to what someone else is shown.
type ViewingAs struct {
	// Aside says that this page is not itself narrowed.
	Aside bool
	// Person is nil for a stranger.
	Person *view.Person
	// Back is where to go on to once it has ended.
	Back string
}

// WhoField asks for a member's handle, and suggests the viewer's friends.
type WhoField struct {
	Handle, Refused string
	Friends         []osn.Member
}

// ViewAs asks as whom to view.
type ViewAs struct {
	Frame
	Who WhoField
	// On says that the browser is viewing as someone already, and Next is where ending that leads.
	On   bool
	Next string
}

// Readers says who would see what a picker has chosen.
type Readers struct {
	Frame
	Picker  audience.Picker
	Readers audience.Readers
	// Refused says what to change, if the choice is not complete.
	Refused string
}

// Audience is the owner's page on who can see an object.
type Audience struct {
	Frame
	Label osn.Labelled
	// Excerpt is the start of its text, and URL is where it stands. Both are empty if it is hidden.
	Excerpt, URL string
	Readers      audience.Readers
	Draft        Draft
	Saved        bool

	Who WhoField
	// Why answers for Asked, who is nil for a stranger.
	Why   *audience.Why
	Asked *view.Person
	// AskedFriend says that they are a friend, and AskedHidden that they are blocked.
	AskedFriend, AskedHidden bool
	// Sight is how exactly they get a place, and zero for anything else.
	Sight locations.Sight
}

// AskedSelf reports whether the member asked about themselves.
func (a Audience) AskedSelf() bool { return a.Asked != nil && a.Asked.Handle == a.Me.Handle }

// Above reports whether another object's label settled the answer.
func (a Audience) Above() bool { return a.Why.Above != uuid.Nil }

// Subject is what the object is.
func (a Audience) Subject() audience.Subject { return audience.SubjectOf(a.Label) }

// Summary is the badge of its label.
func (a Audience) Summary() *audience.Summary {
	return audience.Describe(a.Subject(), &a.Label.Audience)
}

// Share is the form that makes a copy of a post.
type Share struct {
	Frame
	// URL and Text are those of the post that is shared.
	URL, Text string
	Draft     Draft
	// From owns the original, and Own says that this is the member.
	From view.Person
	Own  bool
	// Kind is "photo", "video" or empty.
	Kind string
}

func (ViewAs) template() string   { return "view-as" }
func (Readers) template() string  { return "readers" }
func (Audience) template() string { return "audience" }
func (Share) template() string    { return "share" }
