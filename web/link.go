package web

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/web/internal/ui"
)

const linkPath = "/signin/link"

// SignInLink returns the address, on the site at base, at which a secret from
// [github.com/lamplight/lamplight/osn.Service.SignInLink] signs its member in.
func SignInLink(base *url.URL, secret string) string {
	return base.ResolveReference(&url.URL{Path: linkPath, RawQuery: url.Values{"secret": {secret}}.Encode()}).String()
}

// openLink signs in a person who opened the link themselves. Anything else, such
// as a chat app's preview, gets a button, and learns nothing of the link.
func (p *Pages) openLink(c *gin.Context) error {
	if openedByPerson(c.Request) {
		return p.useLink(c, c.Query("secret"))
	}
	return p.render(c, http.StatusOK, ui.Link{Secret: c.Query("secret")})
}

func (p *Pages) confirmLink(c *gin.Context) error { return p.useLink(c, field(c, "secret")) }

func (p *Pages) useLink(c *gin.Context, secret string) error {
	if wait := p.attempts.withLink(c.Request); wait > 0 {
		return p.render(c, http.StatusTooManyRequests, ui.Link{Secret: secret, Refused: askToWait(c, wait)})
	}
	session, err := p.service.SignInByLink(c.Request.Context(), secret)
	if isUnauthenticated(err) {
		return p.renderSignIn(c, http.StatusUnauthorized,
			"That link has been used, has expired, or is incomplete. Ask for a new one, or use your password.")
	}
	if err != nil {
		return err
	}
	return p.startSession(c, session)
}

// openedByPerson reports whether a browser is going to the address because its
// user said so: no page sent it there, and it is not fetching ahead.
func openedByPerson(r *http.Request) bool {
	prefetch := slices.ContainsFunc([]string{"Sec-Purpose", "Purpose", "X-Purpose", "X-Moz"},
		func(name string) bool { return r.Header.Get(name) != "" })
	return r.Method == http.MethodGet && !prefetch &&
		r.Header.Get("Sec-Fetch-Site") == "none" && r.Header.Get("Sec-Fetch-Mode") == "navigate"
}
