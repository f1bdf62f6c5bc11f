package osn

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/internal/limits"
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
	// Sides puts up a wall: besides Scopes, the app may use those of one side.
	// Its own questions settle which. There are none, or at least two.
	Sides [][]Scope
	// Ceiling is the highest level that the app reads. Nil means Medium.
	Ceiling *labels.Level
	// Floor is the lowest level at which it labels anything. Nil means Low.
	Floor *labels.Level
	// Groups are those that it may name in a label, besides "friends".
	Groups []string
	// Concealed are the links that the app may not learn, whatever its scopes.
	Concealed Links
	// Declined names scopes that the member has turned down or taken away. It
	// decides nothing, and is kept for their next consent to start from.
	Declined []string
	// Replaces, unless nil, is the Version of the [Connection] that the member had
	// before them when they chose this, or "" for none. If that is no longer how
	// things stand, granting fails with [ErrGrantChanged].
	Replaces *string
}

var defaultBounds = enforcement.App{Ceiling: labels.Medium, Floor: labels.Low, Groups: labels.Friends}

// Connect grants an app, in place of the viewer's earlier grant to it. The
// app's tokens keep working, and what it has seen stays on record. Sides that it
// has ever struck out at the same wall stay struck out.
func (s *Service) Connect(ctx context.Context, v Viewer, app uuid.UUID, g Grant) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		_, err := c.connect(ctx, app, g)
		return err
	})
}

func (c *change) connect(ctx context.Context, app uuid.UUID, g Grant) (*store.Grant, error) {
	grant, err := c.vetGrant(g)
	if err != nil {
		return nil, err
	}
	grant.App, grant.Connection = app, uuid.New()

	exists, version := false, ""
	c.tx.HoldApp(app, func(*store.App) { exists = true })
	c.tx.Grant(c.me.ID, app, func(old *store.Grant) {
		grant.Connection, grant.Revision, grant.Seen = old.Connection, old.Revision+1, old.Seen
		version = versionOf(old)
	})
	if err := c.tx.Flush(ctx); err != nil {
		return nil, err
	}
	if !exists {
		return nil, ErrNotFound
	}
	if valueOr(g.Replaces, version) != version {
		return nil, ErrGrantChanged
	}
	return grant, c.saveGrant(ctx, grant)
}

// vetGrant returns g as it is stored, but for its app and its history.
func (q *inquiry) vetGrant(g Grant) (*store.Grant, error) {
	switch {
	case len(g.Sides) == 1:
		return nil, badInput(`"either this or that" needs at least two sides`)
	case len(g.Sides) > limits.Sides:
		return nil, pastLimit(`"either this or that" has at most %d sides`, limits.Sides)
	case slices.ContainsFunc(g.Sides, func(side []Scope) bool { return len(side) == 0 }):
		return nil, badInput(`each side of "either this or that" needs a scope`)
	}
	bounds, err := q.rebound(defaultBounds, g.Ceiling, g.Floor, &g.Groups)
	return settled(&store.Grant{
		User: q.viewer.user, Bounds: bounds, Scopes: storedScopes(g.Scopes), Sides: mapped(g.Sides, storedScopes),
		Declined: g.Declined, Concealed: uint8(g.Concealed),
	}, cmp.Or(err, checkLinks(g.Concealed)))
}

// rebound returns bounds with those parts replaced that are not nil.
func (q *inquiry) rebound(bounds enforcement.App, ceiling, floor *labels.Level, groups *[]string) (enforcement.App, error) {
	bounds.Ceiling, bounds.Floor = valueOr(ceiling, bounds.Ceiling), valueOr(floor, bounds.Floor)
	if groups != nil {
		picked, err := q.groupsNamed(*groups)
		if err != nil {
			return bounds, err
		}
		bounds.Groups = picked | labels.Friends
	}
	return bounds, checkLevel(max(bounds.Ceiling, bounds.Floor))
}

// Adjustment changes a grant without a new consent. What is nil stays as it is.
type Adjustment struct {
	// Drop names scopes to take away. None can be added.
	Drop           []string
	Ceiling, Floor *labels.Level
	Groups         *[]string
	// Conceal and Reveal are links to start and to stop concealing. One in both is concealed.
	Conceal, Reveal Links
}

// AdjustGrant changes the viewer's grant to an app. A side that was struck out stays so.
func (s *Service) AdjustGrant(ctx context.Context, v Viewer, app uuid.UUID, a Adjustment) error {
	if err := checkLinks(a.Conceal | a.Reveal); err != nil {
		return err
	}
	return s.changeSettings(ctx, v, func(c *change) error {
		var grant *store.Grant
		c.tx.Grant(c.me.ID, app, func(g *store.Grant) { grant = g })
		err := c.tx.Flush(ctx)
		if err != nil {
			return err
		}
		if grant == nil {
			return ErrNotFound
		}
		if grant.Bounds, err = c.rebound(grant.Bounds, a.Ceiling, a.Floor, a.Groups); err != nil {
			return err
		}
		dropScopes(grant, func(name string) bool {
			drop := slices.Contains(a.Drop, name)
			if drop && !slices.Contains(grant.Declined, name) {
				grant.Declined = append(grant.Declined, name)
			}
			return drop
		})
		grant.Concealed = uint8(Links(grant.Concealed)&^a.Reveal | a.Conceal)
		grant.Revision++
		return c.saveGrant(ctx, grant)
	})
}

// Disconnect ends the viewer's grant to an app, if there is one. Its tokens stop
// at once, and stay dead if it is connected again.
func (s *Service) Disconnect(ctx context.Context, v Viewer, app uuid.UUID) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.DeleteGrant(c.me.ID, app)
		return nil
	})
}

// TryAs returns a viewer who is held to g as an app of v's would be. Nothing of
// the grant is stored, and nothing that this viewer asks is recorded. It is for
// showing members and developers what an app would get.
func (s *Service) TryAs(ctx context.Context, v Viewer, g Grant) (Viewer, error) {
	trial := Viewer{user: v.user}
	err := s.Read(ctx, v, func(snap *Snapshot) (err error) {
		trial.grant, err = serveInPerson(snap, func() (*store.Grant, error) {
			snap.facts.wantGroups()
			if err := snap.tx.Flush(ctx); err != nil {
				return nil, err
			}
			return snap.vetGrant(g)
		})
		return err
	})
	return settled(trial, err)
}

// dropScopes takes scopes out of a grant. Its sides keep their places, even if empty.
func dropScopes(g *store.Grant, drop func(name string) bool) {
	without := func(scopes []store.Scope) []store.Scope {
		return slices.DeleteFunc(scopes, func(s store.Scope) bool { return drop(s.Name) })
	}
	g.Scopes, g.Sides = without(g.Scopes), mapped(g.Sides, without)
}

func storedScopes(scopes []Scope) []store.Scope {
	return mapped(scopes, func(s Scope) store.Scope { return store.Scope(s) })
}

func scopesOf(stored []store.Scope) []Scope {
	return mapped(stored, func(s store.Scope) Scope { return Scope(s) })
}
