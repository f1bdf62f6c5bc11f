package osn

import (
	"cmp"
	"context"
	"crypto/subtle"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Registration is what a developer says of an app. None of it is secret.
type Registration struct {
	Name, Description string
	// Operations is a GraphQL document, from which the API computes the scopes that
	// the app may ask for. This package stores it, and cannot tell whether it is valid.
	Operations string
	// Optional names the operations that members may decline.
	Optional []string
	// RedirectURIs are where members may be sent back to after consenting.
	RedirectURIs []string
}

// App is a registered app.
type App struct {
	// ID is also its OAuth client id.
	ID uuid.UUID
	Registration
	// Confidential says that it has a client secret.
	Confidential bool
	// Developer is nil on an app that the operator made, across a block, and
	// where there is no viewer.
	Developer *Member
}

func appOf(a *store.App) App {
	return App{ID: a.ID, Confidential: a.SecretHash != nil, Registration: Registration{
		Name: a.Name, Description: a.Description, Operations: a.Operations, Optional: a.Optional, RedirectURIs: a.RedirectURIs,
	}}
}

// RegisterApp registers an app of the viewer's. A confidential one gets a client
// secret, which cannot be read again.
func (s *Service) RegisterApp(ctx context.Context, v Viewer, r Registration, confidential bool) (id uuid.UUID, secret string, err error) {
	app := &store.App{ID: uuid.New(), Developer: v.user}
	if err := r.applyTo(app); err != nil {
		return uuid.Nil, "", err
	}
	if confidential {
		secret = giveSecret(app)
	}
	err = s.changeSettings(ctx, v, func(c *change) error {
		own, err := c.ownApps(ctx)
		if err != nil {
			return err
		}
		if len(own) >= limits.Apps {
			return pastLimit("a member registers at most %d apps", limits.Apps)
		}
		c.tx.SaveApp(app)
		return nil
	})
	if err != nil {
		return uuid.Nil, "", err
	}
	return app.ID, secret, nil
}

// UpdateApp replaces the registration of an app of the viewer's. No grant changes with it.
func (s *Service) UpdateApp(ctx context.Context, v Viewer, id uuid.UUID, r Registration) error {
	return s.changeApp(ctx, v, id, func(c *change, app *store.App) error {
		if err := r.applyTo(app); err != nil {
			return err
		}
		c.tx.SaveApp(app)
		return nil
	})
}

// ReplaceAppSecret gives a confidential app of the viewer's a new client secret.
// The old one stops working at once.
func (s *Service) ReplaceAppSecret(ctx context.Context, v Viewer, id uuid.UUID) (secret string, err error) {
	err = s.changeApp(ctx, v, id, func(c *change, app *store.App) error {
		if app.SecretHash == nil {
			return badInput("a public app has no secret")
		}
		secret = giveSecret(app)
		c.tx.SaveApp(app)
		return nil
	})
	return settled(secret, err)
}

// DeleteApp deletes an app of the viewer's, and disconnects it from everyone.
func (s *Service) DeleteApp(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeApp(ctx, v, id, func(c *change, _ *store.App) error {
		c.tx.DeleteApp(id)
		return nil
	})
}

func (s *Service) changeApp(ctx context.Context, v Viewer, id uuid.UUID, use func(*change, *store.App) error) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		app, err := c.ownApp(ctx, id)
		if err != nil {
			return err
		}
		return use(c, app)
	})
}

func giveSecret(app *store.App) string {
	secret := newSecret("client")
	app.SecretHash = hashSecret(secret)
	return secret
}

func (q *inquiry) ownApps(ctx context.Context) ([]*store.App, error) {
	var own []*store.App
	q.tx.AppsBy(q.viewer.user, func(a *store.App) { own = append(own, a) })
	err := q.tx.Flush(ctx)
	return own, err
}

func (q *inquiry) ownApp(ctx context.Context, id uuid.UUID) (*store.App, error) {
	own, err := q.ownApps(ctx)
	i := slices.IndexFunc(own, func(a *store.App) bool { return a.ID == id })
	if err != nil || i < 0 {
		return nil, cmp.Or(err, ErrNotFound)
	}
	return own[i], nil
}

// OwnApps returns the apps that the viewer has registered, oldest first.
func (s *Snapshot) OwnApps(ctx context.Context) ([]App, error) {
	return serveInPerson(s, func() ([]App, error) {
		own, err := s.ownApps(ctx)
		return mapped(own, appOf), err
	})
}

// App returns any app, with its developer, or [ErrNotFound].
func (s *Snapshot) App(ctx context.Context, id uuid.UUID) (App, error) {
	return serveInPerson(s, func() (App, error) {
		apps, err := s.apps(ctx, id)
		if app, exists := apps[id]; exists {
			return app, err
		}
		return App{}, cmp.Or(err, ErrNotFound)
	})
}

func (s *Snapshot) apps(ctx context.Context, ids ...uuid.UUID) (map[uuid.UUID]App, error) {
	var stored []*store.App
	s.tx.Apps(ids, func(a *store.App) { stored = append(stored, a) })
	if err := s.tx.Flush(ctx); err != nil {
		return nil, err
	}
	developers, err := s.members(ctx, mapped(stored, func(a *store.App) objects.UserID { return a.Developer }))
	if err != nil {
		return nil, err
	}
	apps := map[uuid.UUID]App{}
	for i, a := range stored {
		app := appOf(a)
		app.Developer = developers[i]
		apps[a.ID] = app
	}
	return apps, nil
}

// AppUsage counts the grants to an app that hold the same scopes and have been used alike.
type AppUsage struct {
	// Granted names their scopes, those of any sides included. Seen is as in [Connection].
	Granted, Seen []string
	Grants        int
}

// AppUsage returns how the grants to an app of the viewer's have been used. It names nobody.
func (s *Snapshot) AppUsage(ctx context.Context, id uuid.UUID) ([]AppUsage, error) {
	return serveInPerson(s, func() ([]AppUsage, error) {
		var usage []AppUsage
		s.tx.Usage(id, func(u store.Usage) { usage = append(usage, AppUsage(u)) })
		_, err := s.ownApp(ctx, id)
		return usage, err
	})
}

// Client returns an app's registration to the OAuth server, or [ErrNotFound].
func (s *Service) Client(ctx context.Context, id uuid.UUID) (App, error) {
	app, err := s.client(ctx, id)
	if err != nil {
		return App{}, err
	}
	return appOf(app), nil
}

// CheckClientSecret returns nil if this is the secret of that confidential app.
func (s *Service) CheckClientSecret(ctx context.Context, id uuid.UUID, secret string) error {
	app, err := s.client(ctx, id)
	if err == nil && subtle.ConstantTimeCompare(app.SecretHash, hashSecret(secret)) != 1 {
		return &Error{Unauthenticated, "the client secret is wrong"}
	}
	return err
}

func (s *Service) client(ctx context.Context, id uuid.UUID) (*store.App, error) {
	var app *store.App
	err := s.db.Once(ctx, func(tx *store.Tx) { tx.Apps([]uuid.UUID{id}, func(a *store.App) { app = a }) })
	if err != nil || app == nil {
		return nil, cmp.Or(err, ErrNotFound)
	}
	return app, nil
}
