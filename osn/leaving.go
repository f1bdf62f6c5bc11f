package osn

import (
	"context"
	"errors"
	"slices"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// deletionBatch is how many objects deleting an account holds in memory.
const deletionBatch = 1_000

var errMoreInvolved = errors.New("a member became involved before the locks were held")

// DeleteAccount deletes the member, all or nothing: what they own or wrote with
// all that hangs under it and its copies, their files, ties, collections, rules,
// grants, apps and credentials, and the reports on their words. Their handle becomes free.
//
// A wrong password is [Denied], and so is the site's last admin.
func (s *Service) DeleteAccount(ctx context.Context, session Session, secret string) error {
	if err := session.confirm(ctx, secret); err != nil {
		return err
	}
	for {
		err := s.change(ctx, session.Viewer, func(c *change) error {
			if err := c.lockInvolved(ctx); err != nil {
				return err
			}
			if err := c.stillHolds(ctx, session); err != nil {
				return err
			}
			return c.deleteMe(ctx)
		})
		if !errors.Is(err, errMoreInvolved) {
			return err
		}
	}
}

// lockInvolved locks the viewer and all whom their leaving concerns. Who that is
// can grow until the viewer is locked, and locks are taken only once, in order, so
// the transaction may have to start again.
func (c *change) lockInvolved(ctx context.Context) error {
	var involved []objects.UserID
	c.tx.Involved(c.viewer.user, func(key objects.UserID) { involved = append(involved, key) })
	if err := c.tx.Flush(ctx); err != nil {
		return err
	}
	if err := c.lock(ctx, involved...); err != nil {
		return err
	}
	slices.Sort(involved)
	grew := false
	c.tx.Involved(c.viewer.user, func(key objects.UserID) {
		_, locked := slices.BinarySearch(involved, key)
		grew = grew || !locked
	})
	if err := c.tx.Flush(ctx); err != nil || !grew {
		return err
	}
	return errMoreInvolved
}

func (c *change) deleteMe(ctx context.Context) error {
	var (
		me     store.Account
		others []store.Account
	)
	c.tx.TakeTime()
	c.tx.Account(c.me.ID, &me)
	c.tx.AdminsAndSuspended(func(a store.Account) { others = append(others, a) })
	apps, err := c.ownApps(ctx)
	if err != nil {
		return err
	}
	if me.Admin && !slices.ContainsFunc(others, func(a store.Account) bool { return a.ID != me.ID && a.Admin && !a.Suspended }) {
		return denied("you are this site's only admin; make someone else an admin first")
	}
	if err := c.deleteOwnObjects(ctx); err != nil {
		return err
	}
	for _, app := range apps {
		c.tx.DeleteApp(app.ID)
	}
	c.tx.DeleteUser(me, lookupForm(me.Handle))
	return nil
}

func (c *change) deleteOwnObjects(ctx context.Context) error {
	for {
		var batch []*store.Object
		c.tx.SomeOwn(c.me.ID, deletionBatch, func(o *store.Object) { batch = append(batch, o) })
		if err := c.tx.Flush(ctx); err != nil || len(batch) == 0 {
			return err
		}
		// One that went with an earlier one deletes nothing.
		for _, o := range batch {
			if err := c.tx.DeleteObject(ctx, o); err != nil {
				return err
			}
		}
	}
}
