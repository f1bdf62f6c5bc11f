package web

import (
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// sessionCookie keeps the secret of a session in the browser.
type sessionCookie struct{ secure bool }

func (s sessionCookie) name() string {
	if s.secure {
		return "__Host-lamplight" // which a sibling domain cannot set
	}
	return "lamplight"
}

// read returns the request's secret, or "".
func (s sessionCookie) read(c *gin.Context) string {
	cookie, err := c.Request.Cookie(s.name())
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (s sessionCookie) set(c *gin.Context, secret string) {
	s.write(c, secret, int(osn.SessionLifetime.Seconds()))
}

func (s sessionCookie) clear(c *gin.Context) { s.write(c, "", -1) }

func (s sessionCookie) write(c *gin.Context, value string, maxAge int) {
	http.SetCookie(c.Writer, &http.Cookie{ //nolint:gosec // A site on plain HTTP cannot use Secure.
		Name: s.name(), Value: value, Path: "/", MaxAge: maxAge,
		Secure: s.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode,
	})
}

// members keeps visitors from h, and tells it who is asking.
func (p *Pages) members(h func(*gin.Context, osn.Viewer) error) handler {
	return func(c *gin.Context) error {
		secret := p.cookie.read(c)
		if secret == "" {
			p.askToSignIn(c)
			return nil
		}
		session, err := p.service.Resume(c.Request.Context(), secret)
		if err != nil {
			return err
		}
		if err := p.refuseWhileViewingAs(c); err != nil {
			return err
		}
		c.Set(sessionKey{}, session)
		return h(c, session.Viewer)
	}
}

type sessionKey struct{}

// sessionOf returns the session that [Pages.members] found, or the zero one.
func sessionOf(c *gin.Context) osn.Session {
	value, _ := c.Get(sessionKey{})
	session, _ := value.(osn.Session)
	return session
}

// isAdmin reports whether an admin is signed in. It costs no round trip.
func isAdmin(c *gin.Context) bool { return sessionOf(c).Account.Admin }

// askToSignIn sends a visitor to the sign-in page, and from there back to the page
// that they asked for. One who has sent a text gets it back instead.
func (p *Pages) askToSignIn(c *gin.Context) {
	if typedText(c) != "" {
		p.showProblem(c, problemSignedOut)
		return
	}
	wanted := "/"
	// Of the addresses that forms are sent to, only the consent page's is a page too.
	if c.Request.Method != http.MethodPost || c.FullPath() == consentPath {
		wanted = c.Request.URL.RequestURI()
	}
	c.Redirect(http.StatusSeeOther, signInURL(wanted))
}

// signInURL is the address of the sign-in page that goes on to next.
func signInURL(next string) string {
	if next == "/" {
		return "/signin"
	}
	return "/signin?" + url.Values{"next": {next}}.Encode()
}

// startSession gives the browser a new session in place of any that it had.
func (p *Pages) startSession(c *gin.Context, secret string) error {
	// A link has been used up by now, so a failure here must not cost the new session.
	if err := p.endSession(c); err != nil {
		p.log.ErrorContext(c.Request.Context(), "a replaced session was not ended", "error", err)
	}
	if err := p.service.NameSession(c.Request.Context(), secret, deviceName(c.Request.UserAgent())); err != nil {
		p.log.ErrorContext(c.Request.Context(), "a session's device was not recorded", "error", err)
	}
	p.cookie.set(c, secret)
	return redirect(c, nextAddress(c))
}

func (p *Pages) endSession(c *gin.Context) error {
	secret := p.cookie.read(c)
	if secret == "" {
		return nil
	}
	return p.service.SignOut(c.Request.Context(), secret)
}

func (p *Pages) signOut(c *gin.Context) error {
	if err := p.endSession(c); err != nil {
		return err
	}
	p.cookie.clear(c)
	return redirect(c, signInURL(nextAddress(c)))
}
