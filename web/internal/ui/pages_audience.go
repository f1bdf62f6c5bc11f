package ui

import (
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// ViewingAs is the banner over a page that is narrowed to what someone else is shown.
type ViewingAs struct {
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
	// On says that the browser is viewing as someone already.
	On bool
}

func (ViewAs) template() string { return "view-as" }
