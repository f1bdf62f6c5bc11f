package osn

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// ErrGrantChanged says that a grant was changed while an app's request, or a
// member's consent, was under way. The caller should start that again.
var ErrGrantChanged = errors.New("the grant changed during the request")

var errWalledOff = &Error{WalledOff, "the member allows this app either one set of scopes or another, and it has used the other"}

// Admit must be called before an app's operation is answered, once its scopes
// have been found to cover it. covering has bit i set if the grant's common
// scopes and those of side i cover it, and needed are the least scopes that would.
//
// It strikes out, for good, the sides that do not cover the operation, and adds
// needed to what the app has seen. If no open side covers it, it changes nothing
// and fails with [WalledOff]. Racing requests cannot get both sides of a wall. An
// operation that changes neither record costs no round trip.
func (s *Service) Admit(ctx context.Context, app Viewer, covering uint64, needed []string) error {
	if !app.isConnected() {
		return nil
	}
	// Both records only grow, so what the viewer holds is enough to tell that nothing is to do.
	if changes, err := changesRecord(app.grant, covering, needed); err != nil || !changes {
		return err
	}
	return s.change(ctx, app, func(c *change) error {
		if err := c.lock(ctx); err != nil {
			return err
		}
		g := c.grant
		if g.Revision != app.grant.Revision {
			return ErrGrantChanged
		}
		if changes, err := changesRecord(g, covering, needed); err != nil || !changes {
			return err
		}
		g.Struck |= allSides(g) &^ covering
		g.Seen = slices.Compact(slices.Sorted(slices.Values(slices.Concat(g.Seen, needed))))
		return c.saveGrant(ctx, g)
	})
}

// Settled reports whether [Service.Admit] would let an operation that these sides
// cover through, and strike out none of those that were open when v was made.
func (v Viewer) Settled(covering uint64) bool {
	if v.grant == nil {
		return true
	}
	strikes, err := changesRecord(v.grant, covering, nil)
	return err == nil && !strikes
}

// changesRecord reports whether answering an operation would strike out a side
// or show the app something new.
func changesRecord(g *store.Grant, covering uint64, needed []string) (bool, error) {
	all := allSides(g)
	if covering&all != all && covering&all&^g.Struck == 0 {
		return false, errWalledOff
	}
	isNew := func(scope string) bool { return !slices.Contains(g.Seen, scope) }
	return all&^covering&^g.Struck != 0 || slices.ContainsFunc(needed, isNew), nil
}

func allSides(g *store.Grant) uint64 { return 1<<len(g.Sides) - 1 }

// saveGrant stores g, with every side struck out that ever was at the same wall.
func (c *change) saveGrant(ctx context.Context, g *store.Grant) error {
	if len(g.Sides) > 0 {
		c.tx.StrikeSides(g, hashSecret(sortSides(g)))
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
	}
	c.tx.SaveGrant(g)
	return nil
}

// sortSides puts g's sides in the order of their scopes' names, and returns those
// names. So a wall is the same wall however it was spelled.
func sortSides(g *store.Grant) string {
	type side struct {
		scopes []store.Scope
		names  string
		struck uint64
	}
	sides := make([]side, len(g.Sides))
	for i, scopes := range g.Sides {
		names := slices.Sorted(slices.Values(mapped(scopes, func(s store.Scope) string { return s.Name })))
		sides[i] = side{scopes, strings.Join(slices.Compact(names), " "), g.Struck >> i & 1}
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.names, b.names) })

	g.Struck = 0
	for i, s := range sides {
		g.Sides[i] = s.scopes
		g.Struck |= s.struck << i
	}
	return strings.Join(mapped(sides, func(s side) string { return s.names }), "|")
}
