package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

const joinPath = "/join"

// JoinLink returns the address, on the site at base, at which the secret of an
// invitation lets someone join. Opening it uses nothing up.
func JoinLink(base *url.URL, invitation string) string {
	return base.ResolveReference(&url.URL{Path: joinPath, RawQuery: url.Values{"invitation": {invitation}}.Encode()}).String()
}

func (p *Pages) showJoin(c *gin.Context) error {
	return p.renderJoin(c, http.StatusOK, ui.Join{Invitation: c.Query("invitation")})
}

func (p *Pages) join(c *gin.Context) error {
	page := ui.Join{Invitation: field(c, "invitation"), Name: field(c, "name"), Handle: field(c, "handle")}
	if wait := p.attempts.toJoin(c.Request); wait > 0 {
		page.Refused = askToWait(c, wait)
		return p.renderJoin(c, http.StatusTooManyRequests, page)
	}
	secret, err := p.service.Join(c.Request.Context(), page.Invitation, osn.NewMember{
		Handle: strings.TrimPrefix(strings.TrimSpace(page.Handle), "@"), Name: page.Name, Password: field(c, "password"),
	})
	if err != nil {
		if session, ok := p.joinedAlready(c); ok {
			return p.startSession(c, session)
		}
	}
	switch {
	case err == nil:
		return p.startSession(c, secret)
	case isUnauthenticated(err):
		return p.renderJoin(c, http.StatusForbidden, page)
	}
	if advice, ok := refusal(err); ok {
		page.Refused = advice
		return p.renderJoin(c, http.StatusUnprocessableEntity, page)
	}
	return err
}

// joinedAlready signs in to the account that the form describes, if there is one, as
// when the form is sent twice. That is a guess at a password, and is limited as one.
func (p *Pages) joinedAlready(c *gin.Context) (session string, ok bool) {
	handle, secret := field(c, "handle"), field(c, "password")
	if secret == "" || p.attempts.withPassword(c.Request, handle) > 0 {
		return "", false
	}
	session, err := p.service.SignIn(c.Request.Context(), handle, secret)
	if err != nil {
		return "", false
	}
	p.attempts.succeeded(handle)
	return session, true
}

func (p *Pages) renderJoin(c *gin.Context, status int, page ui.Join) error {
	entry, err := p.service.Entry(c.Request.Context(), page.Invitation)
	if err != nil {
		return err
	}
	page.Closed, page.First = entry == osn.NoEntry, entry == osn.AsFirstAdmin
	return p.render(c, status, page)
}
