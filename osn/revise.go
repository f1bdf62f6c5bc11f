package osn

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
)

// EditText changes the text of a post or comment that the viewer wrote and can
// still see. On a copy it changes the note.
func (s *Service) EditText(ctx context.Context, v Viewer, id uuid.UUID, text string) error {
	return s.changeObject(ctx, v, id, func(c *change, n *node) error {
		if err := refusal(c.monitor.Edit(n.path())); err != nil {
			return err
		}
		needsText, err := c.needsText(ctx, n)
		if err := cmp.Or(err, checkBody(text, needsText)); err != nil {
			return err
		}
		n.Body = text
		c.tx.SaveBody(n.Object)
		return nil
	})
}

// needsText reports whether n would be empty without its text. Only a wall post
// takes a look at the database, since its type does not say whether it has files.
func (c *change) needsText(ctx context.Context, n *node) (bool, error) {
	switch t := n.Label.Type; {
	case n.source != nil || t == labels.Photo || t == labels.Video:
		return false, nil
	case t != labels.FriendPost:
		return true, nil
	}
	post, err := only(c.show(ctx, n))
	return len(post.Media) == 0, err
}

// SetAudience relabels an object that the viewer owns, visible to them or not.
// A nil shareable leaves that as it is.
func (s *Service) SetAudience(ctx context.Context, v Viewer, id uuid.UUID, audience Audience, shareable *bool) error {
	if err := v.inPerson(); err != nil {
		return err
	}
	return s.changeObject(ctx, v, id, func(c *change, n *node) error {
		// Having written a hidden object does not reach it, whatever the audience.
		if c.monitor.Relabel(n.path(), n.Label).Hidden() {
			return ErrNotFound
		}
		label, err := c.label(audience, n.Label.Type)
		if err != nil {
			return err
		}
		if err := refusal(c.monitor.Relabel(n.path(), label)); err != nil {
			return err
		}
		n.Label, n.Shareable = label, valueOr(shareable, n.Shareable)
		if n.Shareable && !label.Type.IsPost() {
			return badInput("only a post can be shareable")
		}
		c.tx.SaveLabel(n.Object)
		return nil
	})
}

// Delete deletes an object with its dependents and its copies. Its owner and its
// author may, visible or not, and so may the owner of the post above it.
func (s *Service) Delete(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeObject(ctx, v, id, func(c *change, n *node) error {
		if err := refusal(c.monitor.Delete(n.path())); err != nil {
			return err
		}
		return c.tx.DeleteObject(ctx, n.Object)
	})
}

func (s *Service) changeObject(ctx context.Context, v Viewer, id uuid.UUID, use func(*change, *node) error) error {
	return s.change(ctx, v, func(c *change) error {
		n, err := c.lockKnownObject(ctx, id)
		if err != nil {
			return err
		}
		return use(c, n)
	})
}
