package web

import (
	"context"
	"errors"
	"maps"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/friends"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// changeFriends changes the clearances of those who were ticked, or of all that match.
func (p *Pages) changeFriends(c *gin.Context, viewer osn.Viewer) error {
	list := friends.ReadList(c.Request.PostForm)
	next := list.Filtered()
	next.Set("done", "changed")
	return p.confirmAccess(c, viewer, list.Change, "/friends?"+next.Encode(), func(advice string) loader {
		return ownFriendsPage(ui.Friends{List: list, Refused: advice})
	})
}

func (p *Pages) changeFriend(c *gin.Context, viewer osn.Viewer) error {
	member, err := p.memberInAddress(c, viewer)
	if err != nil {
		return err
	}
	form := friends.ReadClearanceForm(c.Request.PostForm)
	asked := func() (osn.AccessChange, error) {
		chosen, err := form.Chosen()
		return osn.AccessChange{
			Friends: []uuid.UUID{member.ID}, Level: &chosen.Level, Types: &chosen.Types, Join: chosen.Groups, LeaveOthers: true,
		}, err
	}
	return p.confirmAccess(c, viewer, asked, friends.URL(member.Handle)+"?done=changed", tiePageAgain(member, form))
}

func (p *Pages) deleteGroup(c *gin.Context, viewer osn.Viewer) error {
	asked := func() (osn.AccessChange, error) { return osn.AccessChange{DeleteGroup: field(c, "group")}, nil }
	return p.confirmAccess(c, viewer, asked, "/friends/groups?done=deleted", func(advice string) loader {
		return groupsPage(ui.FriendGroups{Refused: advice})
	})
}

// confirmAccess answers a form that changes who reads what. First it says what the
// change would do. That page sends the same form again, either with the "seal" of what
// it said, which saves, or with "back", which returns to the form as it was filled in.
func (p *Pages) confirmAccess(
	c *gin.Context, viewer osn.Viewer, read func() (osn.AccessChange, error), next string, again func(advice string) loader,
) error {
	if field(c, "back") != "" {
		return p.show(c, viewer, http.StatusOK, again(""))
	}
	asked, err := read()
	if err != nil {
		return p.redirectOrRefuse(c, viewer, err, next, again)
	}

	page, status := ui.FriendChange{Deletes: asked.DeleteGroup, Form: maps.Clone(c.Request.PostForm)}, http.StatusOK
	page.Form.Del("seal")
	if seal := field(c, "seal"); seal != "" {
		err := p.service.ChangeAccess(c.Request.Context(), viewer, asked, seal)
		if !errors.Is(err, osn.ErrEffectChanged) {
			return p.redirectOrRefuse(c, viewer, err, next, again)
		}
		page.Refused, status = sentence(err.Error())+" Here is what it would do now.", http.StatusConflict
	}
	err = p.show(c, viewer, status, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Effect, err = snap.Effect(ctx, asked)
		page.Frame, page.Outcomes = frame, friends.Outcomes(page.Effect)
		return page, err
	})
	if err != nil {
		return p.redirectOrRefuse(c, viewer, err, next, again)
	}
	return nil
}
