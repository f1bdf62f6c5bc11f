package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const ownPerPage = 50

// showOwn lists what the viewer owns or wrote, visible to them or not.
func (p *Pages) showOwn(c *gin.Context, viewer osn.Viewer) error {
	after := c.Query("after")
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		own, err := snap.OwnObjects(ctx, osn.Page{First: ownPerPage, After: after})
		if err != nil {
			return nil, err
		}
		entries, err := view.OwnEntries(ctx, snap, own.Items, *frame.Me)
		return ui.Own{Frame: frame, Entries: entries, Here: view.PageURL("/mine", after), Paging: view.PagingOf("/mine", after, own)}, err
	})
}
