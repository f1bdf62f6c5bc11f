package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/heap"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

type serveCmd struct {
	dataFlags
	viewsFlag
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Listen here. The default is ${default}; port 0 picks a free one."`
	URL    string `placeholder:"PUBLIC_URL" help:"Where members reach the site, if not at the address above."`
	Demo   bool   `help:"Fill an empty site with the people and examples of the LAMP paper."`
}

func (*serveCmd) Help() string {
	return `It starts the embedded PostgreSQL unless --database names another, migrates it, and serves the pages, /graphql and /healthz until it is interrupted.

Examples:

  lamplight serve --demo
  lamplight serve --data /var/lib/lamplight --url https://social.example.org`
}

const (
	headerTimeout   = 10 * time.Second
	requestTimeout  = time.Minute
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 10 * time.Second
	healthTimeout   = 2 * time.Second
	maxHeaderBytes  = 128 << 10
)

// Run vets every flag before it touches any data.
func (c *serveCmd) Run(ctx context.Context, con *console) error {
	heap.Reserve()
	views, err := c.checkViews(con)
	if err != nil {
		return err
	}
	listener, address, err := c.listen(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()

	return c.withDatabase(ctx, con, func(db *database.DB) error {
		site, err := c.openSite(ctx, db, address)
		if err != nil {
			return err
		}
		api, err := graphapi.New(site, views, con.logger())
		if err != nil {
			return err
		}
		defer api.Close()
		handler, err := c.routes(site, api, address, con.logger())
		if err != nil {
			return err
		}
		setUp, err := site.SetUpInvitation(ctx)
		if err != nil {
			return err
		}
		debug.FreeOSMemory() // what migrating and hashing passwords took
		c.greet(con.out, address, setUp)
		return serve(ctx, listener, handler, con.logger())
	})
}

// listen returns the listener, and the address at which members reach it.
func (c *serveCmd) listen(ctx context.Context) (listener net.Listener, address *url.URL, err error) {
	if c.URL != "" {
		if address, err = parseSiteURL(c.URL); err != nil {
			return nil, nil, err
		}
	}
	if err := checkListen(c.Listen); err != nil {
		return nil, nil, err
	}
	listener, err = new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, nil, fmt.Errorf("%s is already in use: stop what listens there, or pick another port with --listen", c.Listen)
	case err != nil:
		return nil, nil, fmt.Errorf("--listen %q: %w", c.Listen, err)
	case address == nil:
		address = localURL(listener.Addr())
	}
	return listener, address, nil
}

func (c *serveCmd) openSite(ctx context.Context, db *database.DB, address *url.URL) (site *osn.Service, err error) {
	site = osn.New(db.Pool)
	if c.Demo {
		site, err = site.Demo(ctx, func(empty *osn.Service) error { return demo.Fill(ctx, empty) })
		if err != nil {
			return nil, fmt.Errorf("--demo: %w; leave the flag out, or name a new directory with --data", err)
		}
	}
	return site, site.SetAddress(ctx, address.String())
}

func (c *serveCmd) routes(site *osn.Service, api *graphapi.API, address *url.URL, log *slog.Logger) (http.Handler, error) {
	config := web.Config{URL: address, API: api, Log: log, NoRateLimit: os.Getenv("LAMPLIGHT_RATE_LIMIT") == "off"}
	if c.Demo {
		config.DemoHint = fmt.Sprintf("This is the demo. Sign in as walt, javier, mina or bob, with the password %s.", demo.Password)
	}
	pages, err := web.New(site, config)
	if err != nil {
		return nil, err
	}

	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	engine.Match([]string{http.MethodGet, http.MethodHead}, "/healthz", health(site))
	api.Mount(engine)
	pages.Mount(engine)
	return engine, nil
}

// health answers 200 while the database does.
func health(site *osn.Service) gin.HandlerFunc {
	return func(c *gin.Context) {
		ctx, cancel := context.WithTimeout(c.Request.Context(), healthTimeout)
		defer cancel()
		c.Header("Cache-Control", "no-store")
		if site.Ping(ctx) != nil {
			c.String(http.StatusServiceUnavailable, "the database does not answer\n")
			return
		}
		c.String(http.StatusOK, "ok\n")
	}
}

// greet takes the invitation for the first admin, or "" on a site that has accounts.
func (c *serveCmd) greet(w io.Writer, address *url.URL, setUp string) {
	fmt.Fprintf(w, "Lamplight is at %s\n\n", address)
	switch {
	case c.Demo:
		fmt.Fprintf(w, "Sign in at %s as any of these, with the password %s\n\n", address.JoinPath("signin"), demo.Password)
		for _, person := range demo.Cast {
			fmt.Fprintf(w, "  %-8s%s\n", person.Handle, person.Role)
		}
	case setUp != "":
		fmt.Fprintf(w, "The site has no accounts yet. To become its admin, open this one-time link within a day:\n\n  %s\n",
			web.JoinLink(address, setUp))
	default:
		fmt.Fprint(w, "Admins invite people from the Admin page. To let someone in from here:\n\n  lamplight user add HANDLE\n  lamplight user link HANDLE\n")
	}
	fmt.Fprintf(w, "\nThe API is at %s, with a token from: lamplight token HANDLE\n", address.JoinPath("graphql"))
	if options := c.options(); options.URL == "" {
		fmt.Fprintf(w, "The data is in %s\n", options.DataDir)
	}
	fmt.Fprintln(w, "Press Ctrl-C to stop.")
}

// serve answers requests until ctx ends, and then lets those under way finish.
func serve(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       requestTimeout,
		WriteTimeout:      requestTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelError),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
