package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Viewer is who asks: a member in person, or an app on a member's behalf. Get
// one for each request, from [Service.Authenticate] or [Service.Session], since
// an app's holds its grant as it was then. The zero Viewer may do nothing.
type Viewer struct {
	user     objects.UserID
	grant    *store.Grant
	signedIn time.Time
	// once is set by [Viewer.Once].
	once string
	// as is set by [Service.ViewAs].
	as *Member
}

// SignedInAt returns when the viewer's session began. It is zero for a viewer
// who did not come from [Service.Session].
func (v Viewer) SignedInAt() time.Time { return v.signedIn }

// IsApp reports whether an app is asking.
func (v Viewer) IsApp() bool { return v.grant != nil }

// App returns the id of the app that is asking, or uuid.Nil.
func (v Viewer) App() uuid.UUID {
	if v.grant == nil {
		return uuid.Nil
	}
	return v.grant.App
}

// isConnected reports whether the viewer is an app with a stored grant, and not on trial.
func (v Viewer) isConnected() bool { return v.grant != nil && v.grant.Connection != uuid.Nil }

// Scopes returns the views that the app's token carries. This package holds an
// app to its ceilings and floor; holding its questions to these is the API's job.
func (v Viewer) Scopes() []Scope {
	if v.grant == nil {
		return nil
	}
	return scopesOf(v.grant.Scopes)
}

// Sides returns the sides of the app's wall, if it has one, whether or not they
// have been struck out. See [Service.Admit].
func (v Viewer) Sides() [][]Scope {
	if v.grant == nil {
		return nil
	}
	return mapped(v.grant.Sides, scopesOf)
}

// Concealed returns the links that the app may not learn. As with its scopes,
// holding its questions to that is the API's job.
func (v Viewer) Concealed() Links {
	if v.grant == nil {
		return 0
	}
	return Links(v.grant.Concealed)
}

// inPerson refuses an app what no view can open to it: changing labels,
// friendships, profiles, settings or credentials. So it does a viewer from [Service.ViewAs].
func (v Viewer) inPerson() error {
	if v.IsApp() {
		return denied("an app may not do this")
	}
	if v.as != nil {
		return errOnlyLooking
	}
	return nil
}

// ActAs returns the member with this handle as a viewer, with no proof of
// identity. It is for the operator's commands, and never for a request.
func (s *Service) ActAs(ctx context.Context, handle string) (Viewer, error) {
	var v Viewer
	err := s.db.Once(ctx, func(tx *store.Tx) {
		tx.UserByHandle(lookupForm(handle), func(u *store.User) { v.user = u.ID })
	})
	if err != nil {
		return Viewer{}, err
	}
	if v.user == 0 {
		return Viewer{}, &Error{NotFound, "there is no member with the handle " + quote(handle)}
	}
	return v, nil
}
