package web

import (
	"fmt"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showSignIn(c *gin.Context) error {
	return p.renderSignIn(c, http.StatusOK, "")
}

func (p *Pages) signIn(c *gin.Context) error {
	handle := field(c, "handle")
	if wait := p.attempts.withPassword(c.Request, handle); wait > 0 {
		return p.renderSignIn(c, http.StatusTooManyRequests, askToWait(c, wait))
	}
	session, err := p.service.SignIn(c.Request.Context(), handle, field(c, "password"))
	if isUnauthenticated(err) {
		return p.renderSignIn(c, http.StatusUnauthorized, "The handle or the password is wrong. Check both, and try again.")
	}
	if advice, ok := refusal(err); ok {
		return p.renderSignIn(c, http.StatusForbidden, advice)
	}
	if err != nil {
		return err
	}
	p.attempts.succeeded(handle)
	return p.startSession(c, session)
}

// renderSignIn keeps the handle that was typed, but never the password.
func (p *Pages) renderSignIn(c *gin.Context, status int, refused string) error {
	page := ui.SignIn{Handle: field(c, "handle"), Next: nextAddress(c), Refused: refused}
	if p.demoHint != "" {
		ended, err := p.service.DemoEnded(c.Request.Context())
		if err != nil {
			return err
		}
		if !ended {
			page.DemoHint = p.demoHint
		}
	}
	return p.render(c, status, page)
}

// askToWait sets Retry-After, and returns the same in words.
func askToWait(c *gin.Context, wait time.Duration) string {
	seconds := max(2, int(math.Ceil(wait.Seconds())))
	c.Header("Retry-After", strconv.Itoa(seconds))
	return fmt.Sprintf("There have been too many attempts. Wait %d seconds, and try again.", seconds)
}

func isUnauthenticated(err error) bool {
	return err != nil && osn.Describe(err).Code == osn.Unauthenticated
}
