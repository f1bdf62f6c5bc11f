package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/consent"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// countCrowds gives each concealment its k under a grant. It cannot run within a snapshot.
func (p *Pages) countCrowds(ctx context.Context, viewer osn.Viewer, grant osn.Grant, all consent.Concealments) error {
	if len(all) == 0 {
		return nil
	}
	crowds, err := p.api.Crowds(ctx, viewer, grant)
	all.Count(crowds)
	return err
}

// appAndLink reads the app from the address, and the link from the field "link".
func appAndLink(c *gin.Context) (app ui.AppByline, links osn.Links, err error) {
	if app.ID, err = parseID(c.Param("id")); err != nil {
		return app, 0, err
	}
	link, err := osn.ParseLink(field(c, "link"))
	return app, osn.LinksOf(link), err
}

func (p *Pages) conceal(c *gin.Context, viewer osn.Viewer) error {
	app, links, err := appAndLink(c)
	if err != nil {
		return err
	}
	if err := p.service.AdjustGrant(c.Request.Context(), viewer, app.ID, osn.Adjustment{Conceal: links}); err != nil {
		return err
	}
	return redirect(c, app.URL()+"?done=concealed")
}

// reveal lifts a concealment, which opens the link for all that the app has read. So it takes the field "sure".
func (p *Pages) reveal(c *gin.Context, viewer osn.Viewer) error {
	app, links, err := appAndLink(c)
	if err != nil {
		return err
	}
	if field(c, "sure") != "yes" {
		page, err := p.loadConnection(c, viewer)
		if err != nil {
			return err
		}
		page.Refused = "It is still concealed. To lift that, tick the box which says that you understand."
		return p.renderConnection(c, viewer, http.StatusUnprocessableEntity, page)
	}
	if err := p.service.AdjustGrant(c.Request.Context(), viewer, app.ID, osn.Adjustment{Reveal: links}); err != nil {
		return err
	}
	return redirect(c, app.URL()+"?done=revealed")
}
