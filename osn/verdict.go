package osn

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Verdict says whether someone sees an object, by the viewer's own labels alone.
// All of it may be shown to the viewer.
type Verdict struct {
	// Admitted is certain where it is false. Where it is true, AtMost says that
	// someone else has a say, and may still keep them out.
	Admitted, AtMost bool
	Reason           enforcement.Reason
	// Precision is how exactly they get a location of the viewer's, if only unnamed.
	Precision precision.Level
	// By is the viewer's object whose label settled it: the one asked about, or one
	// above it. It is nil where the viewer has no label on the way.
	By *Labelled
	// Clearance is what the viewer gave them, or nil if they are not friends.
	Clearance *Clearance
}

// Labelled is the label on an object that the viewer owns.
type Labelled struct {
	ID                uuid.UUID
	Type              labels.Type
	Audience          Audience
	IsCopy, Shareable bool
	// Lowest is the lowest level that it may be given. It is Unclassified but for a
	// copy, and VeryHigh for a hidden copy, whose source's level is a secret.
	Lowest labels.Level
}

// Label returns the label on an object that the viewer owns, visible or not. Any
// other object gives [ErrNotFound]. Apps are denied.
func (s *Snapshot) Label(ctx context.Context, id uuid.UUID) (Labelled, error) {
	return serveInPerson(s, func() (Labelled, error) {
		n, err := s.findOwn(ctx, id)
		if err != nil {
			return Labelled{}, err
		}
		return s.labelOf(n), nil
	})
}

func (q *inquiry) labelOf(n *node) Labelled {
	l := Labelled{ID: n.PublicID, Type: n.Label.Type, Audience: q.audienceOf(n.Label), IsCopy: n.source != nil, Shareable: n.Shareable}
	switch {
	case l.IsCopy && n.visible():
		l.Lowest = n.source.path().Chain.Level()
	case l.IsCopy:
		l.Lowest = labels.VeryHigh
	}
	return l
}

// Verdicts foresees whether each member sees an object that the viewer owns or can
// see. The zero Member stands for a stranger. Apps are denied.
func (s *Snapshot) Verdicts(ctx context.Context, id uuid.UUID, members []Member) ([]Verdict, error) {
	return serveInPerson(s, func() ([]Verdict, error) {
		s.facts.wantGroups()
		for _, m := range members {
			s.wantStandingOf(cmp.Or(m.key, enforcement.AnyStranger))
		}
		n, err := only(s.find(ctx, id))
		if err != nil {
			return nil, err
		}
		if n == nil || !n.visible() && s.monitor.ListOwn(n.Object.Object).Reason != enforcement.Owner {
			return nil, ErrNotFound
		}
		if err := s.loadOwnRules(ctx, n); err != nil {
			return nil, err
		}
		seen, lineage := s.outlookOn(n), n.lineage()
		return mapped(members, func(m Member) Verdict {
			d := s.monitor.Foresee(seen.path, cmp.Or(m.key, enforcement.AnyStranger))
			v := Verdict{Admitted: d.Granted(), AtMost: d.Granted() && !seen.certain, Reason: d.Reason, Precision: d.Token().Level}
			for _, above := range lineage {
				if above.ID == d.Object && above.Owner == s.viewer.user {
					v.By = new(s.labelOf(above))
				}
			}
			if m.key != 0 {
				if label, friends := s.facts.Clearance(s.viewer.user, m.key); friends {
					v.Clearance = new(s.clearanceOf(label))
				}
			}
			return v
		}), nil
	})
}

// BlockedByHandle returns the member with this handle if the viewer has blocked them,
// and otherwise [ErrNotFound]. Like [Snapshot.Blocked] it reads the viewer's own record.
func (s *Snapshot) BlockedByHandle(ctx context.Context, handle string) (Member, error) {
	return serveInPerson(s, func() (Member, error) {
		if err := checkText("handle", handle, limits.SearchLength); err != nil {
			return Member{}, err
		}
		var user *store.User
		s.tx.UserByHandle(lookupForm(handle), func(u *store.User) { user = u })
		if err := s.facts.load(ctx); err != nil {
			return Member{}, err
		}
		if user == nil || !s.facts.blocks[s.viewer.user][user.ID] {
			return Member{}, ErrNotFound
		}
		return memberOf(user), nil
	})
}
