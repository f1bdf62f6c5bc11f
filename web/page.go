package web

import (
	"context"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// loader reads all that a member's page shows. It must not write to the client.
type loader func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error)

// show loads a member's page in one snapshot, and sends it once that has ended, so
// that a slow client holds no database connection.
func (p *Pages) show(c *gin.Context, viewer osn.Viewer, status int, load loader) error {
	var page ui.Page
	err := p.read(c, viewer, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (err error) {
		page, err = load(ctx, snap, frame)
		return err
	})
	if err != nil {
		return err
	}
	return p.render(c, status, page)
}

// read is the first half of show, for a page that has more to do once its snapshot has ended.
func (p *Pages) read(c *gin.Context, viewer osn.Viewer, use func(context.Context, *osn.Snapshot, ui.Frame) error) error {
	ctx := c.Request.Context()
	return p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		me, err := snap.Me(ctx)
		if err != nil {
			return err
		}
		unread, err := snap.Unread(ctx)
		if err != nil {
			return err
		}
		return use(ctx, snap, ui.Frame{Me: new(view.PersonOf(&me)), Path: c.Request.URL.Path, Unread: unread})
	})
}
