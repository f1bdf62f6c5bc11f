package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showSettings(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, settingsPage(ui.Settings{Done: changeDone(c)}))
}

// settingsPage fills in what is stored, around what page says of the request.
func settingsPage(page ui.Settings) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		settings, err := snap.Settings(ctx)
		if err != nil {
			return nil, err
		}
		page.Frame, page.Ceilings = frame, audience.AllLevels(settings.AppCeiling.String())
		page.Tokens, err = snap.PersonalTokens(ctx)
		return page, err
	}
}

func (p *Pages) setAppCeiling(c *gin.Context, viewer osn.Viewer) error {
	level, err := labels.ParseLevel(field(c, "ceiling"))
	if err != nil {
		return p.show(c, viewer, http.StatusUnprocessableEntity, settingsPage(ui.Settings{CeilingRefused: "Choose a level."}))
	}
	if err := p.service.SetAppCeiling(c.Request.Context(), viewer, level); err != nil {
		return err
	}
	return redirect(c, "/settings?done=ceiling")
}

// makeToken answers with the page itself, since no later request can show the secret.
func (p *Pages) makeToken(c *gin.Context, viewer osn.Viewer) error {
	name := field(c, "name")
	secret, err := p.service.PersonalToken(c.Request.Context(), viewer, name)
	if err == nil {
		return p.show(c, viewer, http.StatusOK, settingsPage(ui.Settings{TokenName: name, Secret: secret}))
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, http.StatusUnprocessableEntity, settingsPage(ui.Settings{TokenName: name, TokenRefused: advice}))
	}
	return err
}

func (p *Pages) revokeToken(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	if err := p.service.RevokeToken(c.Request.Context(), viewer, id); err != nil {
		return err
	}
	return redirect(c, "/settings?done=revoked")
}
