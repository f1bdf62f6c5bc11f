package osn

import (
	"context"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// These bound what one member can pile up for others to read, or for the site to
// store. Each stands only in the way of adding more, so someone whom a load has
// taken past one can do all else.

var errTooManyFriends = pastLimit("you have %d friends or more, which is the limit; remove one first", limits.Friends)

func (c *change) roomForRequest(ctx context.Context, to *store.User) error {
	var friends, requests int
	c.tx.CountFriends(c.me.ID, &friends)
	c.tx.CountOtherRequests(c.me.ID, to.ID, &requests)
	switch err := c.tx.Flush(ctx); {
	case err != nil:
		return err
	case friends >= limits.Friends:
		return errTooManyFriends
	case requests >= limits.FriendRequests:
		return pastLimit("at most %d of your friend requests can be open; withdraw one first", limits.FriendRequests)
	}
	return nil
}

func (c *change) roomForFriend(ctx context.Context, other *store.User) error {
	var mine, theirs int
	c.tx.CountFriends(c.me.ID, &mine)
	c.tx.CountFriends(other.ID, &theirs)
	switch err := c.tx.Flush(ctx); {
	case err != nil:
		return err
	case mine >= limits.Friends:
		return errTooManyFriends
	case theirs >= limits.Friends:
		return pastLimit("that member has no room for another friend")
	}
	return nil
}

// roomForBlock counts only the viewer's own blocks, so that nobody can use them up.
func (c *change) roomForBlock() error {
	count := 0
	for _, made := range c.facts.blocks[c.me.ID] {
		if made {
			count++
		}
	}
	if count >= limits.Blocks {
		return pastLimit("you can block at most %d people; lift a block first", limits.Blocks)
	}
	return nil
}

// roomForCopy spares an original's owner, whose every edit must reach its copies.
func (c *change) roomForCopy(ctx context.Context, original objects.ID) error {
	var copies int
	c.tx.CountCopies(original, c.me.ID, &copies)
	if err := c.tx.Flush(ctx); err != nil || copies < limits.Copies {
		return err
	}
	return pastLimit("you can share one post at most %d times", limits.Copies)
}

// roomForFiles counts each member's files on a wall apart, so that a friend can
// neither use up nor measure its owner's.
func (c *change) roomForFiles(ctx context.Context, post *node) error {
	if len(post.Media) == 0 {
		return nil
	}
	var total int64
	c.tx.CountPostedBytes(post.Wall, c.me.ID, &total)
	if err := c.tx.Flush(ctx); err != nil {
		return err
	}
	for _, m := range post.Media {
		total += m.Full.Bytes
	}
	if total > limits.PostedBytes {
		return pastLimit("your photos and videos on one wall come to at most %d GB; delete some first", limits.PostedBytes>>30)
	}
	return nil
}
