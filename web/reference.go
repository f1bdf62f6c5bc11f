package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

func (d developerPages) showSchema(c *gin.Context, viewer osn.Viewer) error {
	types, err := workbench.Schema(c.Request.Context(), d.api, viewer)
	if err != nil {
		return err
	}
	return d.show(c, viewer, http.StatusOK, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		return ui.SchemaReference{Frame: frame, Types: types}, nil
	})
}

func (d developerPages) showScopes(c *gin.Context, viewer osn.Viewer) error {
	scopes := d.api.Views().Describe()
	return d.show(c, viewer, http.StatusOK, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		return ui.ScopeReference{Frame: frame, Scopes: scopes}, nil
	})
}
