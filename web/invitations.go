package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showInvitations(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, invitationsPage(ui.Invitations{Done: accountChangeDone(c)}))
}

func invitationsPage(page ui.Invitations) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Frame = frame
		page.Joining, err = snap.Joining(ctx)
		return page, err
	}
}

// invite answers with the page itself, since no later request can show the link.
func (p *Pages) invite(c *gin.Context, viewer osn.Viewer) error {
	name := field(c, "name")
	secret, err := p.service.Invite(c.Request.Context(), once(c, viewer, "invitation"), name)
	if err == nil {
		return p.show(c, viewer, http.StatusOK, invitationsPage(ui.Invitations{Name: name, Link: JoinLink(p.url, secret)}))
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, http.StatusUnprocessableEntity, invitationsPage(ui.Invitations{Name: name, Refused: advice}))
	}
	return err
}

func (p *Pages) setSignUp(c *gin.Context, viewer osn.Viewer) error {
	open, done := field(c, "open") == "yes", "close"
	if open {
		done = "open"
	}
	if err := p.service.SetOpenSignUp(c.Request.Context(), viewer, open); err != nil {
		return err
	}
	return redirect(c, "/admin/invitations?done="+done)
}
