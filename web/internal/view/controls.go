package view

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Controls is what a page offers to do to an object.
type Controls struct {
	osn.Options
	// Noun is what to call it, such as "comment".
	Noun string
	// Relabel says that the viewer owns it, and Share that they may share it.
	Relabel, Share bool

	id uuid.UUID
}

var nouns = map[labels.Type]string{
	labels.Text: "post", labels.Photo: "post", labels.Video: "post", labels.FriendPost: "wall post",
	labels.Comment: "comment", labels.Like: "like", labels.Tag: "tag", labels.Location: "place",
}

func controlsOf(o osn.Object, options osn.Options) Controls {
	c := Controls{Options: options, Noun: nouns[o.Type], id: o.ID}
	if o.IsCopy {
		c.Noun = "shared post"
	}
	if options.Respond {
		c.Relabel, c.Share = IsMine(o), o.MinimumShareLevel != nil
	}
	return c
}

// URL is the address of the page for an action, such as "edit".
func (c Controls) URL(action string) string { return ObjectURL(c.id, action) }

// Report says that the words are someone else's.
func (c Controls) Report() bool { return c.Respond && !c.Edit }

// subjectOf is the subject of the label on o.
func subjectOf(o osn.Object) audience.Subject {
	return audience.SubjectOf(osn.Labelled{Type: o.Type, IsCopy: o.IsCopy})
}
