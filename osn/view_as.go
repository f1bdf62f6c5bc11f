package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/objects"
)

var errOnlyLooking = denied("that cannot be done while viewing as someone else")

// ViewAs returns v narrowed to what their own labels show to another member or,
// for uuid.Nil, to a stranger. Something is visible to it if it is visible to v, and
// no label of v's keeps the other from it. Other people's labels are their secret,
// so the other may in truth see less of what is not v's alone, and other things besides.
//
// It works with every way of reading, and is denied every change.
func (s *Service) ViewAs(ctx context.Context, v Viewer, other uuid.UUID) (Viewer, error) {
	if err := v.inPerson(); err != nil {
		return Viewer{}, err
	}
	as := Member{key: enforcement.AnyStranger}
	if other != uuid.Nil {
		err := s.Read(ctx, v, func(snap *Snapshot) (err error) {
			as, err = snap.Member(ctx, other)
			return err
		})
		if err != nil {
			return Viewer{}, err
		}
	}
	v.as = &as
	return v, nil
}

// ViewingAs reports whether the viewer came from [Service.ViewAs], and as whom they
// look. For a stranger that member has no id.
func (v Viewer) ViewingAs() (Member, bool) { return valueOr(v.as, Member{}), v.as != nil }

// lookAs narrows a new inquiry to what other is shown.
func (q *inquiry) lookAs(other objects.UserID) {
	q.monitor.As = other
	q.wantStandingOf(other)
}

// wantStandingOf asks for the facts that foreseeing a read of other's takes.
func (q *inquiry) wantStandingOf(other objects.UserID) {
	if other != enforcement.AnyStranger {
		q.facts.wantClearance(q.viewer.user, other)
	}
}
