// Package web serves the pages that members use.
package web

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// Config says how the pages are served.
type Config struct {
	// URL is the site's public address. With https, cookies are Secure.
	URL *url.URL
	// Log receives the cause of each failure. Nil means [slog.Default].
	Log *slog.Logger
	// NoRateLimit lifts the limit on attempts to sign in.
	NoRateLimit bool
	// DemoHint is shown on the sign-in page, if set.
	DemoHint string
}

// Pages is the web app of one site.
type Pages struct{}

// New returns the pages of a site.
func New(service *osn.Service, config Config) (*Pages, error) {
	if service == nil || config.URL == nil {
		return nil, errors.New("web: a service and a public URL are required")
	}
	return &Pages{}, nil
}

// Mount adds the pages' routes, and the page for unknown addresses, to engine.
func (p *Pages) Mount(engine *gin.Engine) {
	engine.NoRoute(func(c *gin.Context) { c.String(http.StatusNotFound, "Not found") })
}

// SignInLink returns the address at which the secret from
// [osn.Service.SignInLink] signs its member in.
func SignInLink(base *url.URL, secret string) string {
	link := base.JoinPath("signin", "link")
	link.RawQuery = url.Values{"secret": {secret}}.Encode()
	return link.String()
}
