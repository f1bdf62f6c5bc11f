package osn

import (
	"context"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// requireAdmin gives [ErrNotFound] to all but an admin in person. Being one is no
// clearance: the monitor never hears of it, so it opens no object.
func (q *inquiry) requireAdmin(ctx context.Context) error {
	a, err := q.account(ctx)
	if err == nil && (!a.Admin || q.viewer.IsApp()) {
		return ErrNotFound
	}
	return err
}

// serveAdmin is serve for what only an admin may read.
func serveAdmin[T any](ctx context.Context, s *Snapshot, call func() (T, error)) (T, error) {
	return serve(s, func() (none T, err error) {
		if err := s.requireAdmin(ctx); err != nil {
			return none, err
		}
		return call()
	})
}

// administer runs a change that only an admin may make, and that concerns no member.
func (s *Service) administer(ctx context.Context, v Viewer, use func(*change) error) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		if err := c.requireAdmin(ctx); err != nil {
			return err
		}
		return use(c)
	})
}

// AdminsAndSuspended lists, for an admin, the accounts that are either, by handle.
func (s *Snapshot) AdminsAndSuspended(ctx context.Context) ([]Account, error) {
	return serveAdmin(ctx, s, func() ([]Account, error) {
		var accounts []Account
		s.tx.AdminsAndSuspended(func(a store.Account) { accounts = append(accounts, accountOf(a)) })
		err := s.tx.Flush(ctx)
		return accounts, err
	})
}

// SetSuspended lets an admin suspend or restore another account, across a block too.
//
// Suspending ends all its sessions, links, tokens and invitations for good, and
// holds the apps that it registered until it is restored. What it posted stays.
func (s *Service) SetSuspended(ctx context.Context, v Viewer, handle string, suspended bool) error {
	return s.changeStanding(ctx, v, handle, func(a *store.Account) { a.Suspended = suspended })
}

// SetAdmin lets an admin say whether another account is an admin's.
func (s *Service) SetAdmin(ctx context.Context, v Viewer, handle string, admin bool) error {
	return s.changeStanding(ctx, v, handle, func(a *store.Account) { a.Admin = admin })
}

// changeStanding cannot cost the site its last admin: the viewer is one while both
// are locked, and may not change their own standing.
func (s *Service) changeStanding(ctx context.Context, v Viewer, handle string, set func(*store.Account)) error {
	return s.change(ctx, v, func(c *change) error {
		var unlocked, target store.Account
		c.tx.AccountByHandle(lookupForm(handle), &unlocked)
		if err := c.requireAdmin(ctx); err != nil {
			return err
		}
		if err := c.lock(ctx, unlocked.ID); err != nil {
			return err
		}
		c.tx.Account(unlocked.ID, &target)
		switch err := c.requireAdmin(ctx); {
		case err != nil:
			return err
		case target.ID == 0:
			return badInput("there is no member with the handle %s", quote(handle))
		case target.ID == c.me.ID:
			return denied("only another admin can do that to your own account")
		}
		set(&target)
		c.tx.SaveStanding(target)
		return nil
	})
}
