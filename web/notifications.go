package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const (
	notificationsPath    = "/notifications"
	notificationsPerPage = 50
)

// mountNotifications adds the page of notifications.
func (p *Pages) mountNotifications(get, post func(path string, h handler)) {
	get(notificationsPath, p.members(p.showNotifications))
	post(notificationsPath+"/untag", p.members(p.removeNotifiedTag))
}

// showNotifications marks as read all up to the newest that it shows.
func (p *Pages) showNotifications(c *gin.Context, viewer osn.Viewer) error {
	after := c.Query("after")
	var page ui.Notifications
	err := p.read(c, viewer, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) error {
		list, err := snap.Notifications(ctx, osn.Page{First: notificationsPerPage, After: after})
		if err != nil {
			return err
		}
		page = ui.Notifications{Frame: frame, Paging: view.PagingOf(notificationsPath, after, list)}
		page.Entries, err = view.Notifications(ctx, snap, list.Items)
		return err
	})
	if err != nil {
		return err
	}
	if looked := c.Request.Method == http.MethodGet && c.GetHeader("Sec-Purpose") == ""; looked && len(page.Entries) > 0 {
		if err := p.service.MarkRead(c.Request.Context(), viewer, page.Entries[0].At); err != nil {
			return err
		}
	}
	return p.render(c, http.StatusOK, page)
}

// removeNotifiedTag deletes the tag "id". If it is gone already, that is no error.
func (p *Pages) removeNotifiedTag(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(field(c, "id"))
	if err != nil {
		return err
	}
	if err := p.service.Delete(c.Request.Context(), viewer, id); err != nil && osn.Describe(err).Code != osn.NotFound {
		return err
	}
	return redirect(c, notificationsPath)
}
