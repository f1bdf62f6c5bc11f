package osn

import (
	"context"

	"github.com/google/uuid"
)

// Once returns the viewer for a request that may arrive twice, as a form does.
// If the member has made an object under the same key within a day, and it still
// exists, a call that would make another returns that one. The key should differ
// wherever the content does.
func (v Viewer) Once(key string) Viewer {
	v.once = key
	return v
}

// unlessRepeated returns a granted draft, or the object that its request has made already.
func (c *change) unlessRepeated(ctx context.Context, draft *node) (*node, error) {
	if c.viewer.once == "" || draft.ID != 0 {
		return draft, nil
	}
	var stands uuid.UUID
	c.tx.Submit(c.me.ID, hashSecret(c.viewer.once), draft.PublicID, func(id uuid.UUID) { stands = id })
	if err := c.tx.Flush(ctx); err != nil || stands == draft.PublicID {
		return draft, err
	}
	first, err := only(c.find(ctx, stands))
	if err == nil && first == nil {
		err = ErrNotFound
	}
	return first, err
}
