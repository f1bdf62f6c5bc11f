package web

import (
	"context"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/consent"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showConnections(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		connections, err := snap.Connections(ctx)
		page := ui.ConnectedApps{Frame: frame, Done: changeDone(c)}
		for _, connection := range connections {
			page.Apps = append(page.Apps, p.connected(connection))
		}
		return page, err
	})
}

func (p *Pages) connected(c osn.Connection) ui.Connected {
	return ui.Connected{App: ui.BylineOf(c.App), Since: c.Since, Standing: consent.StandingOf(p.api.Views(), c)}
}

// connectionTo returns the viewer's connection to an app, or nil.
func connectionTo(ctx context.Context, snap *osn.Snapshot, app uuid.UUID) (*osn.Connection, error) {
	connections, err := snap.Connections(ctx)
	if i := slices.IndexFunc(connections, func(c osn.Connection) bool { return c.App.ID == app }); i >= 0 {
		return &connections[i], err
	}
	return nil, err
}

func (p *Pages) showConnection(c *gin.Context, viewer osn.Viewer) error {
	page, err := p.loadConnection(c, viewer)
	if err != nil {
		return err
	}
	page.Done = changeDone(c)
	return p.renderConnection(c, viewer, http.StatusOK, page)
}

// connectionPage is an app's page before its concealments are counted.
type connectionPage struct {
	ui.ConnectedApp
	// open is the grant without the sides that are closed.
	open osn.Grant
}

func (p *Pages) renderConnection(c *gin.Context, viewer osn.Viewer, status int, page connectionPage) error {
	if err := p.countCrowds(c.Request.Context(), viewer, page.open, page.Concealments); err != nil {
		return err
	}
	return p.render(c, status, page.ConnectedApp)
}

// loadConnection finds only an app that the viewer has connected.
func (p *Pages) loadConnection(c *gin.Context, viewer osn.Viewer) (page connectionPage, err error) {
	app, err := parseID(c.Param("id"))
	if err != nil {
		return page, err
	}
	err = p.read(c, viewer, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) error {
		connection, err := connectionTo(ctx, snap, app)
		if err != nil {
			return err
		}
		if connection == nil {
			return osn.ErrNotFound
		}
		settings, err := snap.Settings(ctx)
		if err != nil {
			return err
		}
		log, err := snap.AppRequests(ctx, app)
		page.ConnectedApp = ui.ConnectedApp{Frame: frame, Connected: p.connected(*connection)}
		page.Limits = consent.LimitsOf(connection.Grant, page.Writes(), settings.Groups)
		page.Answered, page.Refusals = consent.Requests(p.api.Views(), log)
		page.open = osn.Grant{Scopes: consent.OpenScopes(*connection), Ceiling: connection.Grant.Ceiling}
		// An app whose operations are no longer valid has none to name.
		needs, _ := p.api.Views().Requirements(connection.App.Registration)
		page.Concealments = consent.ConcealmentsOf(p.api.Views(), consent.Names(page.open.Scopes), connection.Grant.Concealed, needs)
		return err
	})
	return page, err
}

// narrow takes away each scope that a field "drop" names.
func (p *Pages) narrow(c *gin.Context, viewer osn.Viewer) error {
	app, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	if err := p.service.AdjustGrant(c.Request.Context(), viewer, app, osn.Adjustment{Drop: c.Request.PostForm["drop"]}); err != nil {
		return err
	}
	return redirect(c, ui.AppByline{ID: app}.URL()+"?done=narrowed")
}

func (p *Pages) setLimits(c *gin.Context, viewer osn.Viewer) error {
	page, err := p.loadConnection(c, viewer)
	if err != nil {
		return err
	}
	page.Limits.Read(c.Request.PostForm)
	limits, err := page.Limits.Chosen()
	if err == nil {
		err = p.service.AdjustGrant(c.Request.Context(), viewer, page.App.ID,
			osn.Adjustment{Ceiling: limits.Ceiling, Floor: limits.Floor, Groups: &limits.Groups})
	}
	if err == nil {
		return redirect(c, page.App.URL()+"?done=limited")
	}
	if advice, ok := refusal(err); ok {
		page.Refused = advice
		return p.renderConnection(c, viewer, http.StatusUnprocessableEntity, page)
	}
	return err
}

// disconnect answers the same whether or not the app was connected, so it can be sent twice.
func (p *Pages) disconnect(c *gin.Context, viewer osn.Viewer) error {
	app, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	if err := p.service.Disconnect(c.Request.Context(), viewer, app); err != nil {
		return err
	}
	return redirect(c, "/apps?done=disconnected")
}
