package view

import (
	"cmp"
	"context"
	"time"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Own is an entry in the list of what the viewer owns or wrote.
type Own struct {
	Controls
	At          time.Time
	Text, Place string

	// The rest is set only where it is visible to the viewer.
	Home     string
	Media    []osn.Media
	Audience *audience.Summary
	// By wrote it, and For owns it. Each is nil where that is the viewer.
	By, For *Person
	// Under is nil on a post.
	Under *Parent
}

// Parent is what an object hangs under.
type Parent struct {
	By   Person
	Noun string
}

// OwnEntries describes a page of what the viewer owns or wrote.
func OwnEntries(ctx context.Context, snap *osn.Snapshot, all []osn.OwnObject, me Person) ([]Own, error) {
	entries := make([]Own, len(all))
	var (
		visible []osn.Object
		shown   []*Own
	)
	for i, o := range all {
		entries[i] = Own{Controls: Controls{Noun: nouns[o.Type], id: o.ID}, At: o.CreatedAt, Text: o.Text}
		if o.Place != nil {
			entries[i].Place = ExactPlace(o.Place)
		}
		if o.Object != nil {
			visible, shown = append(visible, *o.Object), append(shown, &entries[i])
		}
	}

	options, optionsErr := snap.Options(ctx, visible)
	posts, postsErr := snap.PostIDs(ctx, visible)
	wrote, authorsErr := snap.Authors(ctx, visible)
	owned, ownersErr := snap.Owners(ctx, visible)
	parents, parentsErr := snap.Parents(ctx, visible)
	if err := cmp.Or(optionsErr, postsErr, authorsErr, ownersErr, parentsErr); err != nil {
		return nil, err
	}
	above := make([]osn.Object, len(visible))
	for i := range above {
		above[i] = *cmp.Or(parents[i], &visible[i])
	}
	wroteAbove, err := snap.Authors(ctx, above)
	if err != nil {
		return nil, err
	}

	other := func(m *osn.Member) *Person {
		if m != nil && m.Handle == me.Handle {
			return nil
		}
		return new(PersonOf(m))
	}
	for i, o := range visible {
		e := shown[i]
		e.Controls, e.Home, e.By, e.For = controlsOf(o, options[i]), homeOf(o, posts[i]), other(wrote[i]), other(owned[i])
		e.Media, e.Audience = o.Media, audience.Describe(subjectOf(o), o.Audience)
		if parents[i] != nil {
			e.Under = &Parent{By: PersonOf(wroteAbove[i]), Noun: nouns[parents[i].Type]}
		}
	}
	return entries, nil
}
