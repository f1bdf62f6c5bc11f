// Package serving is all that stands between the listener and the routes: request
// ids, logs, metrics, trusted proxies, rates, the refusal of overload, timeouts and
// a graceful stop.
package serving

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

// Config says what is served, and how.
type Config struct {
	Site *osn.Service
	// Pool is the site's. Its size sets how many requests are worked on at once.
	Pool  *pgxpool.Pool
	Views *graphapi.Views
	// URL is the site's public address.
	URL *url.URL
	// Proxies are believed when they say whom they forward.
	Proxies Proxies
	// Log gets a line for each request, and the cause of each failure. Nil discards them.
	Log slog.Handler
	// NoRateLimit lifts every limit on one client. Those on the whole server stay.
	NoRateLimit bool
	// DemoHint is shown on the sign-in page, if set.
	DemoHint string
}

// Server is the whole of a site's HTTP.
type Server struct {
	site    *osn.Service
	api     *graphapi.API
	pages   *web.Pages
	engine  *gin.Engine
	log     *slog.Logger
	proxies Proxies
	rates   rates
	census  *census
	gate    *gate
	metrics *metrics
}

// New returns a site's server. Call [Server.Close] before closing the pool.
func New(config Config) (_ *Server, err error) {
	s := &Server{
		site:    config.Site,
		log:     slog.New(discreet{cmp.Or(config.Log, slog.DiscardHandler)}),
		proxies: config.Proxies,
		census:  newCensus(!config.NoRateLimit),
		// A request needs a connection for only a part of its time.
		gate: newGate(2*int(config.Pool.Stat().MaxConns()), limits.Waiting, limits.WaitTime),
	}
	s.metrics = newMetrics(config.Pool, s.gate, s.census)
	if !config.NoRateLimit {
		s.rates = limitedRates()
	}
	if s.api, err = graphapi.New(s.site, config.Views, s.log); err != nil {
		return nil, err
	}
	s.pages, err = web.New(s.site, web.Config{
		URL: config.URL, API: s.api, Log: s.log, NoRateLimit: config.NoRateLimit, DemoHint: config.DemoHint,
	})
	if err != nil {
		s.api.Close()
		return nil, err
	}

	gin.SetMode(gin.ReleaseMode)
	s.engine = gin.New()
	s.engine.Use(s.observe, s.survive)
	// A busy server is not a sick one, so this stands before admission.
	s.engine.Match([]string{http.MethodGet, http.MethodHead}, healthPath, health(s.site))
	s.engine.Use(s.admit)
	s.api.Mount(s.engine)
	s.pages.Mount(s.engine)
	return s, nil
}

// ServeHTTP gives the request an id, and its client's address in place of a proxy's.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	id := newRequestID()
	w.Header().Set(requestIDHeader, id)
	r = r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id))
	r.RemoteAddr = s.proxies.client(r)
	s.engine.ServeHTTP(w, r)
}

// Close writes what is still to be added to the apps' logs.
func (s *Server) Close() { s.api.Close() }
