package web

import (
	"context"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

// developerPages are the pages on which members register apps and try out queries.
type developerPages struct {
	*Pages
	analyser *workbench.Analyser
}

func (p *Pages) mountDevelopers(get, post func(string, handler)) {
	d := developerPages{p, workbench.NewAnalyser(p.api.Views())}

	get("/developers", p.members(d.showOwnApps))
	post("/developers", p.members(d.register))
	post("/developers/parts/scopes", p.members(d.showFormScopes))
	get("/developers/apps/:id", p.members(d.withOwnApp(d.showOwnApp)))
	get("/developers/apps/:id/edit", p.members(d.withOwnApp(d.showEdit)))
	post("/developers/apps/:id/edit", p.members(d.withOwnApp(d.edit)))
	post("/developers/apps/:id/secret", p.members(d.withOwnApp(d.replaceSecret)))
	get("/developers/apps/:id/delete", p.members(d.withOwnApp(d.askToDelete)))
	post("/developers/apps/:id/delete", p.members(d.withOwnApp(d.deleteApp)))

	get("/explorer", p.members(d.showExplorer))
	post("/explorer", p.members(d.explore))
	post("/explorer/parts/scopes", p.members(d.showQueryScopes))
	post("/explorer/parts/answer", p.members(d.showAnswer))
	get("/explorer/schema", p.members(d.showSchema))
	get("/explorer/scopes", p.members(d.showScopes))
}

func ownAppURL(id uuid.UUID) string { return "/developers/apps/" + id.String() }

func (d developerPages) ownApps(ctx context.Context, viewer osn.Viewer) (apps []osn.App, err error) {
	err = d.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		apps, err = snap.OwnApps(ctx)
		return err
	})
	return apps, err
}

// pickApp returns the one of apps that has this id. Any other is not found.
func pickApp(apps []osn.App, id string) (osn.App, error) {
	wanted, err := parseID(id)
	i := slices.IndexFunc(apps, func(app osn.App) bool { return app.ID == wanted })
	if err != nil || i < 0 {
		return osn.App{}, osn.ErrNotFound
	}
	return apps[i], nil
}

// withOwnApp gives h the app that the address names, if the viewer registered it.
func (d developerPages) withOwnApp(h func(*gin.Context, osn.Viewer, osn.App) error) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		apps, err := d.ownApps(c.Request.Context(), viewer)
		if err != nil {
			return err
		}
		app, err := pickApp(apps, c.Param("id"))
		if err != nil {
			return err
		}
		return h(c, viewer, app)
	}
}

func (d developerPages) showOwnApps(c *gin.Context, viewer osn.Viewer) error {
	var page ui.Developers
	if c.Query("done") == "deleted" {
		page.Done = "The app is deleted."
	}
	return d.show(c, viewer, http.StatusOK, developersPage(page))
}

func developersPage(page ui.Developers) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Frame = frame
		page.Apps, err = snap.OwnApps(ctx)
		return page, err
	}
}

func (d developerPages) showOwnApp(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	done := map[string]string{
		"registered": "The app is registered.",
		"saved":      "Saved. No existing grant has become wider: new scopes need a new consent.",
	}
	return d.sendOwnApp(c, viewer, ui.OwnApp{App: app, Done: done[c.Query("done")]})
}

func (d developerPages) sendOwnApp(c *gin.Context, viewer osn.Viewer, page ui.OwnApp) error {
	page.Analysis = d.analyser.Registration(page.App.Registration)
	page.Endpoints = d.endpoints()
	return d.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		usage, err := snap.AppUsage(ctx, page.App.ID)
		page.Frame, page.Usage = frame, d.analyser.Usage(usage)
		page.Path = ownAppURL(page.App.ID) // also in answer to a form
		return page, err
	})
}

// replaceSecret answers with the page itself, since a redirect could not carry the secret safely.
func (d developerPages) replaceSecret(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	secret, err := d.service.ReplaceAppSecret(c.Request.Context(), viewer, app.ID)
	if err != nil {
		return err
	}
	return d.sendOwnApp(c, viewer, ui.OwnApp{App: app, Secret: secret, Done: "The secret is replaced, and the old one no longer works."})
}

func (d developerPages) askToDelete(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	return d.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		usage, err := snap.AppUsage(ctx, app.ID)
		return ui.DeleteApp{Frame: frame, App: app, Grants: d.analyser.Usage(usage).Grants}, err
	})
}

func (d developerPages) deleteApp(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	if err := d.service.DeleteApp(c.Request.Context(), viewer, app.ID); err != nil {
		return err
	}
	return redirect(c, "/developers?done=deleted")
}
