//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"
)

const (
	// pollInterval paces waits for a lock, or for the server to start or stop.
	pollInterval = 10 * time.Millisecond
	// watchInterval is how soon a dead server is noticed.
	watchInterval = 250 * time.Millisecond
	// retryInterval is the pause after a restart that failed.
	retryInterval = 2 * time.Second
	// stopTimeout bounds Close. The last checkpoint after a bulk load is slow.
	stopTimeout = 2 * time.Minute
)

// Server is one process's share of a running PostgreSQL.
type Server struct {
	dir        *dataDir
	socket     *socket
	binaries   finder
	log        *slog.Logger
	disposable bool

	client *lock
	close  func() error
}

// Start returns once PostgreSQL accepts connections, having created the cluster
// and started the server if no other process had. The context bounds only the
// start; the server is kept running until Close.
//
// It unsets the process's PG* variables. They are meant for some other server,
// and pgx would apply them to connections to this one.
func Start(ctx context.Context, opts Options) (*Server, error) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PG") {
			if err := os.Unsetenv(name); err != nil {
				return nil, err
			}
		}
	}
	return start(ctx, opts, defaultFinder())
}

func start(ctx context.Context, opts Options, binaries finder) (*Server, error) {
	s := &Server{binaries: binaries, log: opts.Log, disposable: opts.Disposable}
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	var err error
	if s.dir, err = openDataDir(opts.DataDir); err != nil {
		return nil, fmt.Errorf("data directory %s: %w", opts.DataDir, err)
	}
	if s.socket, err = findSocket(s.dir); err != nil {
		return nil, errors.Join(err, s.dir.root.Close())
	}
	if err := s.join(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("embedded database in %s: %w", s.dir.path, err), s.leave())
	}

	watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx))
	var watcher sync.WaitGroup
	watcher.Go(func() { s.watch(watching) })
	s.close = sync.OnceValue(func() error {
		stopWatching()
		watcher.Wait()
		return s.leave()
	})
	return s, nil
}

// URL connects to the server as its superuser. It holds no secret, works only
// for this user of this machine, and stays valid across restarts until Close.
func (s *Server) URL() string { return s.socket.url() }

// Close gives up this process's share, and stops PostgreSQL if it was the last.
// Closing again does nothing.
func (s *Server) Close() error { return s.close() }

func (s *Server) join(ctx context.Context) error {
	control, err := s.dir.waitLock(ctx, controlLock, exclusive)
	if err != nil {
		return err
	}
	defer control.release()
	if s.client, err = s.dir.waitLock(ctx, clientsLock, shared); err != nil {
		return err
	}
	return s.ensureRunning(ctx)
}

// leave frees all that s holds, and stops the server if no one else uses it.
func (s *Server) leave() (err error) {
	defer func() { err = errors.Join(err, s.socket.close(), s.dir.root.Close()) }()
	if s.client == nil {
		return nil
	}
	// Whoever releases last then finds the lock free, whatever the order.
	s.client.release()

	ctx, cancel := context.WithTimeout(context.Background(), stopTimeout)
	defer cancel()
	control, err := s.dir.waitLock(ctx, controlLock, exclusive)
	if err != nil {
		return fmt.Errorf("stop PostgreSQL: %w", err)
	}
	defer control.release()
	if inUse, err := s.dir.isLocked(clientsLock, exclusive); err != nil || inUse {
		return err
	}
	if err := s.stop(ctx); err != nil {
		return fmt.Errorf("stop PostgreSQL (see %s): %w", s.dir.join(logFile), err)
	}
	return nil
}

// watch restarts the server whenever it has died, until ctx ends.
func (s *Server) watch(ctx context.Context) {
	for pause(ctx, watchInterval) == nil {
		if running, err := s.dir.isLocked(runningLock, shared); err == nil && running {
			continue
		}
		s.log.Warn("PostgreSQL has stopped; starting it again", "log", s.dir.join(logFile))
		if err := s.restart(ctx); err != nil && ctx.Err() == nil {
			s.log.Error("PostgreSQL did not start", "error", err)
			if pause(ctx, retryInterval) != nil {
				return
			}
		}
	}
}

func (s *Server) restart(ctx context.Context) error {
	control, err := s.dir.waitLock(ctx, controlLock, exclusive)
	if err != nil {
		return err
	}
	defer control.release()
	// An empty cluster in place of a lost one would pass for a site with no members.
	if _, err := s.dir.root.Stat(clusterDir); err != nil {
		return fmt.Errorf("the data is gone: %w", err)
	}
	return s.ensureRunning(ctx)
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
