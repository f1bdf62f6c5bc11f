package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/url"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/heap"
	"github.com/lamplight/lamplight/internal/serving"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

type serveCmd struct {
	dataFlags
	viewsFlag
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Listen here. The default is ${default}; port 0 picks a free one."`
	URL    string `placeholder:"PUBLIC_URL" help:"Where members reach the site, if not at the address above."`
	Demo   bool   `help:"Fill an empty site with the people and examples of the LAMP paper."`

	TrustedProxy []string   `placeholder:"ADDRESS" help:"Believe X-Forwarded-For from these addresses or networks, and from no others."`
	Metrics      string     `placeholder:"HOST:PORT" help:"Serve Prometheus metrics at /metrics on this address, which should be private."`
	LogLevel     slog.Level `default:"info" placeholder:"LEVEL" help:"Log from this level up: debug, info, warn or error. The default is ${default}, which has a line for each request."`
	LogFormat    string     `default:"text" enum:"text,json" placeholder:"FORMAT" help:"Log as text or json. The default is ${default}."`
}

func (*serveCmd) Help() string {
	return `It starts the embedded PostgreSQL unless --database names another, migrates it, and serves the pages, /graphql and /healthz until it is interrupted.

Examples:

  lamplight serve --demo
  lamplight serve --data /var/lib/lamplight --url https://social.example.org --trusted-proxy 127.0.0.1`
}

// Run vets every flag before it touches any data.
func (c *serveCmd) Run(ctx context.Context, con *console) error {
	heap.Reserve()
	config, err := c.config(con)
	if err != nil {
		return err
	}
	listener, err := listen(ctx, "--listen", c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	config.URL = cmp.Or(config.URL, localURL(listener.Addr()))
	var metrics net.Listener
	if c.Metrics != "" {
		if metrics, err = listen(ctx, "--metrics", c.Metrics); err != nil {
			return err
		}
		defer metrics.Close()
	}

	con.log = config.Log
	return c.withDatabase(ctx, con, func(db *database.DB) error {
		if config.Pool, err = database.RequestPool(ctx, db.Pool); err != nil {
			return err
		}
		defer config.Pool.Close()
		if err := c.openSite(ctx, &config, con.logger()); err != nil {
			return err
		}
		server, err := serving.New(config)
		if err != nil {
			return err
		}
		defer server.Close()
		setUp, err := config.Site.SetUpInvitation(ctx)
		if err != nil {
			return err
		}
		debug.FreeOSMemory() // what migrating and hashing passwords took
		if config.URL.Scheme == "https" && len(config.Proxies) == 0 {
			con.logger().Warn("all who come through the proxy share one client's rate limits; name it with --trusted-proxy")
		}
		c.greet(con.out, config.URL, metrics, setUp)
		return server.Serve(ctx, listener, metrics)
	})
}

// config returns as much as the flags settle.
func (c *serveCmd) config(con *console) (config serving.Config, err error) {
	if config.Views, err = c.checkViews(con); err != nil {
		return config, err
	}
	if c.URL != "" {
		if config.URL, err = parseSiteURL(c.URL); err != nil {
			return config, err
		}
	}
	if config.Proxies, err = serving.ParseProxies(c.TrustedProxy); err != nil {
		return config, fmt.Errorf("--trusted-proxy: %w", err)
	}
	options := &slog.HandlerOptions{Level: c.LogLevel}
	if config.Log = slog.NewTextHandler(con.err, options); c.LogFormat == "json" {
		config.Log = slog.NewJSONHandler(con.err, options)
	}
	config.NoRateLimit = os.Getenv("LAMPLIGHT_RATE_LIMIT") == "off"
	return config, nil
}

func listen(ctx context.Context, flag, address string) (net.Listener, error) {
	if err := checkListen(flag, address); err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%s is already in use: stop what listens there, or pick another port with %s", address, flag)
	case err != nil:
		return nil, fmt.Errorf("%s %q: %w", flag, address, err)
	}
	return listener, nil
}

// openSite settles whether this is a demo before it writes anything else.
func (c *serveCmd) openSite(ctx context.Context, config *serving.Config, log *slog.Logger) error {
	config.Site = osn.New(config.Pool)
	if c.Demo {
		switch site, err := config.Site.Demo(ctx, func(empty *osn.Service) error { return demo.Fill(ctx, empty) }); {
		case errors.Is(err, osn.ErrDemoOver):
			log.Warn("ignoring --demo; the demo's people can sign in through: "+c.suggest("user link HANDLE"), "reason", err)
			c.Demo = false
		case err != nil:
			return fmt.Errorf("--demo: %w; leave the flag out, or name a new directory with --data", err)
		default:
			config.Site = site
			config.DemoHint = fmt.Sprintf("This is the demo. Sign in as walt, mina, bob, alice or sue, with the password %s.", demo.Password)
		}
	}
	return config.Site.SetAddress(ctx, config.URL.String())
}

// greet takes the invitation for the first admin, or "" on a site that has accounts.
func (c *serveCmd) greet(w io.Writer, address *url.URL, metrics net.Listener, setUp string) {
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
		fmt.Fprintf(w, "Admins invite people from the Admin page. To let someone in from here:\n\n  %s\n  %s\n",
			c.suggest("user add HANDLE"), c.suggest("user link HANDLE"))
	}
	fmt.Fprintf(w, "\nThe API is at %s, with a token from: %s\n", address.JoinPath("graphql"), c.suggest("token HANDLE"))
	if options := c.options(); options.URL == "" {
		fmt.Fprintf(w, "The data is in %s\n", options.DataDir)
	}
	if metrics != nil {
		fmt.Fprintf(w, "Metrics are at %s\n", localURL(metrics.Addr()).JoinPath("metrics"))
	}
	fmt.Fprintln(w, "Press Ctrl-C to stop.")
}
