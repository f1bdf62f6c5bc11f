package view

import (
	"cmp"
	"context"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Attachment is a tag or a location, with what can be done to it.
type Attachment struct {
	Controls
	// Person owns it, and so on a tag is who was tagged.
	Person Person
	// Place is set on a location.
	Place string
	// Audience is set only for the owner.
	Audience *audience.Summary
	// Next is where to go once it has been removed.
	Next string
}

// Attachments returns a page of the tags or the locations of a post or a comment,
// for the list at the address here.
func Attachments(ctx context.Context, snap *osn.Snapshot, parent osn.Object, t labels.Type, here, after string) (osn.List[Attachment], error) {
	lists, err := snap.Dependents(ctx, []osn.Object{parent}, t, osn.Page{First: longestPage, After: after})
	if err != nil {
		return osn.List[Attachment]{}, err
	}
	list := lists[0]
	people, ownersErr := pictured(ctx, snap, snap.Owners, list.Items)
	options, optionsErr := snap.Options(ctx, list.Items)
	if err := cmp.Or(ownersErr, optionsErr); err != nil {
		return osn.List[Attachment]{}, err
	}
	all := make([]Attachment, len(list.Items))
	for i, o := range list.Items {
		all[i] = Attachment{
			Controls: controlsOf(o, options[i]), Person: people[i],
			Audience: audience.Describe(subjectOf(o), o.Audience), Next: WithParameter(here, "did", "remove"),
		}
		if o.Place != nil {
			all[i].Place = ExactPlace(o.Place)
		}
	}
	return osn.List[Attachment]{Items: all, More: list.More, Cursor: list.Cursor}, nil
}

// Candidate is someone whom the viewer may tag in an object.
type Candidate struct {
	osn.Member
	Me bool
	// Verdict says whether they see the object, as far as the viewer's own labels tell.
	Verdict osn.Verdict
}

// Candidates returns the viewer, and then all their friends by name.
func Candidates(ctx context.Context, snap *osn.Snapshot, parent osn.Object) ([]Candidate, error) {
	me, meErr := snap.Me(ctx)
	circle, circleErr := snap.Circle(ctx, osn.FriendFilter{})
	if err := cmp.Or(meErr, circleErr); err != nil {
		return nil, err
	}
	friends := make([]osn.Member, len(circle.Friends))
	for i, friend := range circle.Friends {
		friends[i] = friend.Member
	}
	verdicts, err := snap.Verdicts(ctx, parent.ID, friends)
	if err != nil {
		return nil, err
	}
	all := make([]Candidate, len(friends))
	for i, friend := range friends {
		all[i] = Candidate{Member: friend, Verdict: verdicts[i]}
	}
	return slices.Insert(all, 0, Candidate{Member: me, Me: true, Verdict: osn.Verdict{Admitted: true}}), nil
}
