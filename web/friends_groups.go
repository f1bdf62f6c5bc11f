package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showGroups(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, groupsPage(ui.FriendGroups{Done: friendChangeDone(c)}))
}

func groupsPage(page ui.FriendGroups) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		circle, groups, err := circleAndGroups(ctx, snap, osn.FriendFilter{})
		page.Frame, page.Groups = frame, friends.Groups(circle, groups)
		return page, err
	}
}

func (p *Pages) createGroup(c *gin.Context, viewer osn.Viewer) error {
	name := field(c, "name")
	err := p.service.CreateGroup(c.Request.Context(), viewer, name)
	return p.redirectOrRefuse(c, viewer, err, "/friends/groups?done=created", func(advice string) loader {
		return groupsPage(ui.FriendGroups{Typed: name, Refused: advice})
	})
}

func (p *Pages) renameGroup(c *gin.Context, viewer osn.Viewer) error {
	group, name := field(c, "group"), field(c, "name")
	err := p.service.RenameGroup(c.Request.Context(), viewer, group, name)
	return p.redirectOrRefuse(c, viewer, err, "/friends/groups?done=renamed", func(advice string) loader {
		return groupsPage(ui.FriendGroups{Typed: name, Renaming: group, Refused: advice})
	})
}
