package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// RequestFriend asks a member to be the viewer's friend. They will get the given
// clearance, or the viewer's default if it is nil. If they have asked already,
// the two are friends at once. If the two are friends, nothing changes.
func (s *Service) RequestFriend(ctx context.Context, v Viewer, member uuid.UUID, clearance *Clearance) error {
	return s.changeTie(ctx, v, member, func(c *change, other *store.User) error {
		label, err := c.clearance(clearance)
		if err != nil || c.isFriend(other) {
			return err
		}
		accepted, err := c.accept(ctx, other, label)
		if err != nil || accepted {
			return err
		}
		if err := c.roomForRequest(ctx, other); err != nil {
			return err
		}
		c.tx.SaveFriendRequest(c.me.ID, other.ID, label)
		c.notifyOf(AskedToBeFriends, other.ID)
		return nil
	})
}

// AcceptFriend accepts a member's request, and gives them a clearance as
// [Service.RequestFriend] does. With no request it gives [ErrNotFound].
func (s *Service) AcceptFriend(ctx context.Context, v Viewer, member uuid.UUID, clearance *Clearance) (Member, error) {
	var friend Member
	err := s.changeTie(ctx, v, member, func(c *change, other *store.User) error {
		label, err := c.clearance(clearance)
		if err != nil {
			return err
		}
		friend = memberOf(other)
		accepted, err := c.accept(ctx, other, label)
		if err == nil && !accepted {
			return ErrNotFound
		}
		return err
	})
	return settled(friend, err)
}

// accept makes other a friend if they have asked, and reports whether they had.
func (c *change) accept(ctx context.Context, other *store.User, label *labels.FCL) (bool, error) {
	var theirs *labels.FCL
	c.tx.FriendRequest(other.ID, c.me.ID, func(offered *labels.FCL) { theirs = new(valueOr(offered, other.Default)) })
	if err := c.tx.Flush(ctx); err != nil || theirs == nil {
		return false, err
	}
	if err := c.roomForFriend(ctx, other); err != nil {
		return false, err
	}
	c.tx.Separate(c.me.ID, other.ID)
	c.notifyOf(BecameFriends, other.ID)
	c.tx.SaveClearance(store.Pair{Owner: other.ID, Friend: c.me.ID}, *theirs)
	c.tx.SaveClearance(store.Pair{Owner: c.me.ID, Friend: other.ID}, valueOr(label, c.me.Default))
	return true, nil
}

// RemoveFriend ends a friendship, with both its clearances, or declines or
// withdraws a request. Where there is none of these, nothing changes.
func (s *Service) RemoveFriend(ctx context.Context, v Viewer, member uuid.UUID) error {
	return s.changeTie(ctx, v, member, func(c *change, other *store.User) error {
		c.tx.Separate(c.me.ID, other.ID)
		return nil
	})
}

// DropFriendRequest declines or withdraws a request, if there is one. Unlike
// [Service.RemoveFriend], it refuses to end a friendship that has begun meanwhile.
func (s *Service) DropFriendRequest(ctx context.Context, v Viewer, member uuid.UUID) error {
	return s.changeTie(ctx, v, member, func(c *change, other *store.User) error {
		if c.isFriend(other) {
			return denied("the request has been accepted, so you are friends by now")
		}
		c.tx.Separate(c.me.ID, other.ID)
		return nil
	})
}

// SetClearance replaces the label that the viewer gave a friend.
func (s *Service) SetClearance(ctx context.Context, v Viewer, member uuid.UUID, clearance Clearance) (Member, error) {
	var friend Member
	err := s.changeTie(ctx, v, member, func(c *change, other *store.User) error {
		label, err := c.clearance(&clearance)
		if err != nil {
			return err
		}
		if !c.isFriend(other) {
			return denied("not allowed: only a friend has a clearance")
		}
		friend = memberOf(other)
		c.tx.SaveClearance(store.Pair{Owner: c.me.ID, Friend: other.ID}, *label)
		return nil
	})
	return settled(friend, err)
}

// Block ends any friendship or request with a member, and hides each from the
// other. Blocking them again changes nothing.
func (s *Service) Block(ctx context.Context, v Viewer, member uuid.UUID) error {
	return s.changeBlock(ctx, v, member, func(c *change, other *store.User, blocked bool) error {
		if blocked {
			return nil
		}
		if err := c.roomForBlock(); err != nil {
			return err
		}
		c.tx.Separate(c.me.ID, other.ID)
		c.tx.InsertBlock(c.me.ID, other.ID)
		return nil
	})
}

// Unblock lifts the viewer's block on a member, if there is one. The two are then strangers.
func (s *Service) Unblock(ctx context.Context, v Viewer, member uuid.UUID) error {
	return s.changeBlock(ctx, v, member, func(c *change, other *store.User, blocked bool) error {
		if blocked {
			c.tx.DeleteBlock(c.me.ID, other.ID)
		}
		return nil
	})
}

func (c *change) isFriend(other *store.User) bool {
	_, friends := c.facts.Clearance(other.ID, c.me.ID)
	return friends
}

// changeTie runs a change between the viewer, in person, and another member whom they can see.
func (s *Service) changeTie(ctx context.Context, v Viewer, member uuid.UUID, use func(*change, *store.User) error) error {
	return s.changePair(ctx, v, member, func(c *change, other *store.User) error {
		if !c.sees(other) {
			return ErrNotFound
		}
		return use(c, other)
	})
}

// changeBlock is changeTie for a member whom the viewer may also have blocked.
func (s *Service) changeBlock(ctx context.Context, v Viewer, member uuid.UUID, use func(c *change, other *store.User, blocked bool) error) error {
	return s.changePair(ctx, v, member, func(c *change, other *store.User) error {
		blocked := c.facts.blocks[c.me.ID][other.ID]
		if !blocked && !c.sees(other) {
			return ErrNotFound
		}
		return use(c, other, blocked)
	})
}

func (s *Service) changePair(ctx context.Context, v Viewer, member uuid.UUID, use func(*change, *store.User) error) error {
	if err := v.inPerson(); err != nil {
		return err
	}
	return s.change(ctx, v, func(c *change) error {
		other, err := c.lockMember(ctx, member)
		if err != nil {
			return err
		}
		if other.ID == c.me.ID {
			return badInput("that member is yourself")
		}
		return use(c, other)
	})
}
