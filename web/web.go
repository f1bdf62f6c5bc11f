// Package web serves the pages that members use. They are rendered on the
// server, work without scripts, and reach data only through package osn.
//
// Each file here holds the handlers of one subject. A handler reads all that its
// page shows in one snapshot, and renders it once the snapshot has ended. Below
// internal, view loads what pages show, audience puts labels into plain words and
// forms, and ui holds the templates and styles.
package web

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/oauth"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// Config says how the pages are served.
type Config struct {
	// URL is the site's public address, which has no path. With https, cookies are Secure.
	URL *url.URL
	// API labels and runs the operations of apps. It must serve the same site.
	API *graphapi.API
	// Log receives the cause of each failure. Nil means [slog.Default].
	Log *slog.Logger
	// NoRateLimit lifts the limits on attempts to sign in and to sign up.
	NoRateLimit bool
	// DemoHint is shown on the sign-in page, if set, until the demo ends.
	DemoHint string
}

// Pages is the web app of one site. It is safe for concurrent use.
type Pages struct {
	service  *osn.Service
	api      *graphapi.API
	url      *url.URL
	oauth    *oauth.Server
	log      *slog.Logger
	ui       *ui.UI
	origins  *http.CrossOriginProtection
	cookie   sessionCookie
	attempts attempts
	demoHint string
}

// New returns the pages of a site.
func New(service *osn.Service, config Config) (*Pages, error) {
	public := config.URL
	switch {
	case service == nil || config.API == nil || public == nil:
		return nil, errors.New("the pages need a service, an API and a public URL")
	case public.Scheme != "http" && public.Scheme != "https", public.Host == "", public.Path != "" && public.Path != "/":
		return nil, fmt.Errorf("the public URL %q must be like https://example.org, with no path", public.Redacted())
	}

	// A proxy may pass on another Host than the one that browsers see.
	origins := http.NewCrossOriginProtection()
	if err := origins.AddTrustedOrigin(public.Scheme + "://" + public.Host); err != nil {
		return nil, fmt.Errorf("the public URL: %w", err)
	}
	pages, err := ui.Load()
	if err != nil {
		return nil, err
	}
	p := &Pages{
		service:  service,
		api:      config.API,
		url:      public,
		log:      cmp.Or(config.Log, slog.Default()),
		ui:       pages,
		origins:  origins,
		cookie:   sessionCookie{secure: public.Scheme == "https"},
		demoHint: config.DemoHint,
	}
	p.oauth = oauth.New(service, config.API, public.Scheme+"://"+public.Host, p.log)
	if !config.NoRateLimit {
		p.attempts = limitedAttempts()
	}
	return p, nil
}

// Mount adds the pages' routes, and the page for unknown addresses, to engine.
// It adds no middleware, so the engine's other routes are left as they are.
func (p *Pages) Mount(engine *gin.Engine) {
	get := func(path string, h handler) {
		engine.Match([]string{http.MethodGet, http.MethodHead}, path, p.serve(h))
	}
	post := func(path string, h handler) { engine.POST(path, p.serve(h)) }

	get("/assets/:name", p.showAsset)

	get("/signin", beforeConsent(p.showSignIn))
	post("/signin", beforeConsent(p.signIn))
	get(linkPath, p.openLink)
	post(linkPath, p.confirmLink)
	post("/signout", beforeConsent(p.signOut))

	p.mountSocial(get, post)
	p.mountMedia(engine, get, post)
	p.mountFriends(get, post)
	p.mountPrivacy(get, post)
	p.mountLocations(get, post)
	p.mountCollections(get, post)
	p.mountAccounts(get, post)
	p.mountNotifications(get, post)
	p.mountMembers(get, post)
	p.mountDevelopers(get, post)
	p.mountOAuth(engine)

	engine.NoRoute(func(c *gin.Context) {
		protect(c.Writer.Header())
		p.showProblem(c, problemNotFound)
	})
}
