package web

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// typedLines returns a field whose lines and columns count alike in a browser, in GraphQL
// and in JSON. Text pasted from a file can start with a byte-order mark.
func typedLines(c *gin.Context, name string) string {
	return lineBreaks.Replace(strings.TrimPrefix(field(c, name), "\ufeff"))
}

// onlyScopes reports whether the form was sent by the button that shows its scopes.
func onlyScopes(c *gin.Context) bool { return field(c, "check") != "" }

func (d developerPages) readAppForm(c *gin.Context) ui.AppForm {
	form := ui.AppForm{
		Name: field(c, "name"), Description: typedLines(c, "description"), Redirects: typedLines(c, "redirects"),
		Operations: typedLines(c, "text"), Confidential: field(c, "kind") == "confidential",
		Optional: slices.Compact(slices.Sorted(slices.Values(c.Request.PostForm["optional"]))),
	}
	form.Analysis = d.analyser.Registration(registrationOf(form))
	return form
}

func registrationOf(form ui.AppForm) osn.Registration {
	r := osn.Registration{Name: form.Name, Description: form.Description, Operations: form.Operations, Optional: form.Optional}
	if strings.TrimSpace(r.Operations) == "" {
		r.Optional = nil // The form then has no box with which to take a mark back.
	}
	for line := range strings.Lines(form.Redirects) {
		if address := strings.TrimSpace(line); address != "" {
			r.RedirectURIs = append(r.RedirectURIs, address)
		}
	}
	return r
}

// checkOperations refuses what package osn cannot judge: operations with faults, and marks without one.
func checkOperations(form ui.AppForm) error {
	if len(form.Analysis.Problems) > 0 {
		return &osn.Error{Code: osn.BadInput, Message: "nothing was saved. Mend what is shown under Scopes, and send it again"}
	}
	for _, name := range registrationOf(form).Optional {
		if name == "" || !form.Analysis.Has(name) {
			return &osn.Error{Code: osn.BadInput, Message: fmt.Sprintf(
				"%.128q was marked optional, but no operation has that name now. Check the marks, and send it again", name)}
		}
	}
	return nil
}

func (d developerPages) showFormScopes(c *gin.Context, _ osn.Viewer) error {
	return d.renderPart(c, ui.Developers{Form: d.readAppForm(c)}, "app-scopes-part")
}

func (d developerPages) register(c *gin.Context, viewer osn.Viewer) error {
	form := d.readAppForm(c)
	if onlyScopes(c) {
		return d.show(c, viewer, http.StatusOK, developersPage(ui.Developers{Form: form}))
	}
	app, secret, err := d.registerApp(c.Request.Context(), viewer, form)
	switch {
	case err == nil && secret == "":
		return redirect(c, ownAppURL(app.ID)+"?done=registered")
	case err == nil:
		// A redirect could not carry the secret safely.
		return d.sendOwnApp(c, viewer, ui.OwnApp{App: app, Secret: secret, Done: "The app is registered."})
	}
	advice, ok := refusal(err)
	if !ok {
		return err
	}
	form.Refused = advice
	return d.show(c, viewer, http.StatusUnprocessableEntity, developersPage(ui.Developers{Form: form}))
}

func (d developerPages) registerApp(ctx context.Context, viewer osn.Viewer, form ui.AppForm) (app osn.App, secret string, err error) {
	if err := checkOperations(form); err != nil {
		return osn.App{}, "", err
	}
	app = osn.App{Registration: registrationOf(form), Confidential: form.Confidential}
	app.ID, secret, err = d.service.RegisterApp(ctx, viewer, app.Registration, app.Confidential)
	return app, secret, err
}

func (d developerPages) showEdit(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	return d.show(c, viewer, http.StatusOK, editPage(app, ui.AppForm{
		Name: app.Name, Description: app.Description, Redirects: strings.Join(app.RedirectURIs, "\n"),
		Operations: app.Operations, Optional: app.Optional, Analysis: d.analyser.Registration(app.Registration),
	}))
}

func editPage(app osn.App, form ui.AppForm) loader {
	form.ID = app.ID
	return func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		return ui.EditApp{Frame: frame, App: app, Form: form}, nil
	}
}

func (d developerPages) edit(c *gin.Context, viewer osn.Viewer, app osn.App) error {
	form := d.readAppForm(c)
	if onlyScopes(c) {
		return d.show(c, viewer, http.StatusOK, editPage(app, form))
	}
	err := checkOperations(form)
	if err == nil {
		err = d.service.UpdateApp(c.Request.Context(), viewer, app.ID, registrationOf(form))
	}
	if err == nil {
		return redirect(c, ownAppURL(app.ID)+"?done=saved")
	}
	advice, ok := refusal(err)
	if !ok {
		return err
	}
	form.Refused = advice
	return d.show(c, viewer, http.StatusUnprocessableEntity, editPage(app, form))
}
