package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// change is an inquiry that may write.
//
// One rule makes concurrent changes end as some serial order of them would:
// what a member controls changes only while their row is locked, and a change
// locks everyone whose labels it reads before it reads them. Who that is can be
// found out beforehand, because the owners above an object never change.
type change struct {
	*inquiry
	// me is the viewer. It is set once the locks are held.
	me *store.User
	// grant is the asking app's, as it is under those locks.
	grant *store.Grant
}

// change runs use in a transaction. It must begin with one of the lock methods.
func (s *Service) change(ctx context.Context, v Viewer, use func(*change) error) error {
	if v.user == 0 {
		return errUnauthenticated
	}
	if v.as != nil {
		return errOnlyLooking
	}
	return s.db.Write(ctx, func(tx *store.Tx) error {
		c := &change{inquiry: newInquiry(tx, v)}
		err := use(c)
		if c.facts.err != nil {
			return c.facts.err
		}
		return err
	})
}

// changeSettings runs a change that concerns the viewer alone, and that no app may make.
func (s *Service) changeSettings(ctx context.Context, v Viewer, use func(*change) error) error {
	if err := v.inPerson(); err != nil {
		return err
	}
	return s.change(ctx, v, func(c *change) error {
		if err := c.lock(ctx); err != nil {
			return err
		}
		return use(c)
	})
}

// lock locks the viewer and others, and loads the viewer's groups and blocks,
// and the clearances between the viewer and the first of the others.
func (c *change) lock(ctx context.Context, others ...objects.UserID) error {
	user := c.viewer.user
	c.tx.Lock(append([]objects.UserID{user}, others...), c.facts.addUser)
	c.facts.wantGroups()
	if len(others) > 0 {
		c.facts.wantClearance(others[0], user)
	}
	// The grant may have changed since the request was authenticated.
	if c.viewer.isConnected() {
		c.tx.Grant(user, c.viewer.App(), func(g *store.Grant) { c.grant = g })
	}
	if err := c.facts.load(ctx); err != nil {
		return err
	}

	if c.me = c.facts.users[user]; c.me == nil {
		return errUnauthenticated
	}
	if c.viewer.isConnected() {
		if c.grant == nil || c.grant.Connection != c.viewer.grant.Connection {
			return errUnauthenticated
		}
		c.holdTo(c.grant)
	}
	return nil
}

// keyOf returns the key of the member with this id.
func (c *change) keyOf(ctx context.Context, member uuid.UUID) (objects.UserID, error) {
	var key objects.UserID
	c.tx.UserByPublicID(member, func(u *store.User) { key = u.ID })
	if err := c.tx.Flush(ctx); err != nil {
		return 0, err
	}
	if key == 0 {
		return 0, ErrNotFound
	}
	return key, nil
}

// lockMember locks the viewer and a member, who may be hidden from the viewer.
func (c *change) lockMember(ctx context.Context, member uuid.UUID) (*store.User, error) {
	key, err := c.keyOf(ctx, member)
	if err != nil {
		return nil, err
	}
	if err := c.lock(ctx, key); err != nil {
		return nil, err
	}
	if other := c.facts.users[key]; other != nil {
		return other, nil
	}
	return nil, ErrNotFound
}

// lockObject locks the viewer, the others, and every owner from an object up.
// It returns the object only if it is visible, so that nothing a change says
// afterwards can tell a hidden object from an absent one.
func (c *change) lockObject(ctx context.Context, id uuid.UUID, others ...objects.UserID) (*node, error) {
	n, err := c.lockKnownObject(ctx, id, others...)
	if err == nil && !n.visible() {
		return nil, ErrNotFound
	}
	return n, err
}

// lockKnownObject is lockObject for a change that may also reach a hidden
// object which the viewer owns or wrote.
func (c *change) lockKnownObject(ctx context.Context, id uuid.UUID, others ...objects.UserID) (*node, error) {
	h := c.newHaul()
	c.tx.Objects([]uuid.UUID{id}, h.pick(func(*node, int) {}))
	if err := h.gather(ctx); err != nil {
		return nil, err
	}
	for _, n := range h.nodes {
		others = append(others, n.Owner)
	}
	if err := c.lock(ctx, others...); err != nil {
		return nil, err
	}
	n, err := only(c.find(ctx, id))
	if err != nil {
		return nil, err
	}
	if n == nil || !n.visible() && !c.monitor.ListOwn(n.Object.Object).Granted() {
		return nil, ErrNotFound
	}
	return n, nil
}
