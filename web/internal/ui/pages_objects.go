package ui

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/place"
	"github.com/lamplight/lamplight/web/internal/view"
)

// About starts a page that acts on one post or comment.
type About struct {
	Frame
	Target view.Target
}

// Edit is the form that changes a text.
type Edit struct {
	About
	Text, Refused string
}

// Delete asks whether to delete.
type Delete struct{ About }

// Next is where to go once it is gone.
func (d Delete) Next() string { return view.WithParameter(d.Target.Above, "did", "delete") }

// LikeForm likes for an audience.
type LikeForm struct {
	About
	Audience audience.Picker
	Refused  string
	// RelabelURL is set if the member likes it already.
	RelabelURL string
}

// Tags lists who is tagged, and offers to tag someone else.
type Tags struct {
	About
	Tags       []view.Attachment
	Paging     view.Paging
	Candidates []view.Candidate
	// Tagged is the id of the member who has just been tagged, and Chosen of the one in the form.
	Tagged, Chosen string
	AtLeast        AtLeast
	Refused        string
}

// Places lists where something was made, and offers to add a place.
type Places struct {
	About
	Places  []view.Attachment
	Paging  view.Paging
	Form    place.Form
	Refused string
}

// Own lists what the member owns or wrote.
type Own struct {
	Frame
	Entries []view.Own
	Here    string
	Paging  view.Paging
}

// Next is where to go once an entry is gone.
func (o Own) Next() string { return view.WithParameter(o.Here, "did", "delete") }

// AtLeast is the field "at-least": the one say that a member has in the audience
// of a wall post or a tag, which someone else will own. Empty asks for nothing.
type AtLeast string

// Level returns the level asked for, or an [osn.Error] that says what to change.
func (a AtLeast) Level() (labels.Level, error) {
	if a == "" {
		return labels.Unclassified, nil
	}
	level, err := labels.ParseLevel(string(a))
	if err != nil {
		return level, &osn.Error{Code: osn.BadInput, Message: "choose how private it should be"}
	}
	return level, nil
}

// Levels lists those that can be asked for.
func (a AtLeast) Levels() []audience.Option { return audience.AllLevels(string(a))[labels.Medium:] }

func (Edit) template() string     { return "edit" }
func (Delete) template() string   { return "delete" }
func (LikeForm) template() string { return "like" }
func (Tags) template() string     { return "tags" }
func (Places) template() string   { return "places" }
func (Own) template() string      { return "mine" }
