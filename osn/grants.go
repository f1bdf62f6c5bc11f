package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Scope is a security view as it read when it was granted. Keeping the
// definition means that a later change of views cannot widen the grant.
type Scope struct {
	Name, Definition string
}

// Grant is what a member lets an app do.
type Grant struct {
	Scopes []Scope
	// Ceiling is the highest level that the app reads. Nil means Medium.
	Ceiling *labels.Level
	// Floor is the lowest level at which it labels anything. Nil means Low.
	Floor *labels.Level
	// Groups are those that it may name in a label, besides "friends".
	Groups []string
}

// namedApps is the namespace in which an app that is known only by its name gets its id.
var namedApps = uuid.MustParse("6f1c2b0e-7a54-4d0b-9c1e-3b8a5d2f4e67")

// AppToken grants the app with this name, which it creates if need be, and
// returns a new token for it. The grant replaces the viewer's earlier one, for
// the app's older tokens too.
func (s *Service) AppToken(ctx context.Context, v Viewer, app string, g Grant) (token string, err error) {
	app, err = cleanName("app's name", app)
	if err != nil {
		return "", err
	}
	id := uuid.NewSHA1(namedApps, []byte(words.WithoutCase(app)))
	err = s.changeSettings(ctx, v, func(c *change) error {
		grant, err := c.grant(id, g)
		if err != nil {
			return err
		}
		c.tx.EnsureApp(id, app)
		c.tx.SaveGrant(grant)
		token = issue(c.tx, store.Credential{Kind: store.AppToken, User: v.user, App: id}, 0)
		return nil
	})
	return settled(token, err)
}

// grant vets g, and returns it as it is stored.
func (c *change) grant(app uuid.UUID, g Grant) (store.Grant, error) {
	bounds := enforcement.App{Ceiling: valueOr(g.Ceiling, labels.Medium), Floor: valueOr(g.Floor, labels.Low)}
	if err := checkLevel(max(bounds.Ceiling, bounds.Floor)); err != nil {
		return store.Grant{}, err
	}
	groups, err := c.groupsNamed(g.Groups)
	if err != nil {
		return store.Grant{}, err
	}
	bounds.Groups = groups | labels.Friends

	scopes := make([]store.Scope, len(g.Scopes))
	for i, scope := range g.Scopes {
		scopes[i] = store.Scope(scope)
	}
	return store.Grant{User: c.me.ID, App: app, Bounds: bounds, Scopes: scopes}, nil
}

func valueOr[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}
