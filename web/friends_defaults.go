package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showDefaults(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, defaultsPage(ui.FriendDefaults{Done: friendChangeDone(c)}))
}

// defaultsPage fills in what is stored, in each form but one that was sent.
func defaultsPage(page ui.FriendDefaults) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		settings, err := snap.Settings(ctx)
		page.Frame = frame
		page.Clearance = cmp.Or(page.Clearance, friends.NewClearanceForm(settings.DefaultClearance))
		page.Wall = cmp.Or(page.Wall, friends.NewRuleForm(settings.WallWriters))
		page.List = cmp.Or(page.List, friends.NewRuleForm(settings.FriendList))
		page.Clearance.Offered, page.Wall.Offered, page.List.Offered = settings.Groups, settings.Groups, settings.Groups
		return page, err
	}
}

func (p *Pages) setDefaultClearance(c *gin.Context, viewer osn.Viewer) error {
	form := friends.ReadClearanceForm(c.Request.PostForm)
	chosen, err := form.Chosen()
	if err == nil {
		err = p.service.SetDefaultClearance(c.Request.Context(), viewer, chosen)
	}
	return p.answerDefaults(c, viewer, err, "default", ui.FriendDefaults{Clearance: form})
}

func (p *Pages) setWallWriters(c *gin.Context, viewer osn.Viewer) error {
	form := friends.ReadRuleForm(c.Request.PostForm)
	chosen, err := form.Chosen()
	if err == nil {
		err = p.service.SetWallWriters(c.Request.Context(), viewer, chosen)
	}
	return p.answerDefaults(c, viewer, err, "wall", ui.FriendDefaults{Wall: form})
}

func (p *Pages) setFriendListAudience(c *gin.Context, viewer osn.Viewer) error {
	form := friends.ReadRuleForm(c.Request.PostForm)
	chosen, err := form.Chosen()
	if err == nil {
		err = p.service.SetFriendListAudience(c.Request.Context(), viewer, chosen)
	}
	return p.answerDefaults(c, viewer, err, "list", ui.FriendDefaults{List: form})
}

func (p *Pages) answerDefaults(c *gin.Context, viewer osn.Viewer, err error, done string, sent ui.FriendDefaults) error {
	return p.redirectOrRefuse(c, viewer, err, "/friends/defaults?done="+done, func(advice string) loader {
		sent.Refused = advice
		return defaultsPage(sent)
	})
}
