package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

const (
	// handlerTimeout turns a database that hangs into an outage.
	handlerTimeout = 30 * time.Second

	contentSecurityPolicy = "default-src 'none'; style-src 'self'; img-src 'self'; media-src 'self'; " +
		"script-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// handler answers a request, or writes nothing and returns an error. The form of
// a POST has been parsed, and did not come from another site.
type handler func(c *gin.Context) error

// serve puts h behind the guards that every route has.
func (p *Pages) serve(h handler) gin.HandlerFunc {
	return func(c *gin.Context) {
		protect(c.Writer.Header())
		c.Set(receivedKey{}, received{c.Request.Body, c.Request.Context()})
		if err := p.admit(c); err != nil {
			p.fail(c, err)
			return
		}
		defer allow(c, handlerTimeout)()
		if err := h(c); err != nil {
			p.fail(c, err)
		}
	}
}

// received is a request's body and context before serve limits them. Routes that
// carry files have limits of their own.
type received struct {
	body io.ReadCloser
	ctx  context.Context //nolint:containedctx // It lasts as long as the request.
}

type receivedKey struct{}

func receivedOf(c *gin.Context) received {
	r, _ := c.MustGet(receivedKey{}).(received)
	return r
}

// allow gives the request this long from now, in place of any time that it had.
func allow(c *gin.Context, timeout time.Duration) context.CancelFunc {
	ctx, cancel := context.WithTimeout(receivedOf(c).ctx, timeout)
	c.Request = c.Request.WithContext(ctx)
	return cancel
}

func protect(h http.Header) {
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", contentSecurityPolicy)
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("X-Content-Type-Options", "nosniff")
	// This keeps paths and secrets out of Referer. no-referrer would also blank
	// Origin, which is all that tells our forms from others' on plain HTTP.
	h.Set("Referrer-Policy", "strict-origin")
}

// admit reads the form of a POST, unless it is too large or from another site.
func (p *Pages) admit(c *gin.Context) error {
	if p.origins.Check(c.Request) != nil {
		return problemCrossOrigin
	}
	if c.Request.Method != http.MethodPost {
		return nil
	}
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, limits.FormBytes)
	err := c.Request.ParseForm()
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return problemTooLarge
	}
	if err != nil {
		return problemUnreadable
	}
	return nil
}

// render sends a whole page, or nothing.
func (p *Pages) render(c *gin.Context, status int, page ui.Page) error {
	html, err := p.ui.Render(page)
	if err != nil {
		return err
	}
	c.Data(status, "text/html; charset=utf-8", html)
	return nil
}

// renderPart sends one part of a page, to a script that shows it in place.
func (p *Pages) renderPart(c *gin.Context, page ui.Page, part string) error {
	html, err := p.ui.RenderPart(page, part)
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, "text/html; charset=utf-8", html)
	return nil
}

// redirect sends the browser on to an address of this site.
func redirect(c *gin.Context, to string) error {
	c.Header("Location", to)
	c.Status(http.StatusSeeOther)
	return nil
}

func (p *Pages) showAsset(c *gin.Context) error {
	asset, ok := p.ui.Asset(c.Param("name"))
	if !ok {
		return osn.ErrNotFound
	}
	if c.Query("v") == asset.Version {
		c.Header("Cache-Control", "public, max-age=31536000, immutable")
	}
	c.Data(http.StatusOK, asset.ContentType, asset.Content)
	return nil
}
