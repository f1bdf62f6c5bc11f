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
	if wait := p.attempts.withLink(c.Request); wait > 0 {
		page.Refused = askToWait(c, wait)
		return p.renderJoin(c, http.StatusTooManyRequests, page)
	}
	secret, err := p.service.Join(c.Request.Context(), page.Invitation, osn.NewMember{
		Handle: strings.TrimPrefix(strings.TrimSpace(page.Handle), "@"), Name: page.Name, Password: field(c, "password"),
	})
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

func (p *Pages) renderJoin(c *gin.Context, status int, page ui.Join) error {
	entry, err := p.service.Entry(c.Request.Context(), page.Invitation)
	if err != nil {
		return err
	}
	page.Closed, page.First = entry == osn.NoEntry, entry == osn.AsFirstAdmin
	return p.render(c, status, page)
}
