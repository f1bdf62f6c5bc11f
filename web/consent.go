package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"
	"golang.org/x/net/idna"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/consent"
	"github.com/lamplight/lamplight/web/internal/preview"
	"github.com/lamplight/lamplight/web/internal/ui"
)

const consentPath = "/consent"

//nolint:errname // It is a page, and nothing compares errors with it.
var problemNoRequest = problemError{http.StatusNotFound, "This request is no longer open",
	"The address is cut short, or the app has changed since it asked. Go back to the app, and start again."}

// asking is a consent page before its preview.
type asking struct {
	ui.Consent
	request, operations string
}

func (p *Pages) showConsent(c *gin.Context, viewer osn.Viewer) error {
	a, err := p.loadConsent(c, viewer)
	if err != nil {
		return err
	}
	return p.renderConsent(c, viewer, http.StatusOK, a)
}

// answerConsent builds the question anew, so the form can only choose among what is
// asked now. If that is not what the member was shown, they are asked again.
func (p *Pages) answerConsent(c *gin.Context, viewer osn.Viewer) error {
	ctx := c.Request.Context()
	if field(c, "answer") == "deny" {
		to, err := p.oauth.Deny(ctx, c.Query("request"))
		if err != nil {
			return err
		}
		return redirect(c, to)
	}
	a, err := p.loadConsent(c, viewer)
	if err != nil {
		return err
	}
	a.Form.Read(c.Request.PostForm)
	if field(c, "shown") != a.Form.Shown {
		return p.askAgain(c, viewer, a)
	}
	if field(c, "answer") != "allow" {
		return p.renderConsent(c, viewer, http.StatusOK, a)
	}

	var to string
	grant, err := a.Form.Grant()
	if err == nil {
		to, err = p.oauth.Approve(ctx, viewer, a.request, grant)
	}
	if err == nil {
		return redirect(c, to)
	}
	if errors.Is(err, osn.ErrGrantChanged) {
		if a, err = p.loadConsent(c, viewer); err != nil {
			return err
		}
		return p.askAgain(c, viewer, a)
	}
	if advice, ok := refusal(err); ok {
		a.Refused = advice
		return p.renderConsent(c, viewer, http.StatusUnprocessableEntity, a)
	}
	return err
}

func (p *Pages) askAgain(c *gin.Context, viewer osn.Viewer, a *asking) error {
	a.Form.Concealments.Restore()
	a.Refused = "Something changed while this page was open, so nothing has been allowed yet. Please look it over again."
	return p.renderConsent(c, viewer, http.StatusConflict, a)
}

func (p *Pages) loadConsent(c *gin.Context, viewer osn.Viewer) (*asking, error) {
	a := &asking{request: c.Query("request")}
	request, err := p.oauth.Pending(c.Request.Context(), a.request)
	if err != nil {
		return nil, err
	}
	var app osn.App
	question := consent.Question{Asked: request.Scopes}
	err = p.read(c, viewer, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (err error) {
		a.Frame, question.Member = frame, frame.Me.Handle
		if app, err = snap.App(ctx, request.App); err != nil {
			return err
		}
		if question.Earlier, err = connectionTo(ctx, snap, app.ID); err != nil {
			return err
		}
		settings, err := snap.Settings(ctx)
		question.Groups = settings.Groups
		return err
	})
	if err != nil {
		return nil, err
	}
	if question.Needs, err = p.api.Views().Requirements(app.Registration); err != nil {
		return nil, problemNoRequest
	}
	a.Return = consentPath + "?" + url.Values{"request": {a.request}}.Encode()
	a.App, a.operations = ui.BylineOf(app), app.Operations
	a.RedirectURI, a.Destination = request.RedirectURI, destination(request.RedirectURI)
	a.Form, err = consent.NewForm(p.api.Views(), question)
	return a, err
}

// renderConsent adds the preview, or else says why the choices make no grant.
func (p *Pages) renderConsent(c *gin.Context, viewer osn.Viewer, status int, a *asking) error {
	if err := p.addPreview(c.Request.Context(), viewer, a); err != nil {
		advice, ok := refusal(err)
		if !ok {
			return err
		}
		if a.Refused == "" {
			a.Refused, status = advice, http.StatusUnprocessableEntity
		}
	}
	return p.render(c, status, a.Consent)
}

func (p *Pages) addPreview(ctx context.Context, viewer osn.Viewer, a *asking) error {
	grant, err := a.Form.Grant()
	if err != nil {
		return err
	}
	if err := p.countCrowds(ctx, viewer, grant, a.Form.Concealments); err != nil {
		return err
	}
	// The app may pick either side, so the member sees both.
	grant.Scopes, grant.Sides = slices.Concat(grant.Scopes, slices.Concat(grant.Sides...)), nil
	trial, err := p.service.TryAs(ctx, viewer, grant)
	if err != nil {
		return err
	}
	taken, err := preview.Take(ctx, p.api, trial, a.operations)
	if err != nil {
		return err
	}
	a.Preview, a.Unsampled = &taken, a.Form.ReadingBeyond(taken.Sampled)
	return nil
}

// destination says where a redirect address leads, in a way that its owner cannot dress up.
func destination(redirectURI string) string {
	to, err := url.Parse(redirectURI)
	if err != nil {
		return redirectURI
	}
	if to.Scheme != "http" && to.Scheme != "https" {
		return fmt.Sprintf("an app on this device (%s)", to.Scheme)
	}
	host := to.Hostname()
	if address, err := netip.ParseAddr(host); host == "localhost" || err == nil && address.IsLoopback() {
		return "a program on this device"
	}
	if plain, err := idna.ToASCII(host); err == nil {
		return plain
	}
	return host
}

// forConsent sets the headers that the way back to an app needs, and explains a request that is gone.
func forConsent(h handler) handler {
	return func(c *gin.Context) error {
		keepOpener(c)
		allowFormsToLeave(c)
		err := h(c)
		if errors.Is(err, osn.ErrNotFound) {
			return problemNoRequest
		}
		return err
	}
}
