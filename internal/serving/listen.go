package serving

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lamplight/lamplight/internal/limits"
)

// Routes that carry files move the deadlines for reading and writing as the client keeps up.
const (
	headerTimeout = 10 * time.Second
	readTimeout   = time.Minute
	// writeTimeout counts from the headers, so it spans reading and working too.
	writeTimeout = 2 * time.Minute
	idleTimeout  = 2 * time.Minute
	// grace outlasts the 30 seconds for which a request is worked on.
	grace = 35 * time.Second

	sweepInterval = 5 * time.Minute
)

// Serve answers requests until ctx ends, and then lets those under way finish. It
// serves /metrics on the second listener, unless that is nil.
func (s *Server) Serve(ctx context.Context, site, metrics net.Listener) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.listen(ctx, site, s, grace) })
	if metrics != nil {
		group.Go(func() error { return s.listen(ctx, metrics, s.metrics.handler(), time.Second) })
	}
	group.Go(func() error {
		s.sweep(ctx)
		return nil
	})
	return group.Wait()
}

func (s *Server) listen(ctx context.Context, listener net.Listener, handler http.Handler, grace time.Duration) error {
	requests, cutShort := context.WithCancel(context.WithoutCancel(ctx))
	defer cutShort()
	server := &http.Server{
		Handler:           handler,
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    limits.HeaderBytes,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelError),
	}
	defer server.Close()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	patience, cancel := context.WithTimeout(requests, grace)
	defer cancel()
	if server.Shutdown(patience) != nil {
		s.log.Warn("stopping with requests still under way", "waited", grace.String())
	}
	return nil
}

// sweep clears expired uploads until ctx ends.
func (s *Server) sweep(ctx context.Context) {
	for {
		if err := s.site.ClearExpiredUploads(ctx); err != nil && ctx.Err() == nil {
			s.log.Warn("expired uploads were not cleared", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(sweepInterval):
		}
	}
}
